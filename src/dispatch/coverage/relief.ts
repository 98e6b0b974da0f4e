// When a drone on station needs its relief, and when it may leave.
import { flightCost } from '../../performance/energy.js';
import { performanceOf } from '../../performance/types.js';
import type { Drone } from '../../planning/types.js';
import { atHeight, groundDistance } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isAloft, isHolding } from '../vehicle/conduct.js';
import { slotLeftS, timeLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { darkWithM, isServing } from './cover.js';

/** The drone whose relief must be sent now, if each is to arrive before its drone has to leave. */
export function nextToRelieve(
  context: Context,
  rested: Member[],
  spares: Drone[],
  holdLeftS: number,
): Member | undefined {
  const due = rested
    .filter(({ state }) => state.is === 'on-station')
    .map((member) => ({ member, leftS: timeLeftS(member, context.now()) }))
    .filter(({ leftS }) => leftS < holdLeftS)
    .sort((a, b) => a.leftS - b.leftS);
  if (due.length === 0) return undefined;

  const { ground } = due[0]!.member.course;
  const pads = spares.map((drone) => ({ drone, pad: ground.under(context.line.frame.toLocal(drone.position)) }));
  const reliefFlightS = ({ course, sortie }: Member) => {
    const station = course.station!;
    const own = { drone: sortie.drone, pad: course.pad };
    const { drone, pad } = pads.reduce(
      (best, next) => (groundDistance(next.pad, station) < groundDistance(best.pad, station) ? next : best),
      pads[0] ?? own,
    );
    const turn = atHeight(pad, Math.max(station.z, pad.z + drone.altitudeM));
    return flightCost([pad, turn, station], performanceOf(drone.airframe, course.site, context.line.frame)).timeS;
  };
  const queued = rested.filter(({ state }) => !isAloft(state)).length;
  // Reliefs leave in turn, so the first is due as soon as any later one would otherwise be late.
  const anyLate = due.some(({ member, leftS }, place) => {
    const turnS = (queued + Math.min(place, spares.length)) * LIMITS.reliefSpacingS;
    return leftS < LIMITS.reliefLeadS + turnS + LIMITS.reliefSlowness * reliefFlightS(member);
  });
  return anyLate ? due[0]!.member : undefined;
}

export function sendHomeWhoIsDone(context: Context): void {
  const members = [...context.members.values()];
  for (const member of members) {
    const { sysid, state, flight, track } = member;
    if (!isHolding(state) || !track.reported || flight.aim === 'home' || flight.paused) continue;
    const cause = reasonToLeave(context, member, members);
    if (!cause) continue;
    context.decide({ type: 'aimed', sysid, aim: 'home', cause });
    const why = cause === 'relief' ? 'has been relieved' : 'has come to the end of its time on station';
    context.announce('relief', 'info', `${context.roster.label(sysid)} ${why}.`, { sysid });
  }
}

function reasonToLeave(context: Context, member: Member, members: Member[]): 'relief' | 'time-up' | undefined {
  const slotOver = slotLeftS(member, context.now()) <= 0;
  if (member.flight.aim === 'serve') return slotOver ? 'time-up' : undefined;
  const others = members.filter((other) => other !== member && isServing(context, other));
  const neededBeside = (those: Member[]) => darkWithM(context, those) > darkWithM(context, [...those, member]) + 0.01;
  if (!neededBeside(others.filter(({ state, track }) => state.is === 'on-station' && track.reported))) return 'relief';
  // With its relief on the way, it stays past its slot for as long as its battery allows.
  const reliefComing = !neededBeside(others) && member.track.chargeFraction !== undefined;
  return slotOver && !reliefComing ? 'time-up' : undefined;
}
