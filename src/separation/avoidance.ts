// Whether a drone must leave what it is doing to stay clear, and where it should go. Each choice is flown on paper.
import type { Airframe } from '../performance/types.js';
import { clamp, distance, pathDistance, type Vec3 } from '../site/geometry.js';
import { boxOf, horizonOf, reachedBy, waysNear, type Certainty, type Occupancy, type Way } from './occupancy.js';
import { ahead, restingPlace, speedOf, type Fix } from './reach.js';

/** Another aircraft, and how far from it we want to stay. */
export interface Hazard {
  occupancy: Occupancy;
  apartM: number;
}

export interface Situation {
  fix: Fix;
  airframe: Airframe;
  /** The points that it is making for, stopping at each. */
  course: Vec3[];
  nowMs: number;
  heeds: Certainty;
}

export interface Limits {
  /** A refuge is this far from every hazard where that can be had. */
  clearanceM: number;
  allows(refuge: Vec3): boolean;
}

const STEP_S = 0.5;
export const LOOK_AHEAD_S = 10;
/** For a heartbeat to come, and a command to be lost once. */
const REACTION_S = 1;
/** Nobody crosses ahead of another aircraft by less than this. */
const CROSSING_MS = 2000;
/** ArduCopter's stock limit for climbing and descending, and the time that it takes to build an acceleration up. */
const VERTICAL_ACCELERATION_MPS2 = 1;
const JERK_LAG_S = 0.7;
/** A guess is not dodged at the cost of coming near what is really there. */
const WEIGHTS: Record<Certainty, number> = { sure: 1, expected: 0.5, possible: 0.1 };
/** A refuge must stay clear for this long, or the drone would soon have to move again. */
const REFUGE_MS = 40_000;
/** In the unit of risk: metres too near, squared, for each step. */
const COST_PER_M = 0.02;
const WORTH_CHANGING = 0.7;

const BEARINGS = Array.from({ length: 8 }, (_, index) => (index * Math.PI) / 4);
/** Up, down, level, and half way up and down. */
const DIRECTIONS: Vec3[] = [
  { x: 0, y: 0, z: 1 },
  { x: 0, y: 0, z: -1 },
  ...[0, 0.6, -0.5].flatMap((z) =>
    BEARINGS.map((bearing) => ({
      x: Math.sin(bearing) * Math.sqrt(1 - z * z),
      y: Math.cos(bearing) * Math.sqrt(1 - z * z),
      z,
    })),
  ),
];
/** In multiples of the distance to be kept. */
const REACHES = [0.5, 1.15, 2];

/** Its place at each step from now. It keeps to `course` until `turn` takes effect. */
export function forecast({ fix, airframe, course, nowMs }: Situation, turn?: Vec3): Vec3[] {
  let at = ahead(fix, (nowMs - fix.atMs) / 1000);
  const velocity = { ...fix.velocity };
  const pull = { x: 0, y: 0, z: 0 };
  const places = [at];
  let next = 0;
  for (let timeS = 0; timeS < LOOK_AHEAD_S; timeS += STEP_S) {
    if (next < course.length - 1 && distance(at, course[next]!) < 1 && speedOf(velocity) < 1) next++;
    const target = turn && timeS >= REACTION_S ? turn : course[next]!;
    const wanted = wantedVelocity(at, target, airframe);
    const levelGapMps = Math.hypot(wanted.x - velocity.x, wanted.y - velocity.y);
    const share = Math.min(1 / (STEP_S + JERK_LAG_S), airframe.accelerationMps2 / (levelGapMps || 1));
    const up = clamp(
      (wanted.z - velocity.z) / (STEP_S + JERK_LAG_S),
      -VERTICAL_ACCELERATION_MPS2,
      VERTICAL_ACCELERATION_MPS2,
    );
    const asked = { x: (wanted.x - velocity.x) * share, y: (wanted.y - velocity.y) * share, z: up };
    at = { ...at };
    for (const axis of ['x', 'y', 'z'] as const) {
      pull[axis] += (asked[axis] - pull[axis]) * (STEP_S / JERK_LAG_S);
      at[axis] += (velocity[axis] + (pull[axis] * STEP_S) / 2) * STEP_S;
      velocity[axis] += pull[axis] * STEP_S;
    }
    places.push(at);
  }
  return places;
}

/** Straight at the target, as fast as lets it stop there. */
function wantedVelocity(at: Vec3, target: Vec3, airframe: Airframe): Vec3 {
  const [x, y, z] = [target.x - at.x, target.y - at.y, target.z - at.z];
  const levelM = Math.hypot(x, y);
  const stoppable = (gapM: number, mps2: number) => Math.sqrt(mps2 * mps2 * 2.25 + 2 * mps2 * gapM) - mps2 * 1.5;
  const levelMps = Math.min(airframe.cruiseMps, stoppable(levelM, airframe.accelerationMps2));
  const upMps = Math.min(
    z > 0 ? airframe.climbMps : airframe.descentMps,
    stoppable(Math.abs(z), VERTICAL_ACCELERATION_MPS2),
  );
  const perS = Math.min(levelM > 0.01 ? levelMps / levelM : 1, Math.abs(z) > 0.01 ? upMps / Math.abs(z) : 1);
  return { x: x * perS, y: y * perS, z: z * perS };
}

