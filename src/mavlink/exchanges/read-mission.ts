import { build, common } from '../codec.js';
import { TIMING } from '../timing.js';
import type { Message, MissionItem } from '../types.js';
import { autopilotOf, type Context, type Exchange, type Step } from './exchange.js';
import {
  freshPatience,
  itemOf,
  LIST,
  replyOf,
  RESULT,
  retry,
  stalled,
  type List,
  type Patience,
  type TransferFailure,
} from './mission-protocol.js';

interface Reading {
  kind: 'reading';
  patience: Patience;
  items: (MissionItem | undefined)[];
  /** Asked for and not yet here. */
  asked: number[];
  /** The first that has never been asked for. */
  next: number;
}

type State = { kind: 'counting'; patience: Patience } | Reading;

export type ReadResult = { kind: 'read'; items: MissionItem[] } | TransferFailure;

type ReadStep = Step<State, ReadResult>;

/** ArduPilot keeps no state for a download and gives any item on request, so several are asked for at once. */
export function readMission(sysid: number, list: List = 'mission'): Exchange<State, ReadResult> {
  const target = { ...autopilotOf(sysid), missionType: LIST[list] };
  const listRequest = build(common.MissionRequestList, target);
  const itemRequest = (seq: number): Message => build(common.MissionRequestInt, { ...target, seq });

  function fillWindow({ items, asked, next }: Omit<Reading, 'kind' | 'patience'>, context: Context): ReadStep {
    const room = Math.min(TIMING.mission.readWindow - asked.length, items.length - next);
    const more = Array.from({ length: room }, (_, index) => next + index);
    if (asked.length + more.length === 0) {
      const result: ReadResult = { kind: 'read', items: items.filter((item) => item !== undefined) };
      return { kind: 'done', result, send: [build(common.MissionAck, { ...target, type: RESULT.ACCEPTED })] };
    }
    return {
      kind: 'wait',
      state: {
        kind: 'reading',
        patience: freshPatience(context),
        items,
        asked: [...asked, ...more],
        next: next + room,
      },
      send: more.map(itemRequest),
      timeoutMs: context.timeoutMs,
    };
  }

  function onTimeout(state: State, context: Context): ReadStep {
    const again = retry(state.patience, context);
    if (!again) return { kind: 'done', result: stalled(state.patience) };
    const { patience, ...timing } = again;
    const send = state.kind === 'counting' ? [listRequest] : state.asked.map(itemRequest);
    return { kind: 'wait', state: { ...state, patience }, send, ...timing };
  }

  return {
    start: (context) => ({
      kind: 'wait',
      state: { kind: 'counting', patience: freshPatience(context) },
      send: [listRequest],
      timeoutMs: context.timeoutMs,
    }),
    step(state, input, context) {
      if (input.kind === 'timeout') return onTimeout(state, context);
      const { frame } = input;

      // A second, different count means that the mission has changed under us.
      const count = replyOf(frame, common.MissionCount, context, list)?.count;
      if (count !== undefined && (state.kind === 'counting' || count !== state.items.length)) {
        const measured = state.kind === 'counting' && state.patience.tries === 1;
        return { ...fillWindow({ items: Array.from({ length: count }), asked: [], next: 0 }, context), measured };
      }

      const item = replyOf(frame, common.MissionItemInt, context, list);
      if (item && state.kind === 'reading' && state.asked.includes(item.seq)) {
        const asked = state.asked.filter((seq) => seq !== item.seq);
        return fillWindow({ items: state.items.with(item.seq, itemOf(item)), asked, next: state.next }, context);
      }

      // Every other acknowledgement may be a late answer to the upload that came before.
      if (replyOf(frame, common.MissionAck, context, list)?.type !== RESULT.DENIED) return undefined;
      return { kind: 'wait', state: { ...state, patience: { ...state.patience, denied: true } } };
    },
  };
}
