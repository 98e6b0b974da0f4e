// A leg is cleared whole, so one long way home can hold up several others. The plan allowed for that at the speeds that
// it expected, but wind, reliefs and early leavers make another queue. It is flown on paper while there is still time.
import { queuingS, type Queuer } from '../../planning/scheduling/queuing.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isHolding, isHomebound, isOurs } from '../vehicle/conduct.js';
import { spareS, timeLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { ownPerformance } from '../wind/own-wind.js';
import { clearanceM } from './clearances.js';

/** A leg that is being flown was asked for before any other. */
const CLEARED_S = -1;

/** A real queue is slower than one on paper: each drone settles, and its pad is free only once it has disarmed. */
const QUEUE_SLOWNESS = 1.25;

interface Turn extends Queuer {
  member: Member;
  asksInS: number;
}

function turnOf(member: Member, nowMs: number): Turn | [] {
  const { sysid, state, flight, course, track } = member;
  if (!isOurs(state) || !track.report || !flight.onBoard) return [];
  const isFlying = state.is === 'en-route';
  const stays = isHolding(state) && flight.aim !== 'home';
  const asksInS = isFlying ? CLEARED_S : stays ? Math.max(0, timeLeftS(member, nowMs)) : 0;
  if (asksInS > LIMITS.queueHorizonS) return [];
  const later = isHomebound(state) || isHolding(state) ? course.legs.slice(flight.leg + 1) : [];
  const present = isHolding(state) ? course.legs[flight.leg]!.points : member.legFrom(track.report.at);
  const aircraft = { sysid, performance: ownPerformance(member) };
  return { member, aircraft, homebound: [present, ...later.map(({ points }) => points)], asksInS };
}

/** Has each drone that would queue past its reserve leave that much sooner. Asked again and again, it settles. */
export function forecastQueues(context: Context): void {
  const nowMs = context.now();
  const turns = [...context.members.values()].flatMap((member) => turnOf(member, nowMs));
  if (turns.length < 2 || !turns.some(({ asksInS }) => asksInS > 0)) return;
  const waitsS = queuingS(
    turns,
    turns.map(({ asksInS }) => asksInS),
    clearanceM(context),
  );
  for (const [index, { member, asksInS }] of turns.entries()) {
    const waitS = waitsS[index]! * QUEUE_SLOWNESS;
    // It then asks when it has just the charge for that wait.
    if (asksInS > 0 && asksInS + waitS > (spareS(member, nowMs) ?? Infinity)) {
      member.forecastWaitS = Math.max(member.forecastWaitS, waitS + LIMITS.turnOverS);
    }
  }
}
