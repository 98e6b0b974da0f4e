import { HoverlineError } from '../../errors.js';
import type { Identity } from '../router.js';
import { AUTOPILOT_COMPONENT } from '../routes.js';
import type { Frame, Message } from '../types.js';

/** Frames come only from the autopilot that the exchange is with. */
export type Input = { kind: 'frame'; frame: Frame } | { kind: 'timeout' };

export interface Context {
  us: Identity;
  nowMs: number;
  /** When the latest message left the queue. */
  lastSentMs: number;
  /** How long an answer may take on the present route. */
  timeoutMs: number;
}

interface Effects {
  send?: Message[];
  /** The input answers the latest message, and can answer no other. */
  measured?: boolean;
}

export type Step<State, Result> =
  | (Effects & {
      kind: 'wait';
      state: State;
      /** Counted from when `send` has left the queue. Without it the running timer runs on. */
      timeoutMs?: number;
      tryAnotherLink?: boolean;
    })
  | (Effects & { kind: 'done'; result: Result });

/** A conversation with one autopilot, free of clocks and links. `step` gives undefined for what is not its concern. */
export interface Exchange<State, Result> {
  start(context: Context): Step<State, Result>;
  step(state: State, input: Input, context: Context): Step<State, Result> | undefined;
}

export interface Target {
  targetSystem: number;
  targetComponent: number;
}

export function autopilotOf(sysid: number): Target {
  return { targetSystem: sysid, targetComponent: AUTOPILOT_COMPONENT };
}

/** A zero is everyone, and is what MAVLink 1 leaves in an acknowledgement. */
export function isAddressedTo(us: Identity, { targetSystem, targetComponent }: Target): boolean {
  return [0, us.systemId].includes(targetSystem) && [0, us.componentId].includes(targetComponent);
}

export function abortedError(): HoverlineError {
  return new HoverlineError('aborted', 'The exchange with the drone was called off.');
}
