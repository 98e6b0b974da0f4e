import { describe, expect, it } from 'vitest';
import { at, checkedPlan, depot, fleet, request, straight, strung } from './fixtures.js';
import { relieve } from './relief.js';

const bent = [at(0, 0), at(280, 0), at(280 + 196, 196 * 1.7)];

describe('twelve stations are relieved 36 times, one for one, in time and in place', () => {
  it.each([
    ['from a grid', straight(671.99), depot(26, 120, -50), {}],
    ['from a grid close to the line, at the transit height', straight(640), depot(26, 120, -22), { altitudeM: 12 }],
    ['from a row', straight(671.99), strung(26, 100, 4, -20), {}],
    ['from the end of the line', straight(640), depot(26, -40, -6), {}],
    ['on a bent line', bent, depot(26, 250, -60), {}],
    ['with the least radius that allows it', straight(359), depot(26, 120, -50), { radiusM: 17 }],
  ])('%s', (_, line, pads, figures) => {
    const plan = checkedPlan(
      request(
        line,
        fleet(pads, () => figures),
      ),
    );
    expect(plan.stations).toHaveLength(12);
    const { sky, reliefs } = relieve(plan, 36);
    for (const { tired, fresh, earlyS, gaps } of reliefs) {
      expect(gaps).toEqual([]);
      expect(fresh).toHaveLength(1);
      expect(fresh[0].alongM).toBeCloseTo(tired.alongM, 3);
      expect(Math.abs(fresh[0].offsetM)).toBeLessThan(7.5);
      expect(earlyS).toBeGreaterThan(0);
    }
    expect(sky.closestUnattendedM()).toBeGreaterThan(plan.rules.separationM);
  });
});

it.each([
  ['unlike radii', 610, (index) => ({ radiusM: 26 + ((index * 7) % 6) })],
  ['radii too small for one to relieve one', 228, () => ({ radiusM: 12 })],
])('a fleet of %s keeps the line covered without using ever more drones', (_, lengthM, figures) => {
  const plan = checkedPlan(request(straight(lengthM), fleet(depot(34, 120, -60), figures)));
  const { sky, reliefs } = relieve(plan, 80);
  expect(reliefs.flatMap(({ gaps }) => gaps)).toEqual([]);
  expect(sky.serving().length).toBeLessThanOrEqual(1.5 * plan.stations.length);
});
