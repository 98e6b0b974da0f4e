import { Subscription, type SchedulerLike } from 'rxjs';
import { HoverlineError } from '../errors.js';
import type { CommandOutcome, Network } from '../mavlink/types.js';
import type { Telemetry } from './telemetry/telemetry.js';
import type { Reading, VehicleState } from './types.js';

/** With 30% loss each way, twelve tries all fail to get an acknowledgement once in 3,000. */
const ATTEMPTS = 12;
/** An order that has not taken effect by then is out of date. */
const DEADLINE_MS = 25_000;
/** How long telemetry may take to bear out an acknowledgement: a dozen heartbeats. */
const CONFIRMATION_MS = 6000;
/** The reason for a refusal comes as text, before or after it. */
const REFUSAL_TEXT_MS = 1000;
/** Until one has been measured. */
const ASSUMED_ROUND_TRIP_MS = 1000;

/** How long beyond the round trip an acknowledgement may straggle. */
const STRAGGLING_ACK_MS = 2000;
const GUARD_POLL_MS = 100;
/** A little over the time between two polls, so that one of them falls within it. */
const JUST_HEARD_MS = 120;

const SEVERITY_WARNING = 4;
const RESULT_ACCEPTED = 0;
const RESULT_NAMES = ['accepted', 'rejected for now', 'denied', 'unsupported', 'failed'];

export interface CommandContext {
  network: Network;
  telemetry: Telemetry;
  scheduler: SchedulerLike;
  /** By command. An acknowledgement names nothing else, so until then it may be the answer to an earlier call. */
  strayAcksUntilMs: Map<number, number>;
}

export interface ConfirmedCommand {
  /** Follows "refused to", as in "arm". */
  action: string;
  /** The error code of a refusal. */
  refusedCode: string;
  command: number;
  params: number[];
  /** Settles the command, with `done` or an error, or leaves it open. Asked at each change, and when it is accepted. */
  judge(state: VehicleState, acceptedAtMs: number | undefined): 'done' | HoverlineError | undefined;
  /** A retry waits until each of these is recent enough to have shown the last try's effect. */
  witnesses(state: VehicleState): (Reading<unknown> | undefined)[];
  /** It may be sent again when its acknowledgement could be an earlier call's. */
  repeatable?: boolean;
  /** False forbids retries. */
  mayRetry?(): boolean;
}

export const abortedError = (sysid: number): HoverlineError =>
  new HoverlineError('aborted', `Drone ${sysid}: the command was withdrawn`);

/** Sends a command until telemetry settles it. Once it is settled or aborted, nothing more is sent. */
export function runCommand(context: CommandContext, spec: ConfirmedCommand, signal: AbortSignal): Promise<void> {
  const { network, telemetry, scheduler, strayAcksUntilMs } = context;
  const { command, params } = spec;
  const roundTripMs = (): number => telemetry.state.link.latencyMs ?? ASSUMED_ROUND_TRIP_MS;
  const { sysid, bootCount } = telemetry.state;
  if (signal.aborted) return Promise.reject(abortedError(sysid));

  return new Promise((resolve, reject) => {
    const sending = new AbortController();
    const watching = new Subscription(() => sending.abort());
    const texts = new Set<string>();
    let acceptedAtMs: number | undefined;

    function settle(outcome: 'done' | Error | undefined): void {
      if (!outcome || watching.closed) return;
      watching.unsubscribe();
      strayAcksUntilMs.set(command, scheduler.now() + roundTripMs() + STRAGGLING_ACK_MS);
      if (outcome === 'done') resolve();
      else reject(outcome);
    }

    function failAfter(delayMs: number, code: string, cause: string, remedy: string): void {
      if (watching.closed) return;
      const fail = (): void => {
        const said = texts.size > 0 ? ` ("${[...texts].slice(-3).join('", "')}")` : '';
        settle(new HoverlineError(code, `Drone ${sysid} ${cause}${said}: ${remedy}`));
      };
      watching.add(scheduler.schedule(fail, delayMs));
    }

    function judge(state: VehicleState): void {
      settle(
        state.bootCount === bootCount
          ? spec.judge(state, acceptedAtMs)
          : new HoverlineError('vehicle-rebooted', `Drone ${sysid} restarted when told to ${spec.action}: check it`),
      );
    }

    function guard(lastSentMs: number): 'retry' | 'wait' | 'stop' {
      if (spec.mayRetry?.() === false) return 'stop';
      const { state } = telemetry;
      // A failsafe may have fired since an older heartbeat, and a command could cancel it.
      if (state.heartbeat?.value.armed && scheduler.now() - state.heartbeat.atMs > JUST_HEARD_MS) return 'wait';
      const shownByMs = lastSentMs + roundTripMs();
      return spec.witnesses(state).every((reading) => reading && reading.atMs > shownByMs) ? 'retry' : 'wait';
    }

    const failUnanswered = (delayMs: number): void =>
      failAfter(
        delayMs,
        'command-unanswered',
        `did not answer the order to ${spec.action}`,
        'it may have obeyed all the same, so check it and its link',
      );

    function answered(outcome: CommandOutcome): void {
      if (watching.closed) return;
      if (outcome.kind !== 'acknowledged') return failUnanswered(CONFIRMATION_MS);
      if (spec.repeatable && scheduler.now() < (strayAcksUntilMs.get(command) ?? -Infinity)) {
        return sendWhenSafe(scheduler.now());
      }
      if (outcome.result !== RESULT_ACCEPTED) {
        const result = RESULT_NAMES[outcome.result] ?? `result ${outcome.result}`;
        const cause = `refused to ${spec.action}, answering ${result}`;
        return failAfter(REFUSAL_TEXT_MS, spec.refusedCode, cause, 'put that right and try again');
      }
      acceptedAtMs = scheduler.now();
      judge(telemetry.state);
      const cause = `accepted the order to ${spec.action}, but its telemetry does not show it`;
      failAfter(CONFIRMATION_MS, 'command-unconfirmed', cause, 'check it and its link');
    }

    function send(): void {
      network
        .command({ sysid, command, params, signal: sending.signal, attempts: ATTEMPTS, guard })
        .then(answered, settle);
    }

    function sendWhenSafe(lastSentMs: number): void {
      if (guard(lastSentMs) === 'retry') send();
      else watching.add(scheduler.schedule(() => sendWhenSafe(lastSentMs), GUARD_POLL_MS));
    }

    const abort = (): void => settle(abortedError(sysid));
    signal.addEventListener('abort', abort);
    watching.add(() => signal.removeEventListener('abort', abort));
    watching.add(telemetry.change$.subscribe({ next: judge, complete: abort }));
    watching.add(telemetry.text$.subscribe(({ severity, text }) => severity <= SEVERITY_WARNING && texts.add(text)));
    failUnanswered(DEADLINE_MS);
    if (!watching.closed) send();
  });
}
