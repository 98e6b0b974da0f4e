// Where dispatch itself sends a drone that cannot fly a route: up from the ground, out of a zone, or to a place to land.
import { SLOW_LANDING_M } from '../../performance/energy.js';
import { restingPlace } from '../../separation/reach.js';
import { atHeight, between, groundDistance, groundLength, type Vec3 } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import type { Member } from '../vehicle/member.js';
import { slackM } from '../vehicle/uncertainty.js';
import { landingRoomM, parkedDrones, parkedFor, presentErrorM } from './parked.js';
import { breaksCeiling, lowReturnFrom, nearsGround, safeHeightM, slopeDeg, tooLowByM } from './terrain.js';
import { nearsZone, passesZone } from './zones.js';

const BEARINGS = Array.from({ length: 16 }, (_, index) => (index * Math.PI) / 8);
const RINGS_M = [6, 12, 18, 24, 32, 40, 50, 65, 80, 100, 125, 160, 200, 250, 320, 400];
/** How far a drone goes: with a pack that is failing, for better ground, to land outside a zone, and to wait outside one. */
const FURTHEST_M = { failing: 32, flatter: 50, landing: 200, waiting: 400 };
/** A steep place is left only for one that is flatter by this much. */
const FLATTER_DEG = 8;
/** A drone this near the place where it is to land is there. */
const THERE_M = 2;
const DETOUR_SLACK_S = 15;
const GUESS_STEP_M = 10;

/** The highest that it may climb to where it is. */
function topOf({ job, course, sortie }: Member, place: Vec3): number {
  const { ground, pad } = course;
  return Math.min(ground.elevationAt(place) + job.rules.ceilingM, pad.z + (sortie.drone.ceilingM ?? Infinity));
}

/** The ground is graver than any neighbour, so no clearance is asked for. The others give way. */
export function climbAway(context: Context, member: Member): void {
  const { sysid, flight, track, course, progress } = member;
  const shortM = member.faults[0]?.action === 'climb' && flight.onBoard && member.commandable && tooLowByM(member);
  if (!shortM) return;
  const fix = track.report!;
  const rest = restingPlace(fix, course.flyer.airframe);
  // Whatever holds it under its height may go on doing so, and its way home must allow for that.
  member.saggedM = Math.max(member.saggedM, course.onTrack(progress, fix.at).z - fix.at.z);
  const overRestM = course.ground.elevationAt(rest) + safeHeightM(member, rest) + track.errors.driftM;
  const z = Math.min(topOf(member, fix.at), Math.max(fix.at.z + shortM, overRestM) + member.saggedM);
  const refuge = course.padFrame.toGeo(atHeight(fix.at, Math.max(z, fix.at.z + member.saggedM)));
  context.decide({ type: 'give-way', sysid, refuge, abandonsMission: true });
}

/** Straight up to where its RTL clears the ground, if it needs that and may go so high. */
export function climbToReturn(member: Member, at: Vec3): Vec3[] | undefined {
  const { pad, flyer } = member.course;
  const shortM = lowReturnFrom(member, at)?.shortM;
  const z = Math.max(at.z, pad.z + flyer.failsafes.returnHeightM) + (shortM ?? NaN) + 1;
  return z <= topOf(member, at) ? [at, atHeight(at, z)] : undefined;
}

function placesAround(centre: Vec3, furthestM: number): Vec3[] {
  return RINGS_M.filter((ringM) => ringM <= furthestM).flatMap((ringM) =>
    BEARINGS.map((it) => ({ x: centre.x + ringM * Math.sin(it), y: centre.y + ringM * Math.cos(it), z: centre.z })),
  );
}

/** Where some of the ground on the way is not known, the nearest that is stands for it. */
function guessedSafeZ(member: Member, from: Vec3, to: Vec3): number {
  const steps = Math.max(1, Math.ceil(groundDistance(from, to) / GUESS_STEP_M));
  const places = Array.from({ length: steps + 1 }, (_, step) => between(from, to, step / steps));
  return Math.max(...places.map((it) => member.course.ground.elevationAt(it))) + safeHeightM(member, to);
}

/** Tests of the places that a drone could fly level to, and land at. */
function surveyFor(context: Context, member: Member, isClear: (path: Vec3[]) => boolean) {
  const { ground, flyer } = member.course;
  const fix = member.track.report!;
  const here = atHeight(restingPlace(fix, flyer.airframe), fix.at.z);
  const nears = nearsZone(context, member);
  const columnOf = (place: Vec3) => [place, ground.under(place)];
  return {
    here,
    isBarredHere: passesZone(context, member, columnOf(here), false) || !ground.isKnownAt(here),
    isLegal: (place: Vec3) => ground.isKnownAt(place) && !passesZone(context, member, columnOf(place), true),
    isWithinReach: (place: Vec3) => {
      const path = [fix.at, atHeight(here, place.z), place];
      const isSafe = ground.isKnownAt(here)
        ? !(nearsGround(member, path) || breaksCeiling(member, path))
        : place.z >= guessedSafeZ(member, here, place);
      return isSafe && !nears(path) && isClear([...path, ground.under(place)]);
    },
  };
}

