import { expect, test } from 'vitest';
import { flyWithMishaps } from './mishaps.js';

test.each([1, 2, 3, 4, 5, 6])('seeded mishaps %i end with every live drone home, apart', async (seed) => {
  const flight = await flyWithMishaps(seed);
  expect(flight).toMatchObject({ stuck: undefined, faults: [], notHome: [], belowReserve: [] });
  expect(flight.closestM).toBeGreaterThanOrEqual(5);
});
