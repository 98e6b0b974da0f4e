import { build, common } from '../codec.js';
import { TIMING } from '../timing.js';
import type { MissionItem } from '../types.js';
import { autopilotOf, type Context, type Exchange, type Step } from './exchange.js';
import {
  freshPatience,
  itemMessage,
  LIST,
  replyOf,
  RESULT,
  retry,
  stalled,
  type List,
  type Patience,
  type TransferFailure,
} from './mission-protocol.js';

type State =
  | { kind: 'announcing'; patience: Patience }
  | { kind: 'sending'; patience: Patience; seq: number; highestSent: number; requests: number };

/** `written` is no proof: only a read-back is. After `interrupted`, starting over may well work. */
export type WriteResult = { kind: 'written' } | { kind: 'interrupted' } | TransferFailure;

type WriteStep = Step<State, WriteResult>;

const done = (result: WriteResult): WriteStep => ({ kind: 'done', result });

export function writeMission(
  sysid: number,
  items: readonly MissionItem[],
  list: List = 'mission',
): Exchange<State, WriteResult> {
  // Built first, so that a bad item is refused before the mission on board is touched.
  const messages = items.map((item, seq) => itemMessage(sysid, item, seq, list));
  const count = build(common.MissionCount, { ...autopilotOf(sysid), count: items.length, missionType: LIST[list] });
  const last = items.length - 1;
  const hasSentAll = (state: State): boolean => (state.kind === 'sending' ? state.highestSent : -1) === last;

  function onRequest(state: State, seq: number, context: Context): WriteStep | undefined {
    // Any but the first item is still being asked for by an earlier, abandoned upload.
    if (seq > last || (state.kind === 'announcing' && seq > 0)) return undefined;
    const before = state.kind === 'sending' ? state : { seq: -1, highestSent: -1, requests: 0 };
    if (before.requests > items.length * TIMING.mission.maxRequestsPerItem) return done({ kind: 'interrupted' });
    const patience =
      seq === before.seq ? { ...state.patience, tries: state.patience.tries + 1 } : freshPatience(context);
    const highestSent = Math.max(before.highestSent, seq);
    return {
      kind: 'wait',
      state: { kind: 'sending', patience, seq, highestSent, requests: before.requests + 1 },
      send: [messages[seq]!],
      timeoutMs: context.timeoutMs,
      measured: seq === before.seq + 1 && seq > before.highestSent && state.patience.tries === 1,
    };
  }

  function onAck(state: State, result: number): WriteStep | undefined {
    switch (result) {
      case RESULT.INVALID_SEQUENCE:
        // A repeated item. The upload goes on.
        return undefined;
      case RESULT.ACCEPTED:
        return hasSentAll(state) ? done({ kind: 'written' }) : undefined;
      case RESULT.ERROR:
        // What ArduPilot says to an item once the upload is over, so also what follows a lost acknowledgement.
        if (state.kind === 'announcing') return undefined;
        return done({ kind: hasSentAll(state) ? 'written' : 'interrupted' });
      case RESULT.OPERATION_CANCELLED:
        return state.kind === 'sending' ? done({ kind: 'interrupted' }) : undefined;
      case RESULT.DENIED:
        return { kind: 'wait', state: { ...state, patience: { ...state.patience, denied: true } } };
      default:
        return done({ kind: 'refused', result, seq: state.kind === 'sending' ? state.seq : undefined });
    }
  }

  function onTimeout(state: State, context: Context): WriteStep {
    const again = retry(state.patience, context);
    if (!again) return done(hasSentAll(state) ? { kind: 'written' } : stalled(state.patience));
    const { patience, ...timing } = again;
    if (state.kind === 'announcing') return { kind: 'wait', state: { ...state, patience }, send: [count], ...timing };
    // Either the item was lost or the request for the next one was. ArduPilot takes only the item that it is waiting
    // for, so sending both mends either loss without waiting a second for it to ask again.
    const next = Math.min(state.seq + 1, last);
    return {
      kind: 'wait',
      state: { ...state, patience, highestSent: Math.max(state.highestSent, next) },
      send: messages.slice(state.seq, next + 1),
      ...timing,
    };
  }

  return {
    start: (context) => ({
      kind: 'wait',
      state: { kind: 'announcing', patience: freshPatience(context) },
      send: [count],
      timeoutMs: context.timeoutMs,
    }),
    step(state, input, context) {
      if (input.kind === 'timeout') return onTimeout(state, context);
      const { frame } = input;
      const request =
        replyOf(frame, common.MissionRequest, context, list) ?? replyOf(frame, common.MissionRequestInt, context, list);
      if (request) return onRequest(state, request.seq, context);
      const ack = replyOf(frame, common.MissionAck, context, list);
      return ack && onAck(state, ack.type);
    },
  };
}
