// What the operator can tell a deployment. Without a sysid an order is for every drone that is still ours.
import { HoverlineError } from '../errors.js';
import { describeLowPoint, lowReturnOf, type LowPoint } from './clearance/terrain.js';
import type { Context } from './context.js';
import { LIMITS } from './limits.js';
import type { OrderResult } from './types.js';
import { CONDUCT, ifUnheardOf, isAloft, isOnPad, isOurs } from './vehicle/conduct.js';
import { leaveToAutopilot, recallAll } from './vehicle/handover.js';
import type { Member } from './vehicle/member.js';
import type { Order } from './vehicle/state.js';

export function pause(context: Context, sysid?: number): OrderResult[] {
  const members = addressed(context, sysid);
  if (sysid !== undefined && isNotOurs(members[0]!)) {
    const { message } = resultOf(context, members[0]!, '');
    throw new HoverlineError('drone-taken-over', `${message} Resume it first.`);
  }
  // A pause also holds back spares, so only after a recall can there be nothing to pause.
  if (sysid !== undefined) context.decide({ type: 'paused', sysid, paused: true });
  else if (!context.swarm.recalled || !members.every(isNotOurs)) context.decide({ type: 'swarm-paused', paused: true });
  const note = 'A drone that is stopped on its way is brought home for its battery only while this station hears it.';
  return told(
    context,
    'paused',
    members.map((it) => (fliesOn(it) ? tooLate(context, it) : resultOf(context, it, 'is paused'))),
    sysid,
    `is paused. ${note}`,
  );
}

export function resume(context: Context, sysid?: number): OrderResult[] {
  const members = addressed(context, sysid);
  const wasPaused = context.swarm.paused;
  if (sysid !== undefined) takeBack(context, members[0]!);
  context.decide(
    sysid === undefined ? { type: 'swarm-paused', paused: false } : { type: 'paused', sysid, paused: false },
  );
  if (sysid !== undefined && wasPaused && !context.swarm.paused)
    context.announce('unpaused', 'info', 'No drone is paused now, so the swarm goes on.');
  return told(
    context,
    'unpaused',
    members.map((it) => resultOf(context, it, 'goes on')),
    sysid,
    'goes on.',
  );
}

export function recall(context: Context, sysid?: number): OrderResult[] {
  const members = addressed(context, sysid);
  if (sysid !== undefined) takeBack(context, members[0]!);
  const results = members.map((it) => resultOf(context, it, isOnPad(it.state) ? 'stays on its pad' : 'is recalled'));
  if (sysid === undefined) recallAll(context, 'Recalled');
  // Left as a spare, it would be launched again at once to the place that it has just given up.
  else if (isOnPad(members[0]!.state)) context.decide({ type: 'dropped-out', sysid });
  else context.decide({ type: 'aimed', sysid, aim: 'home', cause: 'operator' });
  return told(context, 'recalled', results, sysid, sysid === undefined ? undefined : 'is recalled.');
}

/** The operator insists, so no clearance is asked for. Only an RTL that would meet the ground is not ordered. */
export function handToAutopilot(context: Context, order: Order, sysid?: number): OrderResult[] {
  const members = addressed(context, sysid);
  if (sysid !== undefined && isOnPad(members[0]!.state)) return recall(context, sysid);
  context.decide(
    sysid === undefined ? { type: 'swarm-recalled' } : { type: 'aimed', sysid, aim: 'home', cause: 'operator' },
  );
  const results = members.map((member): OrderResult => {
    const { state } = member;
    const label = context.roster.label(member.sysid);
    const done = (what: string): OrderResult => ({
      sysid: member.sysid,
      outcome: 'done',
      message: `${label} ${what}.`,
    });
    if (isOnPad(state) || state.is === 'aborting') return resultOf(context, member, 'stays on its pad');
    const isLanding = state.is === 'ordered' && state.order === 'land' && !state.before;
    if (sysid === undefined && isLanding) return done('is landing already');
    if (state.is === 'falling' || (sysid === undefined && state.is === 'traffic')) return resultOf(context, member, '');
    if (order === 'straight-home' && member.has('no-position')) {
      const message = `${label} has no position, so it cannot return. It is left to its autopilot or its pilot.`;
      return { sysid: member.sysid, outcome: 'left-to-pilot', message };
    }
    const low = order === 'straight-home' ? lowReturnOf(member) : undefined;
    // No route can be planned over unknown ground either, so there the operator's word stands.
    if (low && !Number.isNaN(low.heightM)) return recallInstead(context, member, low);
    const caution = low ? ', and passes over ground that the terrain does not hold' : '';
    leaveToAutopilot(context, member, order, 'By your order', ` This gives up separation${caution}.`);
    if (hears(member)) return done(order === 'land' ? 'lands where it is' : 'returns by RTL');
    const fate = member.helm?.sendsBlind(order)
      ? 'The order was sent, and may not have reached it.'
      : `The order could cancel a failsafe, so it is sent only if the drone is heard in the next ${LIMITS.orderMs / 1000} s.`;
    return { sysid: member.sysid, outcome: 'not-heard', message: `${label} ${whyUnreached(member)}. ${fate}` };
  });
  return told(context, 'recalled', results, sysid, undefined);
}

