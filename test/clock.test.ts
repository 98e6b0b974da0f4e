import os from 'node:os';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { realTimeScheduler } from '../src/clock.js';

const MINUTE_MS = 60_000;
let asleepMs;

beforeEach(() => {
  asleepMs = 0;
  vi.useFakeTimers();
  // In whole seconds, as the coarsest systems give it.
  vi.spyOn(os, 'uptime').mockImplementation(() => Math.floor((123_456 + performance.now() + asleepMs) / 1000));
});
afterEach(() => void vi.useRealTimers().restoreAllMocks());

const stepWallClock = (stepMs) => vi.setSystemTime(Date.now() + stepMs);
const sleep = (forMs) => ((asleepMs += forMs), stepWallClock(forMs));

test.each([60, -60])('a step of the wall clock by %i minutes is not counted', (minutes) => {
  const clock = realTimeScheduler();
  const startedMs = clock.now();
  vi.advanceTimersByTime(700);
  stepWallClock(minutes * MINUTE_MS);
  expect(clock.now() - startedMs).toBe(700);
});

test.each([0, 60, -60])('each sleep is counted once, with a step of %i minutes on waking', (minutes) => {
  const clock = realTimeScheduler();
  const startedMs = clock.now();
  for (const sleeps of [1, 2]) {
    sleep(5 * MINUTE_MS);
    stepWallClock(minutes * MINUTE_MS);
    vi.advanceTimersByTime(300);
    expect(Math.abs(clock.now() - startedMs - sleeps * (5 * MINUTE_MS + 300))).toBeLessThan(1000);
  }
});

test('a timer counts the sleep too, and can still be cancelled', () => {
  const clock = realTimeScheduler();
  const fired = [];
  const [, , cancelled] = [4, 6, 7].map((minutes) => clock.schedule(() => fired.push(minutes), minutes * MINUTE_MS));
  sleep(5 * MINUTE_MS);
  vi.advanceTimersByTime(1010);
  expect(fired).toEqual([4]);
  cancelled.unsubscribe();
  vi.advanceTimersByTime(MINUTE_MS - 3000);
  expect(fired).toEqual([4]);
  vi.advanceTimersByTime(4000);
  expect(fired).toEqual([4, 6]);
  expect(vi.getTimerCount()).toBe(0);
});
