// The ways that an aircraft takes by itself: braking, drifting, along its mission, or on a failsafe.
import { flightCost, SLOW_LANDING_M, topSpeedMps } from '../performance/energy.js';
import type { Airframe, Performance } from '../performance/types.js';
import {
  atHeight,
  between,
  clamp,
  distance,
  groundDistance,
  pointSegmentDistance,
  type Vec3,
} from '../site/geometry.js';
import { straightHomePath, type Failsafes } from './failsafes.js';
import { boxOf, type Certainty, type Way } from './occupancy.js';

/** Where an aircraft was, how it moved, and when that was true. */
export interface Fix {
  at: Vec3;
  velocity: Vec3;
  atMs: number;
}

/** A wait at the first point of a path, and then the path. */
export interface Stage {
  path: Vec3[];
  leastWaitS: number;
  mostWaitS: number;
}

/** What foretells a drone's flight. */
export interface Flyer {
  airframe: Performance;
  pad: Vec3;
  failsafes: Failsafes;
}

/** Real copters overshoot their set speeds a little. */
const HASTE = 1.1;
/** A flight may take this many times its nominal time, and this much more. */
const SLOWNESS = 1.5;
const SLACK_S = 10;
/** ArduCopter eases into its braking, which adds about this long at full speed. */
const BRAKING_LAG_S = 1;
/** A failsafe may fire anywhere along a leg. Between two places this far apart, a gap shrinks by under a metre. */
const FAILSAFE_STEP_M = 6;
/** The ground may fall away downwind faster than a drone lands. */
const LONGEST_DRIFT_S = 300;

interface Kind {
  certainty: Certainty;
  lasting: boolean;
  untilMs?: number;
}

export const speedOf = ({ x, y, z }: Vec3): number => Math.sqrt(x * x + y * y + z * z);

export function ahead({ at, velocity }: Fix, seconds: number): Vec3 {
  return { x: at.x + velocity.x * seconds, y: at.y + velocity.y * seconds, z: at.z + velocity.z * seconds };
}

/** Where it would come to rest if it began to brake at the time of the fix. */
export function restingPlace(fix: Fix, airframe: Airframe): Vec3 {
  return ahead(fix, BRAKING_LAG_S / 2 + speedOf(fix.velocity) / (2 * airframe.accelerationMps2));
}

function wayOf(path: Vec3[], soonestMs: number[], { certainty, lasting, untilMs = Infinity }: Kind): Way {
  return { path, soonestMs, untilMs, certainty, lasting, box: boxOf(path) };
}

/** A path flown from `startMs` on, as fast as this airframe can. */
export function flown(path: Vec3[], startMs: number, airframe: Performance, kind: Kind): Way {
  const soonestMs = [startMs];
  // A wind can only slow it, and may drop.
  const unhindered = airframe.wind ? { ...airframe, wind: undefined } : airframe;
  for (let index = 1; index < path.length; index++) {
    const [from, to] = [path[index - 1]!, path[index]!];
    const stepM = distance(from, to);
    soonestMs.push(soonestMs[index - 1]! + (stepM && (1000 * stepM) / (HASTE * topSpeedMps(from, to, unhindered))));
  }
  return wayOf(path, soonestMs, kind);
}

/** On at its present velocity, for one whose pilot we cannot ask. */
export function straightOn(fix: Fix, seconds: number, lasting: boolean): Way {
  const soonestMs = [fix.atMs, fix.atMs + (1000 * seconds) / HASTE];
  return wayOf([fix.at, ahead(fix, seconds)], soonestMs, { certainty: 'sure', lasting });
}

/** The autopilot knows only its height above its pad, so a landing on lower ground is slow for this much longer. */
export function slowerLandingS(path: Vec3[], { airframe, pad }: Flyer): number {
  const [from, to] = [path.at(-2), path.at(-1)!];
  if (!from || !airframe.ground.touches(to)) return 0;
  const alsoSlowM = Math.max(0, Math.min(from.z, pad.z + SLOW_LANDING_M) - (to.z + SLOW_LANDING_M));
  return alsoSlowM * Math.max(0, 1 / airframe.landMps - 1 / airframe.descentMps);
}

export function latestEndMs(path: Vec3[], startMs: number, flyer: Flyer): number {
  return startMs + 1000 * (SLOWNESS * (flightCost(path, flyer.airframe).timeS + slowerLandingS(path, flyer)) + SLACK_S);
}

/** The ways of a drone that is seen in RTL. */
export function returning(fix: Fix, { airframe, pad, failsafes }: Flyer): Way[] {
  const { at, velocity } = fix;
  const fromPadM = groundDistance(at, pad);
  const homewardMps = fromPadM && (velocity.x * (pad.x - at.x) + velocity.y * (pad.y - at.y)) / fromPadM;
  const levelMps = Math.hypot(velocity.x, velocity.y);
  const returner = { ...airframe, cruiseMps: failsafes.returnSpeedMps ?? airframe.cruiseMps };
  const way = (path: Vec3[]) => flown(path, fix.atMs, returner, { certainty: 'sure', lasting: false });
  const level = way([at, atHeight(pad, at.z), pad]);
  const headsHome = levelMps > 1 && homewardMps > 0.95 * levelMps;
  // One that was flying homewards when RTL began still stops and climbs first, so the two look alike for a while.
  const rest = restingPlace(fix, airframe);
  const climbing = straightHomePath(headsHome && groundDistance(at, rest) > fromPadM ? at : rest, pad, failsafes);
  if (fromPadM < 2 && velocity.z < -0.2) return [level];
  return headsHome ? [level, way([at, ...climbing])] : [way([at, ...climbing])];
}

