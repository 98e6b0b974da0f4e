// A few small deployments of test/bench/rough-site.bench.ts.
import { expect, test } from 'vitest';
import { flySeed, noFailures } from './rough-site/fly.js';

test.each([1, 11, 27])('rough site %i meets every target', async (seed) => {
  const { refusal, failures } = await flySeed(seed);
  expect({ refusal, failures }).toEqual({ refusal: undefined, failures: noFailures() });
});
