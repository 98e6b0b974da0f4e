// What stands between a drone and its pad: the queue for it, and anything parked on it.
import { groundDistance, pathDistance } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { apartM } from '../job.js';
import { LIMITS } from '../limits.js';
import { isStoppable } from '../vehicle/aim.js';
import { isOurs } from '../vehicle/conduct.js';
import { homeLeftS, spareS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { outgrowsPlan } from '../vehicle/uncertainty.js';
import { landingRoomM, parkedDrones, parkedFor, presentErrorM } from './parked.js';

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

/** Holds a drone short of a pad on which another has been put down, or that its worsened accuracy could miss. */
export function guardPad(context: Context, member: Member): void {
  const { sysid, spells } = member;
  const squatter = squatterOn(context, member);
  const takenMs = spells.note('pad-taken', squatter !== undefined);
  spells.note('pad-crowded', squatter?.isAsPlanned ?? false);
  if (!squatter) return;
  if (member.state.is === 'en-route' && isStoppable(member)) context.decide({ type: 'stop', sysid });
  if (takenMs > 0) return;
  const label = context.roster.label(squatter.sysid);
  const message = squatter.isAsPlanned
    ? `${label} stands too near the pad of drone ${sysid} for the accuracy that they now report. Keep clear of the pads: drone ${sysid} lands where there is most room beside its own.`
    : `${label} stands on the pad of drone ${sysid}. Move it while it is switched on. Otherwise drone ${sysid} waits up to ${LIMITS.padPatienceMs / 60_000} min, and then lands beside its pad if there is room.`;
  context.announce('separation', 'alert', message, { sysid });
}

/** Whoever stands too near where a drone is about to land. It `isAsPlanned` where only worsened accuracy makes it so. */
export function squatterOn(context: Context, member: Member): { sysid: number; isAsPlanned: boolean } | undefined {
  const { course, state, track, spells, job } = member;
  const { touchdown } = course;
  const isLanding = isOurs(state) && state.flight.aim === 'home' && state.flight.leg === course.legs.length - 1;
  if (!isLanding || !track.report || groundDistance(track.report.at, touchdown) > LIMITS.padWatchM) return undefined;
  // One that stands at the edge must not come and go with the error of its GPS.
  const edgeM = spells.lastedMs('pad-taken') < 0 ? 0 : PAD_WANDER_M;
  let crowder: number | undefined;
  for (const { sysid, at, accuracyM, plannedPad } of parkedFor(member, parkedDrones(context))) {
    const errorM = presentErrorM(job.site, track.errors.accuracyM, accuracyM);
    const gapM = groundDistance(at, touchdown) - edgeM;
    const plannedM = landingRoomM(Math.min(errorM, job.site.positionErrorM ?? 0));
    // Pads that were this close when the operator said yes are the operator's choice.
    const isChosen = plannedPad && groundDistance(plannedPad, touchdown) - edgeM < plannedM;
    if (gapM < plannedM && !isChosen) return { sysid, isAsPlanned: false };
    // A spot beside its pad was the roomiest that there was.
    const isBeside = state.flight.sortie.drone.takeoffPad !== undefined;
    if (!isBeside && outgrowsPlan(job.site, errorM) && gapM < landingRoomM(errorM)) crowder ??= sysid;
  }
  return crowder === undefined ? undefined : { sysid: crowder, isAsPlanned: true };
}
