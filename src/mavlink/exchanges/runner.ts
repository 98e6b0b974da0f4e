import type { SchedulerLike, Subscription } from 'rxjs';
import type { Identity, Router } from '../router.js';
import { AUTOPILOT_COMPONENT } from '../routes.js';
import { TIMING } from '../timing.js';
import type { Frame, Priority } from '../types.js';
import { abortedError, type Context, type Exchange, type Input, type Step } from './exchange.js';

interface Running {
  feed(input: Input): void;
  abort(): void;
}

/** Gives exchanges their frames, their timer and their way to the vehicle. */
export class Runner {
  private readonly running = new Map<number, Set<Running>>();
  private closed = false;

  constructor(
    private readonly router: Router,
    private readonly us: Identity,
    private readonly scheduler: SchedulerLike,
  ) {}

  onFrame(frame: Frame): void {
    const exchanges = frame.compid === AUTOPILOT_COMPONENT ? this.running.get(frame.sysid) : undefined;
    if (exchanges?.size) for (const exchange of [...exchanges]) exchange.feed({ kind: 'frame', frame });
  }

  close(): void {
    this.closed = true;
    for (const exchanges of this.running.values()) for (const exchange of exchanges) exchange.abort();
  }

  run<State, Result>(
    sysid: number,
    exchange: Exchange<State, Result>,
    lane: Priority,
    signal: AbortSignal | undefined,
  ): Promise<Result> {
    if (this.closed || signal?.aborted) return Promise.reject(abortedError());
    const { router, scheduler, us } = this;
    const exchanges = this.running.get(sysid) ?? new Set();
    this.running.set(sysid, exchanges);

    return new Promise((resolve, reject) => {
      /** Withdraws what is still queued, such as a retry whose first try has just been answered. */
      const over = { aborted: false };
      const inputs: (Input | 'start')[] = [];
      let state: State;
      let lastSentMs = -Infinity;
      let queued = 0;
      let timeoutMs: number | undefined;
      let timer: Subscription | undefined;

      const roundTrip = () => router.routes.find(sysid)?.route(scheduler.now())?.roundTrip;
      const context = (): Context => ({
        us,
        nowMs: scheduler.now(),
        lastSentMs,
        timeoutMs: roundTrip()?.timeoutMs ?? TIMING.roundTrip.firstTimeoutMs,
      });

      function end(): void {
        over.aborted = true;
        timer?.unsubscribe();
        exchanges.delete(running);
        signal?.removeEventListener('abort', abort);
      }

      function fail(error: Error): void {
        end();
        reject(error);
      }

      function abort(): void {
        fail(abortedError());
      }

      /** Time in our own queue is not the vehicle's silence. */
      function startTimerOnceSent(): void {
        if (queued > 0 || timeoutMs === undefined || over.aborted) return;
        timer = scheduler.schedule(() => feed({ kind: 'timeout' }), timeoutMs);
        timeoutMs = undefined;
      }

      function onSettled(): void {
        queued--;
        lastSentMs = scheduler.now();
        startTimerOnceSent();
      }

      function apply(step: Step<State, Result>): void {
        const { send = [] } = step;
        if (step.measured && queued === 0) roundTrip()?.add(scheduler.now() - lastSentMs);
        if (step.kind === 'done') {
          end();
          for (const message of send) router.sendTo(sysid, message, { lane, signal });
          resolve(step.result);
          return;
        }
        state = step.state;
        if (step.tryAnotherLink) router.routes.find(sysid)?.tryAnotherLink(scheduler.now());
        if (step.timeoutMs !== undefined) {
          timer?.unsubscribe();
          timeoutMs = step.timeoutMs;
        }
        queued += send.length;
        for (const message of send) router.sendTo(sysid, message, { lane, signal: over, onSettled });
        startTimerOnceSent();
      }

      /** A link in memory may answer from inside a send, so inputs wait their turn. */
      function feed(input: Input | 'start'): void {
        if (inputs.push(input) > 1) return;
        try {
          for (const next of inputs) {
            if (over.aborted) break;
            // What arrives before we have said anything answers something else.
            if (next !== 'start' && lastSentMs === -Infinity && next.kind === 'frame') continue;
            const step = next === 'start' ? exchange.start(context()) : exchange.step(state, next, context());
            if (step) apply(step);
          }
        } catch (error) {
          fail(error as Error);
        }
        inputs.length = 0;
      }

      const running: Running = { feed, abort };
      exchanges.add(running);
      signal?.addEventListener('abort', abort);
      feed('start');
    });
  }
}
