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

/** Milliseconds since 1970, but monotonic: a laptop that corrects its clock must not age every reading. */
export function realTimeScheduler(speedup = 1): SchedulerLike {
  const startedMs = performance.now();
  const epochMs = Date.now();
  return createScheduler(
    () => epochMs + (performance.now() - startedMs) * speedup,
    (fire, delayMs) => {
      const handle = setTimeout(fire, delayMs / speedup);
      return () => clearTimeout(handle);
    },
  );
}
