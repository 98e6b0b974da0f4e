import type { SchedulerLike } from 'rxjs';
import { createScheduler } from '../src/clock.js';

/** A scheduler whose time moves only when a test says so. Timers due together fire in the order they were set. */
export interface SteppedClock extends SchedulerLike {
  /** Fires every timer due in the next `ms`, letting promise chains settle after each. */
  advance(ms: number): Promise<void>;
  /** Advances until `predicate` holds. Rejects, naming the predicate, if `limitMs` passes first. */
  until(predicate: () => unknown, limitMs: number): Promise<void>;
  /** Advances until `promise` settles, and gives its outcome. Rejects if `limitMs` passes first. */
  resolve<T>(promise: Promise<T>, limitMs?: number): Promise<T>;
  /** Timers set and neither fired nor cancelled: zero after a clean shutdown. */
  readonly pendingTimers: number;
}

interface Timer {
  dueMs: number;
  order: number;
  fire: (() => void) | undefined;
}

const DEFAULT_START_MS = Date.UTC(2025, 0, 1);
const DEFAULT_LIMIT_MS = 600_000;
/** Real I/O, signals and a test runner's own timeouts get a turn after this many timers. */
const TIMERS_PER_EVENT_LOOP_TURN = 2000;

const isBefore = (a: Timer, b: Timer): boolean => a.dueMs < b.dueMs || (a.dueMs === b.dueMs && a.order < b.order);

function push(heap: Timer[], timer: Timer): void {
  let index = heap.length;
  while (index > 0) {
    const parent = heap[(index - 1) >> 1] as Timer;
    if (!isBefore(timer, parent)) break;
    heap[index] = parent;
    index = (index - 1) >> 1;
  }
  heap[index] = timer;
}

function dropFirst(heap: Timer[]): void {
  const last = heap.pop();
  if (!last || heap.length === 0) return;
  let index = 0;
  for (let child = 1; child < heap.length; child = 2 * index + 1) {
    if (child + 1 < heap.length && isBefore(heap[child + 1] as Timer, heap[child] as Timer)) child++;
    if (!isBefore(heap[child] as Timer, last)) break;
    heap[index] = heap[child] as Timer;
    index = child;
  }
  heap[index] = last;
}

const SETTLED = Promise.resolve();

export function createSteppedClock(startMs = DEFAULT_START_MS): SteppedClock {
  const heap: Timer[] = [];
  let nowMs = startMs;
  let timersSet = 0;
  let timersFired = 0;
  let pendingTimers = 0;

  const scheduler = createScheduler(
    () => nowMs,
    (fire, delayMs) => {
      const timer: Timer = { dueMs: nowMs + (delayMs > 0 ? delayMs : 0), order: timersSet++, fire };
      push(heap, timer);
      pendingTimers++;
      return () => {
        if (timer.fire) pendingTimers--;
        timer.fire = undefined;
      };
    },
  );

  function fireNext(endMs: number): boolean {
    for (let timer = heap[0]; timer && timer.dueMs <= endMs; timer = heap[0]) {
      dropFirst(heap);
      const { fire } = timer;
      if (!fire) continue;
      timer.fire = undefined;
      pendingTimers--;
      nowMs = timer.dueMs;
      fire();
      return true;
    }
    return false;
  }

  function run(ms: number, isDone: () => unknown): Promise<boolean> {
    const endMs = nowMs + ms;
    return new Promise((resolve, reject: (error: Error) => void) => {
      // Node runs a tick queued from a microtask only once no microtask is left, however long the chains are.
      const queueTurn = (): void => process.nextTick(turn);
      function turn(): void {
        try {
          if (isDone()) return resolve(true);
          if (!fireNext(endMs)) {
            nowMs = Math.max(nowMs, endMs);
            return resolve(Boolean(isDone()));
          }
          if (++timersFired % TIMERS_PER_EVENT_LOOP_TURN === 0) setImmediate(turn);
          else void SETTLED.then(queueTurn);
        } catch (error) {
          reject(error as Error);
        }
      }
      void SETTLED.then(queueTurn);
    });
  }

  return {
    ...scheduler,
    get pendingTimers() {
      return pendingTimers;
    },
    async advance(ms) {
      await run(ms, () => false);
    },
    async until(predicate, limitMs) {
      if (!(await run(limitMs, predicate))) throw new Error(`Still false after ${limitMs} ms: ${String(predicate)}`);
    },
    async resolve(promise, limitMs = DEFAULT_LIMIT_MS) {
      let settled = false;
      const markSettled = (): void => void (settled = true);
      promise.then(markSettled, markSettled);
      if (!(await run(limitMs, () => settled))) throw new Error(`The promise is still pending after ${limitMs} ms`);
      return promise;
    },
  };
}
