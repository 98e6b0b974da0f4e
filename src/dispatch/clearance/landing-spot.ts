// Where a drone lands when its pad stays taken or blocked. A few metres from its pad is better than wherever its
// battery runs out.
import { atHeight, groundDistance, type Vec3 } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { batteryLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { homeWithinM } from '../vehicle/uncertainty.js';
import { airspace } from './airspace.js';
import { applicantFor, clearanceM } from './clearances.js';
import { rule, waitingWillNotClear } from './interlock.js';
import { landingRoomM, parkedDrones, parkedFor, presentErrorM } from './parked.js';
import { slopeDeg } from './terrain.js';
import { nearsZone } from './zones.js';

/** As shares of the furthest that still counts as home, less what a landing misses by. The nearest comes first. */
const OFFSETS = Array.from({ length: 15 }, (_, index) => (2 + index) / 16);
const MISS_M = 1;
const BEARINGS = Array.from({ length: 16 }, (_, index) => (index * Math.PI) / 8);
/** Over the room that a landing needs from a parked drone, or from the pad of one that is still to land. */
const MORE_ROOM_M = 0.6;
/** Slopes that differ by less than this are as good as each other. */
const SAME_SLOPE_DEG = 3;
/** Over the clearance, for the error of a hover. */
const SPARE_M = 0.25;

/** It has waited for as long as a person needs to clear its pad, or for as long as it can. */
export function isTiredOfWaiting(member: Member, nowMs: number): boolean {
  if (member.spells.lastedMs('pad-crowded') >= 0) return true;
  const waitedMs = Math.max(member.spells.lastedMs('pad-taken'), member.spells.lastedMs('blocked'));
  if (member.flight.aim !== 'home' || waitedMs < LIMITS.blockedMs) return false;
  return waitedMs > LIMITS.padPatienceMs || (batteryLeftS(member, nowMs) ?? Infinity) <= 0;
}

/** The nearest place to its pad that is free and not steep, with clear air above it. Undefined where there is none. */
export function landingSpot(context: Context, member: Member): Vec3 | undefined {
  const { pad, touchdown, ground } = member.course;
  const nowMs = context.now();
  const occupants = airspace(context);
  const { accuracyM } = member.track.errors;
  const spoken = [...context.members.values()].flatMap((other) =>
    other === member ? [] : { at: other.course.touchdown, accuracyM: other.track.errors.accuracyM },
  );
  const others = [...parkedFor(member, parkedDrones(context)), ...spoken].map((other) => ({
    at: other.at,
    roomM: landingRoomM(presentErrorM(member.job.site, accuracyM, other.accuracyM)) + MORE_ROOM_M,
  }));
  const isClearAbove = (spot: Vec3) => {
    const column = [atHeight(spot, spot.z + LIMITS.lowestRefugeM), spot];
    const applicant = { ...applicantFor(member, column, nowMs), heeds: 'sure' as const, airborne: false };
    return !waitingWillNotClear(rule(occupants, applicant, clearanceM(context) + SPARE_M, nowMs));
  };
  if (member.spells.lastedMs('pad-taken') < 0 && isClearAbove(touchdown)) return touchdown;

  const nears = nearsZone(context, member);
  const furthestM = homeWithinM(accuracyM) - MISS_M;
  const spots = OFFSETS.flatMap((share) =>
    BEARINGS.map((it) => {
      const at = ground.under({
        ...pad,
        x: pad.x + share * furthestM * Math.sin(it),
        y: pad.y + share * furthestM * Math.cos(it),
      });
      const lacksM = Math.max(0, ...others.map((other) => other.roomM - groundDistance(at, other.at)));
      return { at, lacksM, steepness: Math.ceil(Math.max(0, slopeDeg(member, at) - LIMITS.steepDeg) / SAME_SLOPE_DEG) };
    }),
  );
  // Where only its accuracy is at fault, no wait will make room, so it takes the most that there is.
  const isCrowded = member.spells.lastedMs('pad-crowded') >= 0;
  return spots
    .filter(({ lacksM }) => lacksM === 0 || isCrowded)
    .sort((a, b) => a.lacksM - b.lacksM || a.steepness - b.steepness)
    .find(({ at }) => ground.isKnownAt(at) && !nears([pad, at]) && isClearAbove(at))?.at;
}
