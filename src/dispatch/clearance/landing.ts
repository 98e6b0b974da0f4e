// What stands between a drone and its pad: the queue for it, and anything parked on it.
import { groundDistance, pathDistance } from '../../site/geometry.js';
import type { LatLon } from '../../site/types.js';
import type { Context } from '../context.js';
import { apartM } from '../job.js';
import { LIMITS } from '../limits.js';
import { isStoppable } from '../vehicle/aim.js';
import { isAloft, isOurs } from '../vehicle/conduct.js';
import { homeLeftS, spareS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';

/** Drones that would run low together cannot land together. Gives each the time by which it must leave earlier. */
export function budgetLandingQueues({ members, swarm, now }: Context): void {
  const clearanceM = apartM(swarm.job, 1);
  const landings = [...members.values()].flatMap((member) => {
    const hoverS = isOurs(member.state) ? spareS(member, now()) : null;
    if (hoverS === null) return [];
    const { points: path, nominalS } = member.course.legs.at(-1)!;
    const takesS = nominalS + LIMITS.turnOverS;
    const reachM = groundDistance(path[0]!, member.course.pad);
    return { member, path, reachM, takesS, downByS: hoverS + homeLeftS(member) };
  });
  landings.sort((a, b) => b.downByS - a.downByS);
  for (const [index, own] of landings.entries()) {
    const latestS = own.downByS;
    for (const later of landings.slice(0, index)) {
      const startsS = later.downByS - later.takesS;
      const gapM = groundDistance(own.member.course.pad, later.member.course.pad) - own.reachM - later.reachM;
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
  const message = `${context.roster.label(squatter)} stands on the pad of drone ${sysid}, which is held short of it where it can be. Move it while it is switched on, or give drone ${sysid} the order rtl once the pad is clear.`;
  context.announce('separation', 'alert', message, { sysid });
}

/** Whoever stands on the pad of a drone that is about to land there. */
export function squatterOn({ fleet, members, swarm, line }: Context, member: Member): number | undefined {
  const { course, state, track } = member;
  const isLanding = isOurs(state) && state.flight.aim === 'home' && state.flight.leg === course.legs.length - 1;
  if (!isLanding || !track.report || groundDistance(track.report.at, course.pad) > LIMITS.padWatchM) return undefined;
  const { sorties, spares } = swarm.plan;
  const isOnPad = (place: LatLon) => groundDistance(line.frame.toLocal(place), course.pad) < LIMITS.padRadiusM;
  // One that is switched off is where it last was, unless that was before this drone left the same pad.
  const heard = fleet.vehicles().flatMap(({ sysid, state: { position } }) => {
    const isRecent = position && position.atMs >= member.enlistedMs;
    return isRecent && position.value.altitudeM < LIMITS.stoppableAboveM ? { sysid, place: position.value } : [];
  });
  const unheard = [...swarm.drones].flatMap(([sysid, other]) =>
    other.is === 'down' && other.position && !fleet.vehicle(sysid)?.state.position
      ? { sysid, place: other.position }
      : [],
  );
  return [...heard, ...unheard].find(({ sysid, place }) => {
    const other = members.get(sysid);
    if ((other && isAloft(other.state)) || !isOnPad(place)) return false;
    // Pads that were this close when the operator said yes are the operator's choice.
    const planned = sorties.find((sortie) => sortie.sysid === sysid)?.drone ?? spares.find((it) => it.sysid === sysid);
    return !planned || !isOnPad(planned.pad);
  })?.sysid;
}
