import os from 'node:os';
import { Subscription, type SchedulerAction, type SchedulerLike } from 'rxjs';

/** Runs `fire` after `delayMs` and returns the function that cancels it. */
export type StartTimer = (fire: () => void, delayMs: number) => () => void;

/** An RxJS scheduler over any source of time. */
export function createScheduler(now: () => number, startTimer: StartTimer): SchedulerLike {
  return {
    now,
    schedule<T>(work: (this: SchedulerAction<T>, state: T) => void, delayMs = 0, state?: T): Subscription {
      let cancel: (() => void) | undefined;
      const action: SchedulerAction<T> = Object.assign(new Subscription(() => cancel?.()), {
        schedule(nextState?: T, nextDelayMs = 0): Subscription {
          cancel?.();
          if (action.closed) return action;
          cancel = startTimer(() => {
            cancel = undefined;
            work.call(action, nextState as T);
            if (!cancel) action.unsubscribe();
          }, nextDelayMs);
          return action;
        },
      });
      return action.schedule(state, delayMs);
    },
  };
}

/** Some systems give their uptime only in whole seconds. */
const LEAST_SLEEP_MS = 2000;
/** The wall clock and the process's disagree by this much only after a step or a sleep. */
const JUMP_MS = 500;
/** Node's timers stand still during a sleep, so none is set for longer than this. */
const LONGEST_TIMER_MS = 1000;

/**
 * Milliseconds from now on. The wall's clock can step, and the process's stops while the computer sleeps. Uptime does
 * neither, but it is coarse and slow to read, so it is asked only when the other two part.
 */
function stopwatch(): () => number {
  const startedMs = performance.now();
  const startedUpMs = os.uptime() * 1000;
  let wallAheadMs = Date.now() - startedMs;
  let sleptMs = 0;
  return () => {
    const aheadMs = Date.now() - performance.now();
    if (Math.abs(aheadMs - wallAheadMs) > JUMP_MS) {
      wallAheadMs = aheadMs;
      const missedMs = os.uptime() * 1000 - startedUpMs - (performance.now() - startedMs);
      if (missedMs - sleptMs >= LEAST_SLEEP_MS) sleptMs = missedMs;
    }
    return performance.now() - startedMs + sleptMs;
  };
}

/** Milliseconds since 1970, but steady: it counts the time that a laptop sleeps, and no correction of its clock. */
export function realTimeScheduler(speedup = 1): SchedulerLike {
  const elapsedMs = stopwatch();
  const epochMs = Date.now();
  return createScheduler(
    () => epochMs + elapsedMs() * speedup,
    (fire, delayMs) => {
      const dueMs = elapsedMs() + delayMs / speedup;
      let handle: NodeJS.Timeout;
      const wait = (leftMs: number) => {
        handle =
          leftMs > LONGEST_TIMER_MS
            ? setTimeout(() => wait(dueMs - elapsedMs()), LONGEST_TIMER_MS)
            : setTimeout(fire, Math.max(0, leftMs));
      };
      wait(delayMs / speedup);
      return () => clearTimeout(handle);
    },
  );
}
