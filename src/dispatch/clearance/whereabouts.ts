// All the space where one of our drones may be: by its state, by what flies it, and by how old our news of it is.
import type { Control } from '../../autopilot/helm/control.js';
import { occupancyOf, type Occupancy, type Way } from '../../separation/occupancy.js';
import {
  ahead,
  drifting,
  failsafeWays,
  flown,
  landing,
  latestEndMs,
  restingPlace,
  returning,
  speedOf,
  straightOn,
  timeStages,
  type Fix,
  type Stage,
} from '../../separation/reach.js';
import { distance, type Vec3 } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { CONDUCT, isAloft, isOnPad, isOurs } from '../vehicle/conduct.js';
import { flatAtMs, slotLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { expectedControls } from '../vehicle/steer.js';
import { followsHold } from '../vehicle/transition.js';
import { slackM } from '../vehicle/uncertainty.js';
import { CALM_MPS, flowOf } from '../wind/air.js';
import { ownPerformance } from '../wind/own-wind.js';

/** A hand-flown drone is reckoned to keep its velocity for this long, and to stray by this much for each m/s. */
export const PILOT_AHEAD_S = 10;
export const strayM = (velocity: Vec3): number => Math.min(3, 0.4 * speedOf(velocity));
/** When a hold began is known to within this. */
const TIMER_ERROR_S = 5;
/** One that has lost its position strays by this from the wind, and flew on for a while before its failsafe fired. */
const DRIFT_MPS = 1.5;
/** Its failsafe's landing starts down only after this long. */
const BEFORE_LANDING_S = 4;
/** A landing is soon over, so more room can be kept for it than for a flight by hand. */
const MOST_DRIFT_M = { landing: 30, otherwise: 15 };
const MOST_FLOWN_BLIND_S = 8;
/** Working out where an unseen drone may be is costly, and the answer changes slowly. */
const REWORK_MS = 2000;
const WORKED_AHEAD_MS = 120_000;

const SURE = { certainty: 'sure', lasting: false } as const;
const PARKED = { certainty: 'sure', lasting: true } as const;

/** What may be flying it now. */
function controlsOf({ state, helm }: Member): Control[] {
  const known = helm?.controls ?? expectedControls(state) ?? [];
  // With nothing known of one that was taken from us, it is anywhere that it could get to by itself.
  return known.length > 0 ? known : ['mission', 'straight-home', 'manual'];
}

const worked = new WeakMap<Member, { key: string; fixMs: number; atMs: number; occupancy: Occupancy }>();

/** Null for a drone that is on the ground and stays there. */
export function whereabouts(context: Context, member: Member): Occupancy | null {
  const { state, track, course } = member;
  const nowMs = context.now();
  if (CONDUCT[state.is].occupies === 'nothing') return null;
  if (!isAloft(state) && (track.seen || isOnPad(state) || !controlsOf(member).includes('mission'))) {
    return occupancyOf([flown(course.legs[0]!.points, nowMs, course.flyer.airframe, SURE)]);
  }
  if (track.fix) return seen(context, member, track.fix);

  const fix = lastFix(member);
  const key = `${state.is} ${state.sinceMs} ${controlsOf(member).join()} ${track.silent}`;
  const before = worked.get(member);
  const keptMs = before?.fixMs === fix.atMs && track.silent ? WORKED_AHEAD_MS / 4 : REWORK_MS;
  if (before?.key === key && nowMs - before.atMs < keptMs && (before.fixMs === fix.atMs || track.reported))
    return before.occupancy;
  const occupancy = unseen(context, member, fix);
  worked.set(member, { key, fixMs: fix.atMs, atMs: nowMs, occupancy });
  return occupancy;
}

/** With no position at all, it was at the start of its leg when its state began. */
function lastFix({ track, state, course, progress }: Member): Fix {
  return (
    track.last ?? { at: course.legs[progress.leg]!.points[0]!, velocity: { x: 0, y: 0, z: 0 }, atMs: state.sinceMs }
  );
}

function seen(context: Context, member: Member, fix: Fix): Occupancy {
  const { state, course, progress } = member;
  const { flyer } = course;
  const { occupies } = CONDUCT[state.is];
  const controls = controlsOf(member);
  const at = isOurs(state) ? member.nominalPlace(fix.at, context.swarm.job.rules.trackingMarginM) : fix.at;
  const ways: Way[] = [];

  const onMission = controls.includes('mission') || controls.includes('return-path');
  if (occupies === 'leg' || occupies === 'gate' || onMission) {
    const moves = occupies === 'leg' || progress.stage === 'flying';
    const path = moves ? member.legFrom(at) : [at, course.legs[progress.leg]!.points[0]!];
    ways.push(flown(path, fix.atMs, flyer.airframe, moves ? SURE : PARKED));
  }
  if (onMission && !member.commandable) ways.push(...missionWays(member, { ...fix, at }));
  if (occupies === 'spot' || controls.includes('guided') || !isOurs(state) || at === fix.at) {
    ways.push(...coasting(member, fix));
  }
  if (controls.includes('straight-home')) ways.push(...returning(fix, flyer));
  if (controls.includes('land') || state.is === 'falling' || member.faults[0]?.action === 'land')
    ways.push(landing(fix, flyer));
  const isUnruly =
    controls.includes('manual') ||
    controls.includes('retrace') ||
    isBlownOff(member, fix) ||
    (state.is === 'traffic' && controls.includes('guided'));
  if (isUnruly) ways.push(straightOn(fix, PILOT_AHEAD_S, true));
  return occupancyOf(ways, isUnruly ? strayM(fix.velocity) : 0);
}

/** Where it goes before it can be at rest: what no command can spare the others. */
export function coasting(member: Member, fix: Fix): Way[] {
  const { state, course, track } = member;
  const { airframe } = course.flyer;
  const hovers = CONDUCT[state.is].occupies === 'spot';
  const at = isOurs(state) ? member.nominalPlace(fix.at, member.job.rules.trackingMarginM) : fix.at;
  const refuge = state.is === 'giving-way' ? [course.padFrame.toLocal(state.refuge)] : [];
  if (!hovers && isOurs(state) && distance(at, fix.at) > 0 && !isBlownOff(member, fix))
    return [flown([at], fix.atMs, airframe, SURE)];
  const rest = track.isAtRest ? [] : [restingPlace(fix, airframe)];
  return [flown([at, ...rest, ...refuge], fix.atMs, airframe, hovers ? PARKED : SURE)];
}

/** It should be hovering, and is being carried away. */
export function isBlownOff({ state, course, progress, track }: Member, fix: Fix): boolean {
  if (CONDUCT[state.is].occupies !== 'gate' || speedOf(fix.velocity) <= LIMITS.stoppedMps) return false;
  const gate = course.legs[progress.leg]!.points[0]!;
  const offM = distance(fix.at, gate);
  return offM > 2 + slackM(track.errors.accuracyM) / 2 && distance(ahead(fix, 0.5), gate) > offM + 0.25;
}

/** What is left of its mission, as its own timers would run it. */
function stagesOf(member: Member, fix: Fix): Stage[] {
  const { state, course, progress, flight } = member;
  const { holdS, gateS } = flight.sortie;
  const { points } = course.legs[progress.leg]!;
  const now = { leastWaitS: 0, mostWaitS: 0 };
  const later = course.legs.slice(progress.leg + 1).map(({ points: path }, index): Stage => {
    const waitS = gateS + (followsHold(flight, progress.leg + 1 + index) ? holdS : 0);
    return { path, leastWaitS: waitS - 1, mostWaitS: waitS + TIMER_ERROR_S };
  });
  if (progress.stage === 'flying') return [{ path: member.legFrom(fix.at), ...now }, ...later];
  const leftS = progress.stage === 'hold' ? Math.max(0, slotLeftS(member, fix.atMs)) : gateS;
  const mayBeLeaving = state.is === 'en-route' || progress.stage === 'gate';
  const wait = { leastWaitS: mayBeLeaving ? 0 : Math.max(0, leftS - TIMER_ERROR_S), mostWaitS: leftS + TIMER_ERROR_S };
  const returns = distance(fix.at, points[0]!) > 1 ? [{ path: [fix.at, points[0]!], ...now }] : [];
  return [...returns, { path: points, ...wait }, ...later];
}

function missionWays(member: Member, fix: Fix): Way[] {
  return timeStages(stagesOf(member, fix), fix.atMs, member.course.flyer).flatMap(({ wait, leg }, index) => [
    index === 0 ? wait : { ...wait, certainty: 'expected' },
    leg,
  ]);
}

/** Ways that follow from its last known mode, each until it has surely been left. */
function foretold(member: Member, fix: Fix): Way[] {
  const { state, course } = member;
  const { flyer } = course;
  const controls = controlsOf(member);
  const passing = (way: Way): Way => ({
    ...way,
    certainty: 'expected',
    untilMs: latestEndMs(way.path, Math.max(fix.atMs, state.sinceMs), flyer),
  });
  const staying = (way: Way): Way => ({ ...way, lasting: true, untilMs: flatAtMs(member) });
  const blindS = member.track.silent ? 0 : Math.min(MOST_FLOWN_BLIND_S, Math.max(0, state.sinceMs - fix.atMs) / 1000);
  const ways: Way[] = [];
  if (state.is === 'falling') return [passing(landing(fix, flyer))];
  if (controls.includes('mission') || controls.includes('return-path')) ways.push(...missionWays(member, fix));
  if (controls.includes('guided') && isAloft(state)) ways.push(...coasting(member, fix).map(staying));
  if (controls.includes('straight-home')) ways.push(...returning(fix, flyer).map(passing));
  if (controls.includes('land')) {
    ways.push(passing(landing(fix, flyer)));
    if (blindS > 0)
      ways.push(passing(straightOn(fix, blindS, false)), passing(landing({ ...fix, at: ahead(fix, blindS) }, flyer)));
  }
  if (controls.includes('manual') || controls.includes('retrace'))
    ways.push(staying(straightOn(fix, PILOT_AHEAD_S, true)));
  return ways;
}

function unseen(context: Context, member: Member, fix: Fix): Occupancy {
  const { course, track } = member;
  const nowMs = context.now();
  const ways = foretold(member, fix);
  if (member.has('no-position')) {
    const lands = controlsOf(member).includes('land');
    const { wind } = ownPerformance(member);
    if (wind && wind.speedMps >= CALM_MPS) {
      ways.push(
        drifting(fix, course.flyer, { ...flowOf(wind), z: 0 }, lands ? BEFORE_LANDING_S : PILOT_AHEAD_S, lands),
      );
    }
    const mostM = MOST_DRIFT_M[lands ? 'landing' : 'otherwise'];
    const driftM = Math.min(mostM, (DRIFT_MPS * (nowMs - fix.atMs)) / 1000);
    // While it is heard to be armed, it has not finished with any of them.
    return occupancyOf(
      ways.map((way) => (way.soonestMs[0]! <= nowMs && lands ? { ...way, untilMs: Infinity } : way)),
      driftM,
    );
  }
  const untilMs = (track.reported ? nowMs : fix.atMs) + LIMITS.silentPatienceMs;
  const soon = ways.filter((way) => way.soonestMs[0]! < nowMs + WORKED_AHEAD_MS);
  const paths = { wayHome: course.wayHome, wayOut: course.legs[0]!.points };
  const possible = nowMs < untilMs ? failsafeWays(soon, course.flyer, paths, untilMs) : [];
  return occupancyOf([...ways, ...possible].filter((way) => way.untilMs > nowMs));
}

/** By then an unseen drone is down, by its mission, its mode or its battery. */
export function surelyDownAtMs(member: Member): number {
  return Math.max(...foretold(member, lastFix(member)).map(({ untilMs }) => untilMs));
}
