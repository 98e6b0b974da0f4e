// The ways in which a drone leaves our hands.
import type { Context } from '../context.js';
import { isOnPad } from './conduct.js';
import type { Member } from './member.js';
import type { Order, TakeoverCause } from './state.js';

export function handOver(context: Context, member: Member, cause: TakeoverCause, reason: string): void {
  const { sysid, state } = member;
  if (state.is === 'traffic') return;
  if (isOnPad(state)) return dropOut(context, member, reason);
  context.decide({ type: 'taken-over', sysid, cause, reason });
  const message = `${context.roster.label(sysid)} was taken over: ${reason}. It gets no commands until you resume or recall it by its id.`;
  context.announce('taken-over', 'alert', message, { sysid, data: { cause } });
}

/** For a drone that is known to be on the ground. What the others do next is decided here too. */
export function dropOut(context: Context, { sysid }: Member, reason: string): void {
  const { decide, announce, roster, settings } = context;
  decide({ type: 'dropped-out', sysid });
  announce('dropped-out', 'alert', `${roster.label(sysid)} will not launch: ${reason.replace(/\.$/, '')}.`, { sysid });
  const { recalled, hold, anyArmed } = context.swarm;
  if (recalled || hold.fromMs !== null) return;
  if (settings.flight.onDropout === 'recall') {
    recallAll(context, 'A drone dropped out before the line was covered');
  } else if (!anyArmed) {
    // With everyone still on the ground, a whole new plan is better than a patched one.
    for (const other of [...context.members.keys()]) decide({ type: 'stood-down', sysid: other });
  }
}

export function recallAll(context: Context, why: string): void {
  const { recalled, anyArmed } = context.swarm;
  if (recalled && ![...context.members.values()].some(({ flight }) => flight.paused)) return;
  context.decide({ type: 'swarm-recalled' });
  context.announce('recalled', 'info', `${why}: ${anyArmed ? 'the swarm is coming home' : 'nothing will launch'}.`);
}

/** For a drone in an RTL that we ordered, which has turned out to pass too low. */
export function routeHomeInstead({ decide, announce, roster }: Context, { sysid, helm }: Member): void {
  helm!.takeBack();
  decide({ type: 'taken-back', sysid });
  decide({ type: 'aimed', sysid, aim: 'home', cause: 'fault' });
  announce('recalled', 'warning', `${roster.label(sysid)} is taken out of RTL, and recalled by a route.`, { sysid });
}

/** Leaves the drone to its autopilot's own RTL or landing. */
export function leaveToAutopilot(context: Context, member: Member, order: Order, reason: string, caution = ''): void {
  const { sysid } = member;
  member.helm?.takeBack();
  context.decide({ type: 'ordered', sysid, order, reason });
  const what = order === 'land' ? 'land where it is' : 'return by RTL';
  const message = `${reason}: ${context.roster.label(sysid)} is told to ${what}.${caution}`;
  context.announce('separation', 'warning', message, { sysid, data: { order } });
}
