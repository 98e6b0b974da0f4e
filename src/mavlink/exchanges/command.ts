import { build, common, decode } from '../codec.js';
import { TIMING } from '../timing.js';
import type { CommandOutcome, CommandRequest } from '../types.js';
import { autopilotOf, isAddressedTo, type Context, type Exchange, type Step } from './exchange.js';

interface State {
  kind: 'sent' | 'in-progress';
  attempts: number;
}

type CommandStep = Step<State, CommandOutcome>;

const IN_PROGRESS: number = common.MavResult.IN_PROGRESS;

export function sendCommand(request: CommandRequest): Exchange<State, CommandOutcome> {
  const { sysid, command, params = [], guard, attempts: maxAttempts = TIMING.command.attempts } = request;
  const { minTimeoutMs, guardPollMs, guardPatienceMs, inProgressMs } = TIMING.command;
  // An eighth parameter becomes a field that the builder refuses.
  const fields = Object.fromEntries(params.map((value, index) => [`param${index + 1}`, value]));

  const attempt = (earlier: number, context: Context): CommandStep => ({
    kind: 'wait',
    state: { kind: 'sent', attempts: earlier + 1 },
    send: [
      build(common.CommandLong, { ...autopilotOf(sysid), ...fields, command, confirmation: Math.min(earlier, 255) }),
    ],
    timeoutMs: Math.max(minTimeoutMs, context.timeoutMs),
    tryAnotherLink: earlier > 0,
  });

  function onTimeout(state: State, context: Context): CommandStep {
    const { attempts } = state;
    const unanswered: CommandStep = { kind: 'done', result: { kind: 'unanswered', attempts } };
    if (state.kind === 'in-progress' || attempts >= maxAttempts) return unanswered;
    switch (guard?.(context.lastSentMs) ?? 'retry') {
      case 'retry':
        return attempt(attempts, context);
      case 'stop':
        return { kind: 'done', result: { kind: 'stopped', attempts } };
      case 'wait':
        if (context.nowMs - context.lastSentMs >= guardPatienceMs) return unanswered;
        return { kind: 'wait', state, timeoutMs: guardPollMs };
    }
  }

  return {
    start: (context) => attempt(0, context),
    step(state, input, context) {
      if (input.kind === 'timeout') return onTimeout(state, context);
      const ack = decode(input.frame, common.CommandAck);
      if (ack?.command !== command || !isAddressedTo(context.us, ack)) return undefined;
      const { attempts } = state;
      const measured = state.kind === 'sent' && attempts === 1;
      if (ack.result === IN_PROGRESS) {
        return { kind: 'wait', state: { kind: 'in-progress', attempts }, timeoutMs: inProgressMs, measured };
      }
      return { kind: 'done', result: { kind: 'acknowledged', result: ack.result, attempts }, measured };
    },
  };
}
