// Turns a pause, or the aim of coming home, into what it means for a drone in its present state.
import { flightCost } from '../../performance/energy.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isOnPad } from './conduct.js';
import type { Member } from './member.js';

export function pursueAim(context: Context, member: Member): void {
  const { sysid, state } = member;
  if (isOnPad(state) && !context.isRecording()) return context.decide({ type: 'stood-down', sysid });
  if (state.is === 'en-route' && isStoppable(member) && (state.flight.paused || shouldTurnRound(member))) {
    context.decide({ type: 'stop', sysid });
  }
}

/** Near the ground it is safer to let a take-off or a landing finish. */
export function isStoppable({ manoeuvrable, track }: Member): boolean {
  return manoeuvrable && track.last!.heightM > LIMITS.stoppableAboveM;
}

/** It is wanted home, and has so much of its way out left that a new route is quicker. */
export function shouldTurnRound(member: Member): boolean {
  const { flight, course, track } = member;
  if (flight.aim !== 'home' || flight.noRoute) return false;
  if (course.legs[flight.leg]!.kind !== 'outbound' || !track.report) return false;
  return flightCost(member.legFrom(track.report.at), course.flyer.airframe).timeS > LIMITS.turnRoundAboveS;
}
