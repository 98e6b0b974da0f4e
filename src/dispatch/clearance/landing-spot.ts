// Where a drone lands when its pad stays taken or blocked. A few metres from its pad is better than wherever its
// battery runs out.
import { atHeight, groundDistance, type Vec3 } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { batteryLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { airspace } from './airspace.js';
import { applicantFor, clearanceM } from './clearances.js';
import { rule, waitingWillNotClear } from './interlock.js';
import { parkedDrones } from './landing.js';
import { nearsZone } from './zones.js';

/** The nearest first. Each is near enough to count as home. */
const OFFSETS_M = Array.from({ length: 15 }, (_, index) => 0.5 + index / 4);
const BEARINGS = Array.from({ length: 16 }, (_, index) => (index * Math.PI) / 8);
/** From a parked drone, and from the pad of one that is still to land. */
const ROOM_M = 2.1;
/** Over the clearance, for the error of a hover. */
const SPARE_M = 0.25;

/** It has waited for as long as a person needs to clear its pad, or for as long as it can. */
export function isTiredOfWaiting(member: Member, nowMs: number): boolean {
  const waitedMs = Math.max(member.spells.lastedMs('pad-taken'), member.spells.lastedMs('blocked'));
  if (member.flight.aim !== 'home' || waitedMs < LIMITS.blockedMs) return false;
  return waitedMs > LIMITS.padPatienceMs || (batteryLeftS(member, nowMs) ?? Infinity) <= 0;
}

/** The nearest place to its pad that is free, with clear air above it. Undefined where there is none. */
export function landingSpot(context: Context, member: Member): Vec3 | undefined {
  const { pad, touchdown, ground } = member.course;
  const nowMs = context.now();
  const occupants = airspace(context);
  const parked = parkedDrones(context, member).map(({ at }) => at);
  const spoken = [...context.members.values()].flatMap((other) => (other === member ? [] : other.course.touchdown));
  const isClearAbove = (spot: Vec3) => {
    const column = [atHeight(spot, spot.z + LIMITS.lowestRefugeM), spot];
    const applicant = { ...applicantFor(member, column, nowMs), heeds: 'sure' as const, airborne: false };
    return !waitingWillNotClear(rule(occupants, applicant, clearanceM(context) + SPARE_M, nowMs));
  };
  const isRoomy = (spot: Vec3) => [...parked, ...spoken].every((other) => groundDistance(spot, other) >= ROOM_M);
  const nears = nearsZone(context, member);
  const beside = OFFSETS_M.flatMap((offsetM) =>
    BEARINGS.map((it) =>
      ground.under({ ...pad, x: pad.x + offsetM * Math.sin(it), y: pad.y + offsetM * Math.cos(it) }),
    ),
  );
  if (member.spells.lastedMs('pad-taken') < 0 && isClearAbove(touchdown)) return touchdown;
  return beside.find((spot) => isRoomy(spot) && !nears([pad, spot]) && isClearAbove(spot));
}
