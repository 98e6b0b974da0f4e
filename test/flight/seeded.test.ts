import { expect, test } from 'vitest';
import { flySeeded } from './seeded.js';

// One of each layout. `npm run bench` flies 200.
test.each([1, 6, 12, 23, 28])('seeded deployment %i covers its line and comes home apart', async (seed) => {
  const flight = await flySeeded(seed);
  expect(flight).toMatchObject({ covered: true, deadlock: undefined, notHome: [], unverified: [] });
  expect(flight.closestM).toBeGreaterThanOrEqual(5);
});
