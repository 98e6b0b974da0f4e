// A few small deployments of test/bench/faults.bench.ts.
import { expect, test } from 'vitest';
import { flySeed, noFailures } from './faults/fly.js';

test.each([1, 7, 40, 47, 58])('seeded faults %i meet every target', async (seed) => {
  const { failures, faults } = await flySeed(seed);
  expect(faults.length).toBeGreaterThanOrEqual(2);
  expect(failures).toEqual(noFailures());
});
