import { build, common, decode } from '../codec.js';
import { TIMING } from '../timing.js';
import { autopilotOf, type Context, type Exchange, type Step } from './exchange.js';

/** One parameter, under each name that it may have. */
interface Wanted {
  names: readonly string[];
  tries: number;
}

interface State {
  /** Asked for in the latest batch, and not yet answered. */
  asked: Wanted[];
  waiting: Wanted[];
  values: Map<string, number>;
}

const BY_NAME = -1;

export function readParameters(
  sysid: number,
  entries: readonly (string | readonly string[])[],
): Exchange<State, Map<string, number>> {
  const { attempts, minTimeoutMs, batch } = TIMING.parameters;

  function askNext(line: Wanted[], values: State['values'], context: Context): Step<State, State['values']> {
    const open = line.filter(({ tries }) => tries < attempts);
    if (open.length === 0) return { kind: 'done', result: values };
    let count = 0;
    const asked = open.filter(({ names }, index) => (count += names.length) <= batch || index === 0);
    return {
      kind: 'wait',
      state: {
        asked: asked.map(({ names, tries }) => ({ names, tries: tries + 1 })),
        waiting: open.slice(asked.length),
        values,
      },
      send: asked
        .flatMap(({ names }) => names)
        .map((paramId) => build(common.ParamRequestRead, { ...autopilotOf(sysid), paramId, paramIndex: BY_NAME })),
      timeoutMs: Math.max(minTimeoutMs, context.timeoutMs),
    };
  }

  return {
    start(context) {
      const wanted = entries.map((entry) => ({ names: [entry].flat(), tries: 0 }));
      return askNext(wanted, new Map(), context);
    },
    step(state, input, context) {
      if (input.kind === 'timeout') return askNext([...state.waiting, ...state.asked], state.values, context);
      const answer = decode(input.frame, common.ParamValue);
      if (!answer || !Number.isFinite(answer.paramValue) || !entries.flat().includes(answer.paramId)) return undefined;
      const isOpen = ({ names }: Wanted): boolean => !names.includes(answer.paramId);
      const asked = state.asked.filter(isOpen);
      const waiting = state.waiting.filter(isOpen);
      // ArduPilot casts every type to a float, so the value needs no reinterpreting.
      const values = new Map(state.values).set(answer.paramId, answer.paramValue);
      return asked.length > 0 ? { kind: 'wait', state: { asked, waiting, values } } : askNext(waiting, values, context);
    },
  };
}