interface Near {
  apartM: number;
  ways: { way: Way; reached: Vec3[][] }[];
}

/** The hazards within `reachM` of these places, with what each can have reached at each step. */
function nearby({ nowMs, heeds }: Situation, places: Vec3[], hazards: Hazard[], reachM: number, byMs: number): Near[] {
  const box = boxOf(places);
  return hazards.flatMap(({ occupancy, apartM }) => {
    const ways = waysNear(occupancy, box, { apartM: apartM + reachM, nowMs, byMs, heeds }).map((way) => ({
      way,
      reached: places.map((_, step) =>
        reachedBy(way, horizonOf(way, { nowMs, byMs: nowMs + step * STEP_S * 1000 + CROSSING_MS })),
      ),
    }));
    return ways.length > 0 ? [{ apartM: apartM + occupancy.marginM, ways }] : [];
  });
}

function riskOf(places: Vec3[], near: Near[], giveUpAt = Infinity): number {
  let risk = 0;
  const box = boxOf(places);
  for (const { apartM, ways } of near) {
    const close = ways.filter(({ way }) => boxGapM(box, way) < apartM);
    for (let step = 0; step < places.length && close.length > 0 && risk < giveUpAt; step++) {
      const place = [places[step]!];
      let worst = 0;
      for (const { way, reached } of close) {
        const shortM = apartM - pathDistance(place, reached[step]!);
        if (shortM > 0) worst = Math.max(worst, WEIGHTS[way.certainty] * (shortM + shortM * shortM));
      }
      risk += worst;
    }
  }
  return risk;
}

function boxGapM({ low, high }: Way['box'], { box }: Way): number {
  const { low: from, high: to } = box;
  return Math.max(from.x - high.x, low.x - to.x, from.y - high.y, low.y - to.y, from.z - high.z, low.z - to.z);
}

/** The hazard that it comes nearest to if it goes on as it is, where any is too near. */
export function worstHazard<Kind extends Hazard>(situation: Situation, hazards: Kind[]): Kind | undefined {
  if (hazards.length === 0) return undefined;
  const places = forecast(situation);
  const byMs = situation.nowMs + LOOK_AHEAD_S * 1000 + CROSSING_MS;
  let worst: { hazard: Kind; risk: number } | undefined;
  for (const hazard of hazards) {
    const risk = riskOf(places, nearby(situation, places, [hazard], 0, byMs));
    if (risk > (worst?.risk ?? 0)) worst = { hazard, risk };
  }
  return worst?.hazard;
}

/**
 * Where it should go to get `apartM` out of the way, or undefined where nothing is clearly better than going on.
 * `stops` is true where it only has to stop.
 */
export function chooseRefuge(
  situation: Situation,
  hazards: Hazard[],
  apartM: number,
  limits: Limits,
): { at: Vec3; stops: boolean } | undefined {
  const { fix, airframe, nowMs } = situation;
  const rest = restingPlace({ ...fix, at: ahead(fix, (nowMs - fix.atMs) / 1000 + REACTION_S) }, airframe);
  const going = forecast(situation);
  const stepM = Math.max(apartM, limits.clearanceM);
  const near = nearby(
    situation,
    going,
    hazards,
    distance(fix.at, rest) + REACHES.at(-1)! * stepM + 1,
    nowMs + REFUGE_MS,
  );
  const refuges = REACHES.flatMap((reach) =>
    DIRECTIONS.map(({ x, y, z }) => ({
      x: rest.x + x * reach * stepM,
      y: rest.y + y * reach * stepM,
      z: rest.z + z * reach * stepM,
    })),
  );

  const goingRisk = riskOf(going, near);
  let best: { at: Vec3; cost: number; risk: number } | undefined;
  for (const at of [rest, ...refuges]) {
    let cost = COST_PER_M * distance(rest, at);
    if (cost >= (best?.cost ?? Infinity) || !limits.allows(at)) continue;
    cost += crowding(at, near, limits.clearanceM, nowMs);
    if (cost >= (best?.cost ?? Infinity)) continue;
    const risk = riskOf(forecast(situation, at), near, (best?.cost ?? Infinity) - cost);
    if (cost + risk < (best?.cost ?? Infinity)) best = { at, cost: cost + risk, risk };
  }
  const endRisk = (at: Vec3) => crowding(at, near, 0, nowMs);
  // Where the nearest moment is soon and cannot be helped, the place where it ends up still can.
  const isBetter = best && best.risk + endRisk(best.at) < WORTH_CHANGING * (goingRisk + endRisk(going.at(-1)!)) - 0.05;
  return best && isBetter ? { at: best.at, stops: best.at === rest } : undefined;
}

/** How far a place to hover at is from having `clearanceM` to every hazard, for as long as a refuge must. */
function crowding(at: Vec3, near: Near[], clearanceM: number, nowMs: number): number {
  let sum = 0;
  const box = { low: at, high: at };
  for (const { apartM, ways } of near) {
    const wantedM = Math.max(apartM, clearanceM);
    let worst = 0;
    for (const { way } of ways) {
      if (boxGapM(box, way) >= wantedM) continue;
      const shortM = wantedM - pathDistance([at], reachedBy(way, nowMs + REFUGE_MS));
      worst = Math.max(worst, Math.sqrt(WEIGHTS[way.certainty]) * shortM);
    }
    sum += worst;
  }
  return sum;
}