/** For a drone with no route that hovers in a zone or over one, so that it is not there when its battery runs out. */
export function wayOutOfZone(context: Context, member: Member, isClear: (path: Vec3[]) => boolean): Vec3[] | undefined {
  const { here, isBarredHere, isLegal, isWithinReach } = surveyFor(context, member, isClear);
  if (!isBarredHere) return undefined;
  const { at } = member.track.report!;
  // Over unknown ground it may be lower than the known ground that it makes for, and then climbs first.
  const raised = (place: Vec3) =>
    member.course.ground.isKnownAt(here)
      ? place
      : atHeight(place, Math.max(place.z, Math.min(guessedSafeZ(member, here, place), topOf(member, place))));
  const exit = placesAround(here, FURTHEST_M.waiting).find((place) => isLegal(place) && isWithinReach(raised(place)));
  if (!exit) return undefined;
  const { z } = raised(exit);
  return [at, z > at.z + THERE_M ? atHeight(here, z) : atHeight(exit, z)];
}

/** Undefined where the ground under it will do, or nothing better is near. */
function betterPlaceToLand(context: Context, member: Member, isClear: (path: Vec3[]) => boolean): Vec3 | undefined {
  const { here, isBarredHere, isLegal, isWithinReach } = surveyFor(context, member, isClear);
  const parked = parkedFor(member, parkedDrones(context));
  const isRoomy = (place: Vec3) =>
    parked.every(
      ({ at, accuracyM }) =>
        groundDistance(place, at) >=
        landingRoomM(presentErrorM(member.job.site, member.track.errors.accuracyM, accuracyM)),
    );
  const mustMove = isBarredHere || !isRoomy(here);
  const hereDeg = slopeDeg(member, here);
  if (!mustMove && hereDeg <= LIMITS.steepDeg) return undefined;

  const within = (furthestM: number) =>
    placesAround(here, member.has('voltage-collapsed') ? Math.min(furthestM, FURTHEST_M.failing) : furthestM);
  const isOpen = (place: Vec3) => isRoomy(place) && isLegal(place) && isWithinReach(place);
  const near = within(FURTHEST_M.flatter).map((place) => ({ place, deg: slopeDeg(member, place) }));
  // All that is gentle is as good, so the nearest of that comes first.
  const flatter = near
    .filter(({ deg }) => deg <= Math.max(LIMITS.steepDeg, hereDeg - FLATTER_DEG))
    .sort((a, b) => Math.max(a.deg, LIMITS.steepDeg) - Math.max(b.deg, LIMITS.steepDeg))
    .map(({ place }) => place);
  return flatter.find(isOpen) ?? (mustMove ? within(FURTHEST_M.landing).find(isOpen) : undefined);
}

/** Under its pad's height an autopilot lands slowly all the way, which a failing pack may not last. */
function lowerPlaceToLandFrom(member: Member): Vec3 | undefined {
  const { ground, pad, flyer } = member.course;
  const fix = member.track.report!;
  const here = restingPlace(fix, flyer.airframe);
  const z = ground.highestNear(here, THERE_M) + safeHeightM(member, here) + member.track.errors.driftM;
  const isWorthIt = member.has('voltage-collapsed') && Math.min(fix.at.z, pad.z + SLOW_LANDING_M) - z > SLOW_LANDING_M;
  return isWorthIt && !ground.isLevel ? atHeight(here, z) : undefined;
}

const detours = new WeakMap<Member, { place: Vec3 | undefined; untilMs: number; descends?: true }>();

/** The place that a drone which must land should fly to first. It is chosen once, and given up if it takes too long. */
export function detourToLand(context: Context, member: Member, isClear: (path: Vec3[]) => boolean): Vec3 | undefined {
  const { track, sortie } = member;
  const { at } = track.report!;
  if (!member.manoeuvrable) return undefined;
  if (!detours.has(member)) {
    const place = betterPlaceToLand(context, member, isClear);
    const takesS = place ? (2 * groundLength([at, place])) / sortie.drone.airframe.cruiseMps + DETOUR_SLACK_S : 0;
    detours.set(member, { place, untilMs: context.now() + 1000 * takesS });
  }
  const { place, untilMs, descends } = detours.get(member)!;
  if (descends) return place && at.z > place.z + THERE_M && context.now() <= untilMs ? place : undefined;
  const isThere = !place || (groundDistance(at, place) <= THERE_M + slackM(track.errors.accuracyM) && track.isAtRest);
  if (!isThere && context.now() <= untilMs) return place;
  const lower = lowerPlaceToLandFrom(member);
  const takesS = lower ? (at.z - lower.z) / sortie.drone.airframe.descentMps + DETOUR_SLACK_S : 0;
  detours.set(member, { place: lower, untilMs: context.now() + 1000 * takesS, descends: true });
  return lower;
}

/** The need to land has passed, so a later one chooses afresh. */
export function forgetDetour(member: Member): void {
  detours.delete(member);
}
