// What stands between a drone and its pad: the queue for it, and anything parked on it.
import { groundDistance, pathDistance, type Vec3 } from '../../site/geometry.js';
import type { LatLon } from '../../site/types.js';
import type { Context } from '../context.js';
import { apartM } from '../job.js';
import { LIMITS } from '../limits.js';
import { isStoppable } from '../vehicle/aim.js';
import { isAloft, isOurs } from '../vehicle/conduct.js';
import { homeLeftS, spareS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { strangerFix } from './strangers.js';

const PAD_WANDER_M = 0.5;

/** Drones that would run low together cannot land together. Gives each the time by which it must leave earlier. */
export function budgetLandingQueues({ members, swarm, now }: Context): void {
  const clearanceM = apartM(swarm.job, 1);
  const landings = [...members.values()].flatMap((member) => {
    const hoverS = isOurs(member.state) ? spareS(member, now()) : null;
    if (hoverS === null) return [];
    const { points: path, nominalS } = member.course.legs.at(-1)!;
    const takesS = nominalS + LIMITS.turnOverS;
    const reachM = groundDistance(path[0]!, member.course.touchdown);
    return { member, path, reachM, takesS, downByS: hoverS + homeLeftS(member) };
  });
  landings.sort((a, b) => b.downByS - a.downByS);
  for (const [index, own] of landings.entries()) {
    const latestS = own.downByS;
    for (const later of landings.slice(0, index)) {
      const startsS = later.downByS - later.takesS;
      const gapM =
        groundDistance(own.member.course.touchdown, later.member.course.touchdown) - own.reachM - later.reachM;
      if (startsS < own.downByS && gapM < clearanceM && pathDistance(own.path, later.path) < clearanceM) {
        own.downByS = startsS;
      }
    }
    own.member.landingQueueS = latestS - own.downByS;
  }
}

/** Holds a drone short of a pad on which another has been put down. */
export function guardPad(context: Context, member: Member): void {
  const { sysid } = member;
  const squatter = squatterOn(context, member);
  const takenMs = member.spells.note('pad-taken', squatter !== undefined);
  if (squatter === undefined) return;
  if (member.state.is === 'en-route' && isStoppable(member)) context.decide({ type: 'stop', sysid });
  if (takenMs > 0) return;
  const message = `${context.roster.label(squatter)} stands on the pad of drone ${sysid}. Move it while it is switched on. Otherwise drone ${sysid} waits up to ${LIMITS.padPatienceMs / 60_000} min, and then lands beside its pad if there is room.`;
  context.announce('separation', 'alert', message, { sysid });
}

/** Whoever stands on the pad of a drone that is about to land there. */
export function squatterOn(context: Context, member: Member): number | undefined {
  const { course, state, track, spells } = member;
  const { touchdown } = course;
  const isLanding = isOurs(state) && state.flight.aim === 'home' && state.flight.leg === course.legs.length - 1;
  if (!isLanding || !track.report || groundDistance(track.report.at, touchdown) > LIMITS.padWatchM) return undefined;
  // One that stands at the edge must not come and go with the error of its GPS.
  const radiusM = LIMITS.padRadiusM + (spells.lastedMs('pad-taken') < 0 ? 0 : PAD_WANDER_M);
  const { sorties, spares } = context.swarm.plan;
  return parkedDrones(context, member).find(({ sysid, at }) => {
    if (groundDistance(at, touchdown) >= radiusM) return false;
    // Pads that were this close when the operator said yes are the operator's choice.
    const planned = sorties.find((sortie) => sortie.sysid === sysid)?.drone ?? spares.find((it) => it.sysid === sysid);
    return !planned || groundDistance(context.line.frame.toLocal(planned.pad), touchdown) >= radiusM;
  })?.sysid;
}

/** One that is switched off is where it last was, unless that was before `since` left the ground. */
export function parkedDrones(context: Context, since: Member): { sysid: number; at: Vec3 }[] {
  const { fleet, members, swarm, line } = context;
  const standingAt = (place: LatLon) => since.course.ground.under(line.frame.toLocal(place));
  const heard = fleet.vehicles().flatMap(({ sysid, state }) => {
    const { position, heartbeat } = state;
    const other = members.get(sysid);
    if (!position || position.atMs < since.enlistedMs || (other && isAloft(other.state))) return [];
    const isDown = heartbeat?.value.armed === false || strangerFix(context, state).heightM < LIMITS.stoppableAboveM;
    return isDown ? { sysid, at: standingAt(position.value) } : [];
  });
  const unheard = [...swarm.drones].flatMap(([sysid, other]) => {
    const isUnheard = other.is === 'down' && other.position && !fleet.vehicle(sysid)?.state.position;
    return isUnheard ? { sysid, at: standingAt(other.position!) } : [];
  });
  return [...heard, ...unheard];
}