/** It is aimed home already. */
function recallInstead(context: Context, member: Member, low: LowPoint): OrderResult {
  const { sysid } = member;
  if (canBeTakenBack(member)) takeBack(context, member);
  const why = `${context.roster.label(sysid)} is not told to RTL, which would ${describeLowPoint(low, member.route[0]!)}.`;
  const result = resultOf(context, member, 'is recalled by a route instead');
  const message = `${why} ${result.message}`;
  if (result.outcome === 'done') context.announce('recalled', 'warning', message, { sysid });
  return { ...result, message };
}

export function release(context: Context, sysid: number): void {
  const label = context.roster.label(sysid);
  if (!context.roster.entry(sysid)) {
    throw new HoverlineError('unknown-drone', `${label} is not in the fleet table, so it cannot be a spare.`);
  }
  if (context.members.has(sysid)) {
    throw new HoverlineError('drone-in-flight', `${label} has not been seen to land. Release it once it has.`);
  }
  context.decide({ type: 'released', sysid });
  context.announce('released', 'info', `${label} is a spare and may launch once it is ready. Stand clear.`, { sysid });
}

const isNotOurs = ({ state }: Member): boolean => CONDUCT[state.is].group === 'not-ours';

/** Where it would stop is not known, so it is not stopped. */
const fliesOn = (member: Member): boolean => member.state.is === 'en-route' && member.commandable && member.has('late');

function tooLate({ roster }: Context, { sysid }: Member): OrderResult {
  const message = `${roster.label(sysid)} is heard too late to be stopped, so it flies to the end of its leg and waits there.`;
  return { sysid, outcome: 'not-heard', message };
}

function hears(member: Member): boolean {
  return isOnPad(member.state) || (member.track.heartbeat !== undefined && !member.track.silent && !member.has('deaf'));
}

function whyUnreached(member: Member): string {
  if (member.has('deaf')) return 'does not hear us';
  return hears(member) ? 'has no position' : 'is not heard';
}

function resultOf({ roster }: Context, member: Member, done: string): OrderResult {
  const { sysid, state } = member;
  const label = roster.label(sysid);
  if (isNotOurs(member)) {
    const why = 'reason' in state ? state.reason.replace(/^./, (first) => first.toLowerCase()) : `it is ${state.is}`;
    const message =
      state.is === 'ordered'
        ? `${label} was told to ${state.order === 'land' ? 'land' : 'return by RTL'}, and is left to its autopilot.`
        : `${label} is left to its pilot or its failsafe: ${why}.`;
    return { sysid, outcome: 'left-to-pilot', message };
  }
  if (hears(member) && (!isOurs(state) || member.track.reported))
    return { sysid, outcome: 'done', message: `${label} ${done}.` };
  const message = `${label} ${whyUnreached(member)}, so the order waits for it. ${ifUnheardOf(state)}`;
  return { sysid, outcome: 'not-heard', message };
}

/** Announces the order where it moved anyone, and each drone that it did not. */
function told(
  context: Context,
  type: 'paused' | 'unpaused' | 'recalled',
  results: OrderResult[],
  sysid: number | undefined,
  news: string | undefined,
): OrderResult[] {
  const unmoved = results.filter(({ outcome }) => outcome !== 'done');
  if (news && (sysid === undefined || unmoved.length === 0)) {
    const subject = sysid === undefined ? 'The swarm' : context.roster.label(sysid);
    context.announce(type, type === 'paused' ? 'warning' : 'info', `${subject} ${news}`, { sysid });
  }
  for (const { sysid, outcome, message } of unmoved)
    context.announce('command-failed', 'warning', message, { sysid, data: { outcome } });
  return results;
}

function canBeTakenBack(member: Member): boolean {
  const { state, track } = member;
  return !!track.heartbeat && track.seen && isAloft(state) && state.is !== 'falling' && !member.has('deaf');
}

function takeBack(context: Context, member: Member): void {
  const { sysid, helm } = member;
  if (!isNotOurs(member)) return;
  if (!canBeTakenBack(member)) {
    const message = `${context.roster.label(sysid)} cannot be taken back: it is not seen to be flying, or does not hear us. Leave it to its pilot.`;
    throw new HoverlineError('drone-not-seen', message);
  }
  helm!.takeBack();
  context.decide({ type: 'taken-back', sysid });
}

function addressed({ members, roster }: Context, sysid: number | undefined): Member[] {
  const member = sysid === undefined ? undefined : members.get(sysid);
  if (sysid === undefined || member) return member ? [member] : [...members.values()];
  throw new HoverlineError(
    'drone-not-flying',
    `${roster.label(sysid)} has no flight. See the status for those that do.`,
  );
}