export function landing(fix: Fix, { airframe }: Flyer): Way {
  const level = restingPlace(fix, airframe);
  const groundM = Math.min(level.z, airframe.ground.elevationAt(level));
  // It starts down while it brakes.
  const sunkM = (airframe.descentMps * Math.hypot(fix.velocity.x, fix.velocity.y)) / (2 * airframe.accelerationMps2);
  const rest = atHeight(level, Math.max(groundM, level.z - sunkM));
  const path = [fix.at, rest, atHeight(rest, groundM)];
  return flown(path, fix.atMs, airframe, { certainty: 'sure', lasting: false });
}

/** With no position to hold, a drone goes with the wind: for this long at its height, and then down if it `lands`. */
export function drifting(fix: Fix, { airframe, pad }: Flyer, wind: Vec3, levelS: number, lands: boolean): Way {
  const { ground, descentMps, landMps } = airframe;
  const from = { ...fix, at: atHeight(restingPlace(fix, airframe), fix.at.z), velocity: wind };
  const fastS = Math.max(0, fix.at.z - pad.z - SLOW_LANDING_M) / descentMps;
  const sunkM = (seconds: number) =>
    descentMps * clamp(seconds - levelS, 0, fastS) + landMps * Math.max(0, seconds - levelS - fastS);
  const placeAt = (seconds: number) => atHeight(ahead(from, seconds), fix.at.z - sunkM(seconds));
  let endS = levelS;
  while (lands && endS < LONGEST_DRIFT_S && !ground.touches(placeAt(endS))) endS++;
  const timesS = [...new Set([levelS, Math.min(levelS + fastS, endS), endS])];
  const soonestMs = [0, ...timesS].map((seconds) => fix.atMs + (1000 * seconds) / HASTE);
  const untilMs = fix.atMs + 1000 * (SLOWNESS * endS + SLACK_S);
  return wayOf([fix.at, ...timesS.map(placeAt)], soonestMs, { certainty: 'expected', lasting: false, untilMs });
}

/** A stage, with the times between which it may be waited at and flown. */
export interface TimedStage {
  wait: Way;
  leg: Way;
}

/** The rest of a mission that runs by its own timers from `startMs` on. */
export function timeStages(stages: Stage[], startMs: number, flyer: Flyer): TimedStage[] {
  let [soonestMs, latestMs] = [startMs, startMs];
  return stages.map(({ path, leastWaitS, mostWaitS }) => {
    latestMs += 1000 * mostWaitS;
    const wait = wayOf([path[0]!], [soonestMs], { certainty: 'sure', lasting: true, untilMs: latestMs });
    latestMs = latestEndMs(path, latestMs, flyer);
    const kind: Kind = { certainty: 'expected', lasting: false, untilMs: latestMs };
    const leg = flown(path, soonestMs + 1000 * leastWaitS, flyer.airframe, kind);
    soonestMs = leg.soonestMs.at(-1)!;
    return { wait, leg };
  });
}

/**
 * Wherever the failsafes of an unheard drone could take it from anywhere on these ways, until `untilMs`. `wayHome` is
 * the path that its mission marks, and `wayOut` the one that it came by.
 */
export function failsafeWays(
  from: Way[],
  { airframe, pad, failsafes }: Flyer,
  { wayHome, wayOut }: Record<'wayHome' | 'wayOut', Vec3[]>,
  untilMs: number,
): Way[] {
  const actions = new Set(Object.values(failsafes.actions));
  const returner = { ...airframe, cruiseMps: failsafes.returnSpeedMps ?? airframe.cruiseMps };
  const ways: Way[] = [];
  const add = (path: Vec3[], startMs: number, lastStartMs: number, flier = airframe) => {
    const endMs = Math.min(untilMs, latestEndMs(path, lastStartMs, { airframe: flier, pad, failsafes }));
    if (startMs < endMs)
      ways.push(flown(path, startMs, flier, { certainty: 'possible', lasting: true, untilMs: endMs }));
  };
  for (const way of from) {
    for (const { at, atMs } of placesOn(way, untilMs)) {
      if (actions.has('straight-home')) add(straightHomePath(at, pad, failsafes), atMs, way.untilMs, returner);
      if (actions.has('land') && !airframe.ground.touches(at)) add([at, airframe.ground.under(at)], atMs, way.untilMs);
      if (actions.has('return-path')) add([at, ...joining(wayHome, at, failsafes)], atMs, way.untilMs);
    }
  }
  const [first] = from;
  if (first && actions.has('retrace')) add([first.path[0]!, ...wayOut.toReversed()], first.soonestMs[0]!, Infinity);
  return ways;
}

/** What is flown of a marked way home: from the end of its nearest segment, or all of it on older firmware. */
function joining(wayHome: Vec3[], at: Vec3, { returnMark }: Failsafes): Vec3[] {
  if (returnMark !== 'path') return wayHome;
  const gapsM = wayHome.map((point, index) => pointSegmentDistance(at, wayHome[Math.max(0, index - 1)]!, point));
  return wayHome.slice(gapsM.indexOf(Math.min(...gapsM)));
}

function* placesOn({ path, soonestMs }: Way, untilMs: number): Generator<{ at: Vec3; atMs: number }> {
  yield { at: path[0]!, atMs: soonestMs[0]! };
  for (let index = 1; index < path.length; index++) {
    const steps = Math.ceil(distance(path[index - 1]!, path[index]!) / FAILSAFE_STEP_M);
    for (let step = 1; step <= steps; step++) {
      const atMs = soonestMs[index - 1]! + ((soonestMs[index]! - soonestMs[index - 1]!) * step) / steps;
      if (atMs > untilMs) return;
      yield { at: between(path[index - 1]!, path[index]!, step / steps), atMs };
    }
  }
}
