// Turns a pause, or the aim of coming home, into what it means for a drone in its present state.
import { flightCost } from '../../performance/energy.js';
import { restingPlace } from '../../separation/reach.js';
import { atHeight } from '../../site/geometry.js';
import { nearsGround } from '../clearance/terrain.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isOnPad } from './conduct.js';
import type { Member } from './member.js';

export function pursueAim(context: Context, member: Member): void {
  const { sysid, state } = member;
  if (isOnPad(state) && !context.isRecording()) return context.decide({ type: 'stood-down', sysid });
  if (state.is === 'en-route' && (state.flight.paused || shouldTurnRound(member)) && isStoppable(member)) {
    context.decide({ type: 'stop', sysid });
  }
}

/** Near the ground it is safer to let a take-off or a landing finish. */
export function isStoppable(member: Member): boolean {
  const { manoeuvrable, track, course } = member;
  if (!manoeuvrable || track.last!.heightM <= LIMITS.stoppableAboveM) return false;
  // It stops climbing long before it has braked, which on a steep hill leaves it too low.
  const { at } = track.last!;
  return !nearsGround(member, [at, atHeight(restingPlace(track.last!, course.flyer.airframe), at.z)]);
}

/** It is wanted home, and has so much of its way out left that a new route is quicker. */
export function shouldTurnRound(member: Member): boolean {
  const { flight, course, track } = member;
  if (flight.aim !== 'home' || flight.noRoute) return false;
  if (course.legs[flight.leg]!.kind !== 'outbound' || !track.report) return false;
  return flightCost(member.legFrom(track.report.at), course.flyer.airframe).timeS > LIMITS.turnRoundAboveS;
}
