// The moves that dispatch makes up, and those that an autopilot does, are no planner's. They are held against the ground here.
import { LONGEST_JUDGED_GAP_MS } from '../../autopilot/telemetry/stray-filter.js';
import { allowanceOf } from '../../planning/job.js';
import { LOCAL_MOVE_M } from '../../planning/routing/drape.js';
import { straightHomePath } from '../../separation/failsafes.js';
import { restingPlace, returning } from '../../separation/reach.js';
import { between, groundDistance, type Vec3 } from '../../site/geometry.js';
import { LIMITS } from '../limits.js';
import type { Member } from '../vehicle/member.js';
import { slackM } from '../vehicle/uncertainty.js';

/** Where a path comes too low. */
export interface LowPoint {
  at: Vec3;
  /** Over the ground there. NaN where that is not known. */
  heightM: number;
  /** How much higher the whole path would have to be. */
  shortM: number;
}

/** A drone that starts too low, or makes for a low place of its plan, is higher by this much for each metre away. */
const LEAST_GRADIENT = 0.25;
const TOLERANCE_M = 1;
/** An RTL is the last resort, so it needs only this much over the allowance. */
const RETURN_ABOVE_M = 2;
/** A drone goes on sinking for about this long after it is told to climb. */
const SINKING_AHEAD_S = 2;

/** How wrong the ground under a place may be. The drone measures its heights from its pad, so there it is right. */
export function allowanceAt({ job, course }: Member, place: Vec3): number {
  if (course.ground.isLevel) return 0;
  return Math.min(allowanceOf(job.rules), groundDistance(place, course.pad));
}

/** The least height at which a drone that is off its route flies. */
export function safeHeightM(member: Member, place: Vec3): number {
  return LIMITS.lowestRefugeM + allowanceAt(member, place);
}

const asideM = ({ job, track }: Member): number => job.rules.trackingMarginM / 2 + slackM(track.errors.accuracyM);

function lowPointOf(member: Member, path: Vec3[], aboveM: number): LowPoint | undefined {
  const { ground, legs } = member.course;
  if (ground.isLevel) return undefined;
  let low: LowPoint | undefined;
  let shortM = 0;
  for (const [index, to] of path.slice(1).entries()) {
    const from = path[index]!;
    const lengthM = groundDistance(from, to);
    if (lengthM <= LOCAL_MOVE_M) continue;
    const { highM, unknownAt } = ground.profile(from, to, asideM(member));
    if (unknownAt) return { at: unknownAt, heightM: NaN, shortM: NaN };
    const { driftM } = member.track.errors;
    const startM = from.z - driftM - highM[0]!;
    const endM = legs.some(({ points }) => points.includes(to)) ? to.z - highM.at(-1)! : Infinity;
    for (const [node, topM] of highM.entries()) {
      const share = node / (highM.length - 1);
      const at = between(from, to, share);
      const [heightM, wantedM] = [at.z - driftM - topM, aboveM + allowanceAt(member, at)];
      const excusedM = Math.min(
        startM + LEAST_GRADIENT * lengthM * share,
        endM + LEAST_GRADIENT * lengthM * (1 - share),
      );
      shortM = Math.max(shortM, wantedM - heightM);
      const isLow = heightM < Math.min(wantedM, excusedM) - TOLERANCE_M;
      if (isLow && heightM < (low?.heightM ?? Infinity)) low = { at, heightM, shortM };
    }
  }
  return low && { ...low, shortM };
}

/** Whether a path passes too low, or over ground that is not known. */
export function nearsGround(member: Member, path: Vec3[]): boolean {
  return lowPointOf(member, path, Math.min(LIMITS.lowestRefugeM, member.job.rules.minTransitAltitudeM)) !== undefined;
}

/** Whether the ground falls so far away under a path that it passes over the ceiling, and is higher than it began. */
export function breaksCeiling({ course: { ground }, job }: Member, path: Vec3[]): boolean {
  if (ground.isLevel) return false;
  const mostM = Math.max(job.rules.ceilingM, ground.heightOf(path[0]!)) + TOLERANCE_M;
  return path.slice(1).some((to, index) => {
    const from = path[index]!;
    const { lowM } = ground.profile(from, to, 0);
    return lowM.some((groundM, node) => between(from, to, node / (lowM.length - 1)).z - groundM > mostM);
  });
}

