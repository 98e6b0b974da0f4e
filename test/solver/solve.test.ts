import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DISTRIBUTIONS, drawInstance } from '../../src/experiment/instances.js';
import { Random } from '../../src/solver/random.js';
import { solve } from '../../src/solver/solve.js';
import { partitionInstance, PLANTED_OPTIMUM, plantedInstance } from '../bench/solver-families.js';
import {
  bruteForce,
  coverageFrom,
  coversStretch,
  expectSound,
  instances,
  nearly,
  problemFrom,
  runs,
} from './reference.js';

const drone = (id, x, r, h = 10) => ({ id, x, r, h, ev: 1, eh: 1 });

function expectOptimum(instance, optimum, options?) {
  const solution = solve(instance, options);
  expectSound(problemFrom(instance), coverageFrom(solution));
  expect(solution.optimal).toBe(true);
  expect(Math.abs(solution.maxEnergy - optimum)).toBeLessThanOrEqual(nearly(optimum));
  expect(solution.lowerBound).toBeLessThanOrEqual(optimum + 1e-9);
}

describe('the optimum', () => {
  it.each([
    [1, 8, 400],
    [9, 11, 30],
    [14, 14, 3],
  ])('is found and proven for %d to %d drones', (fewest, most, count) => {
    fc.assert(
      fc.property(instances(fewest, most), (instance) => expectOptimum(instance, bruteForce(problemFrom(instance)))),
      runs(count),
    );
  });

  it('does not depend on the order of the input, the units, or the end from which the line is measured', () => {
    const scale = fc.constantFrom(1e-3, 0.3048, 7, 1e4);
    fc.assert(
      fc.property(instances(2, 14), fc.nat(), scale, scale, (instance, seed, metre, joule) => {
        const { length, drones } = instance;
        const changed = Array.from(new Random(seed).permutation(drones.length), (index) => drones[index]).map(
          ({ id, x, r, h, ev, eh }) => ({
            id,
            x: (length - x) * metre,
            r: r * metre,
            h: h * metre,
            ev: (ev * joule) / metre,
            eh: (eh * joule) / metre,
          }),
        );
        const { maxEnergy } = solve({ length: length * metre, drones: changed });
        expect(maxEnergy / joule / solve(instance).maxEnergy).toBeCloseTo(1, 8);
      }),
      runs(150),
    );
  });

  it.each([1, 2, 3, 4])('that was planted among 22 drones is found by exact (seed %d)', (seed) => {
    expectOptimum(plantedInstance(new Random(seed), 22), PLANTED_OPTIMUM, { algorithm: 'exact' });
  });

  it.each(DISTRIBUTIONS)('is proven for 80 drones, %s', (distribution) => {
    const instance = drawInstance(new Random(5), distribution, 80, 1.1);
    const solution = solve(instance);
    expectSound(problemFrom(instance), coverageFrom(solution));
    expect(solution.optimal).toBe(true);
  });
});

describe('the other drones', () => {
  it('stay over their pads where that will do, and on the ground where they are not needed', () => {
    const drones = [
      drone('high', 150, 50, 100),
      drone('near', 55, 60),
      drone('small', 20, 5),
      drone('dear', 100, 90, 999),
    ];
    expect(solve({ length: 200, drones })).toEqual({
      algorithm: 'hga',
      seed: 1,
      maxEnergy: 100,
      lowerBound: 100,
      gap: 0,
      optimal: true,
      cutShort: false,
      covered: { from: 0, to: 200 },
      stations: [
        { id: 'near', y: 55, h: 10, energy: 10 },
        { id: 'high', y: 150, h: 100, energy: 100 },
      ],
      unused: ['small', 'dear'],
    });
  });

  it('give way to cheaper spares', () => {
    const drones = [drone('worst', 50, 50, 500), drone('dear', 150, 50, 499), drone('cheap', 150, 50)].map((drone) => ({
      ...drone,
      eh: 100,
    }));
    expect(solve({ length: 200, drones })).toMatchObject({ maxEnergy: 500, unused: ['dear'] });
  });

  it('can come no nearer to their pads without opening a gap', () => {
    fc.assert(
      fc.property(instances(2, 12), (instance) => {
        const byId = new Map(instance.drones.map((drone) => [drone.id, drone]));
        const { stations, covered } = solve(instance);
        const footprint = ({ id, y }) => [y - byId.get(id).r, y + byId.get(id).r];
        stations.forEach(({ id, y }, place) => {
          const home = Math.min(instance.length, Math.max(0, byId.get(id).x));
          if (Math.abs(home - y) < 0.01) return;
          const moved = stations.with(place, { ...stations[place], y: y + 0.01 * Math.sign(home - y) });
          expect(coversStretch(moved.map(footprint), covered)).toBe(false);
        });
      }),
      runs(200),
    );
  });
});

