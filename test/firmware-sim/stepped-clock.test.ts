import fc from 'fast-check';
import { firstValueFrom, interval, timer } from 'rxjs';
import { expect, it } from 'vitest';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';

it('fires timers at their times, ties in the order they were set, and none that was cancelled', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(20), fc.boolean()), { maxLength: 60, size: 'max' }), async (timers) => {
      const clock = createSteppedClock(0);
      const fired = [];
      for (const [index, [delayMs, kept]] of timers.entries()) {
        const subscription = clock.schedule(() => void fired.push([clock.now(), index]), delayMs);
        if (!kept) subscription.unsubscribe();
      }
      const expected = timers.flatMap(([delayMs, kept], index) => (kept ? [[delayMs, index]] : []));
      expect(clock.pendingTimers).toBe(expected.length);
      await clock.advance(20);
      expect(fired).toEqual(expected.sort((a, b) => a[0] - b[0]));
      expect([clock.now(), clock.pendingTimers]).toEqual([20, 0]);
    }),
    { seed: 1 },
  ));

it('lets a long promise chain finish before the next timer, over thousands of timers', async () => {
  const clock = createSteppedClock(0);
  const lateByMs = [];
  interval(1, clock).subscribe(async () => {
    const firedMs = clock.now();
    for (let link = 0; link < 20; link++) await null;
    lateByMs.push(clock.now() - firedMs);
  });
  await clock.advance(5000);
  expect(lateByMs).toEqual(Array(5000).fill(0));
});

it('gives the event loop turns during a long run', async () => {
  const clock = createSteppedClock(0);
  interval(1, clock).subscribe();
  let turned = false;
  setImmediate(() => (turned = true));
  await clock.until(() => turned, 10_000);
  expect(clock.now()).toBeLessThan(10_000);
});

it('stops as soon as a condition holds, and names one that never does', async () => {
  const clock = createSteppedClock(0);
  let ticks = 0;
  interval(100, clock).subscribe(() => ticks++);
  await clock.until(() => ticks === 3, 1000);
  expect(clock.now()).toBe(300);
  await expect(clock.until(() => ticks < 0, 1000)).rejects.toThrow(/Still false after 1000 ms: .*ticks < 0/);
  expect(clock.now()).toBe(1300);
});

it("gives a promise's outcome, or says that it is still pending", async () => {
  const clock = createSteppedClock(0);
  const after = (ms) => firstValueFrom(timer(ms, clock));
  expect(await clock.resolve(after(250).then(() => clock.now()))).toBe(250);
  await expect(clock.resolve(after(10).then(() => Promise.reject(new Error('no'))))).rejects.toThrow('no');
  await expect(clock.resolve(after(5000), 100)).rejects.toThrow('still pending after 100 ms');
});

it('passes on what a timer throws, and can go on', async () => {
  const clock = createSteppedClock(0);
  clock.schedule(() => {
    throw new Error('broken');
  }, 10);
  await expect(clock.advance(100)).rejects.toThrow('broken');
  await clock.advance(100);
  expect(clock.now()).toBe(110);
});