/** Of an RTL that starts from rest at this place. */
export function lowReturnFrom(member: Member, place: Vec3): LowPoint | undefined {
  const { pad, flyer } = member.course;
  return lowPointOf(member, straightHomePath(place, pad, flyer.failsafes), RETURN_ABOVE_M);
}

/** Of an RTL that is ordered now. One that is not seen may by then be anywhere on what is left of its route. */
export function lowReturnOf(member: Member): LowPoint | undefined {
  const { track, course } = member;
  if (course.ground.isLevel) return undefined;
  const places = track.fix ? [track.fix.at, restingPlace(track.fix, course.flyer.airframe)] : member.route;
  const lows = places.flatMap((place) => lowReturnFrom(member, place) ?? []);
  return lows.find(({ heightM }) => !Number.isNaN(heightM)) ?? lows[0];
}

/** Of a drone that its autopilot is taking home by a line of its own. `spareM` is asked for on top. */
export function lowPointAhead(member: Member, spareM: number): LowPoint | undefined {
  const { track, helm, course } = member;
  const fix = track.report;
  if (!fix || course.ground.isLevel) return undefined;
  const aboveM = RETURN_ABOVE_M + spareM;
  if (helm?.control === 'return-path') return lowPointOf(member, member.legFrom(fix.at).slice(0, 2), aboveM);
  if (helm?.control !== 'straight-home') return undefined;
  const ways = returning(fix, course.flyer);
  const hasClimbed = fix.geo.altitudeM >= course.flyer.failsafes.returnHeightM - TOLERANCE_M;
  return lowPointOf(member, ways.at(hasClimbed ? 0 : -1)!.path, aboveM);
}

/** To follow "its RTL would". */
export function describeLowPoint({ at, heightM }: LowPoint, from: Vec3): string {
  const what = Number.isNaN(heightM)
    ? 'pass over ground that the terrain does not hold'
    : heightM > 0
      ? `pass only ${Math.floor(heightM)} m over the ground`
      : 'hit the ground';
  return `${what}, ${groundDistance(from, at).toFixed(0)} m away`;
}

/** By how much a drone that has left its planned height is under a safe one. Undefined where it is not too low. */
export function tooLowByM(member: Member): number | undefined {
  const { track, course, progress } = member;
  const fix = track.report;
  if (!fix || (course.ground.isLevel && track.errors.driftM <= 0)) return undefined;
  // The first report after a restart or a long silence had none to be judged by, and may be a stray.
  if (fix.bootMs - (track.previous?.bootMs ?? -Infinity) > LONGEST_JUDGED_GAP_MS) return undefined;
  const nearM = LIMITS.homeWithinM + 2 * slackM(track.errors.accuracyM);
  if ([course.pad, course.touchdown].some((pad) => groundDistance(fix.at, pad) <= nearM)) return undefined;
  const sunkM = course.ground.heightOf(course.onTrack(progress, fix.at)) - fix.heightM;
  const soonM = fix.heightM + Math.min(0, fix.velocity.z) * SINKING_AHEAD_S;
  const isLow = sunkM > LIMITS.sunkM && soonM < Math.max(LIMITS.lowestRefugeM, allowanceAt(member, fix.at));
  return isLow ? safeHeightM(member, fix.at) - soonM : undefined;
}

const SLOPE_SPAN_M = 3;

/** The steepest way, over about the width that a landing may miss by. */
export function slopeDeg({ course: { ground } }: Member, { x, y }: Vec3): number {
  const rise = (east: number, north: number) =>
    ground.elevationAt({ x: x + east, y: y + north, z: 0 }) - ground.elevationAt({ x: x - east, y: y - north, z: 0 });
  return (Math.atan2(Math.hypot(rise(SLOPE_SPAN_M, 0), rise(0, SLOPE_SPAN_M)), 2 * SLOPE_SPAN_M) * 180) / Math.PI;
}