describe('a long search', () => {
  const hard = plantedInstance(new Random(1), 80);
  const afterPolls = (count) => () => count-- <= 0;

  it.each(['hga', 'paper', 'sa', 'hc'])('by %s repeats itself for one seed and not for another', (algorithm) => {
    // Branch and bound owes nothing to the seed, so the default is stopped while a shaken order still leads.
    const [instance, polls] = algorithm === 'hga' ? [plantedInstance(new Random(1), 500), 40] : [hard, 30];
    const run = (seed) => solve(instance, { algorithm, seed, cancelled: afterPolls(polls) }).stations;
    expect(run(7)).toEqual(run(7));
    expect(run(7)).not.toEqual(run(8));
  });

  it('reports progress, and gives its best plan at the time limit', () => {
    let nowMs = 0;
    const reports = [];
    const solution = solve(hard, {
      now: () => (nowMs += 10),
      timeLimitMs: 3000,
      onProgress: (report) => reports.push(report),
    });
    expect(nowMs).toBeLessThanOrEqual(3020);
    expectSound(problemFrom(hard), coverageFrom(solution));
    expect(solution).toMatchObject({ optimal: false, cutShort: true });
    expect(solution.lowerBound).toBeLessThanOrEqual(PLANTED_OPTIMUM + 1e-9);
    expect(solution.gap).toBeCloseTo(solution.maxEnergy / solution.lowerBound - 1, 12);
    const costs = reports.map(({ maxCost }) => maxCost);
    expect(costs).toEqual(costs.toSorted((a, b) => b - a));
    expect(costs.at(-1)).toBeLessThan(costs[0]);
    expect(solution.maxEnergy).toBeLessThanOrEqual(costs.at(-1) + nearly(costs.at(-1)));
  });

  it('ends by itself on a clock that stands still, clear of a trap that holds the greedy order 3% up', () => {
    const trap = partitionInstance(new Random(3), 80);
    expect(solve(trap, { now: () => 0 })).toMatchObject({ cutShort: false, gap: expect.closeTo(0, 3) });
  });
});

describe('bad input', () => {
  const good = drone('a', 0, 100);
  const fleet = (...drones) => ({ length: 100, drones });

  it.each(
    ['r', 'h', 'ev', 'eh'].flatMap((field) =>
      [NaN, 0, -1, Infinity, '3', null, undefined].map((value) => [field, value]),
    ),
  )('names the drone and the field: %s = %s', (field, value) => {
    expect(() => solve(fleet(good, { ...good, id: 'b', [field]: value }))).toThrow(`Drone "b": ${field} is`);
  });

  it.each([
    [null, /instance is null/],
    [{ length: 0, drones: [good] }, /length is 0/],
    [{ length: NaN, drones: [good] }, /length is NaN/],
    [{ length: 100 }, /drones is missing/],
    [fleet(), /fleet is empty/],
    [fleet(good, null), /Drone number 2 is null/],
    [fleet({ ...good, id: '' }), /Drone number 1: id/],
    [fleet(good, good), /Drone "a": id is repeated/],
    [fleet({ ...good, x: NaN }), /Drone "a": x is NaN/],
    [fleet({ ...good, h: 1e200, ev: 1e200 }), /Drone "a": .* too large/],
    [{ length: 100, drones: new Array(20_001) }, /20001 drones. Give at most 20000/],
  ])('is refused: case %#', (instance, message) => {
    expect(() => solve(instance)).toThrow(
      expect.objectContaining({ code: 'bad-instance', message: expect.stringMatching(message) }),
    );
  });

  it.each([{ algorithm: 'ga' }, { seed: 1.5 }, { timeLimitMs: NaN }])('is refused in the options: %o', (options) => {
    expect(() => solve(fleet(good), options)).toThrow(expect.objectContaining({ code: 'bad-option' }));
  });
});
