import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { drawInstance } from '../../src/experiment/instances.js';
import { BASELINES } from '../../src/solver/baselines.js';
import { Fitness } from '../../src/solver/fitness.js';
import { problemOf } from '../../src/solver/linear-candidate.js';
import { Model } from '../../src/solver/model.js';
import { Population } from '../../src/solver/population.js';
import { Random } from '../../src/solver/random.js';
import { instances, runs } from './reference.js';

const modelOf = (instance) => new Model(problemOf(instance).candidates, 0, instance.length);

/** The paper's feasibility check, step by step, with every centre kept on the line. */
function papersCheck({ length, drones }, order, budget) {
  let frontier = 0;
  for (const { x, r, h, ev, eh } of Array.from(order, (index) => drones[index])) {
    const travel = (budget - h * ev) / eh;
    const y = Math.min(frontier + r, x + travel, length);
    if (travel >= 0 && y >= Math.max(0, x - travel)) frontier = Math.max(frontier, y + r);
  }
  return frontier >= length * (1 - 1e-14);
}

describe("an order's fitness", () => {
  it("is the least budget that passes the paper's check, to within α", () => {
    fc.assert(
      fc.property(instances(1, 12), fc.nat(), (instance, seed) => {
        const order = new Random(seed).permutation(instance.drones.length);
        const cost = new Fitness(modelOf(instance)).of(order);
        expect(papersCheck(instance, order, cost * (1 + 1e-9))).toBe(true);
        expect(papersCheck(instance, order, cost * (1 - 1.01e-4))).toBe(false);
      }),
      runs(300),
    );
  });

  it('can be found by halving: a greater budget never covers less', () => {
    fc.assert(
      fc.property(instances(1, 12), fc.nat(), (instance, seed) => {
        const model = modelOf(instance);
        const order = new Random(seed).permutation(model.count);
        const budgets = Array.from(
          { length: 40 },
          (_, step) => model.floor * (model.ceiling / model.floor) ** (step / 39),
        );
        const frontiers = budgets.map((budget) => model.frontier(order, budget, Infinity));
        expect(frontiers).toEqual(frontiers.toSorted((a, b) => a - b));
      }),
      runs(200),
    );
  });

  it('allows a drone to land left of an earlier one', () => {
    const drones = [
      { id: 'first', x: 10, r: 10, h: 10, ev: 1, eh: 1 },
      { id: 'wide', x: 5, r: 95, h: 10, ev: 1, eh: 1 },
    ];
    expect(modelOf({ length: 100, drones }).covers(Int32Array.of(0, 1), 10)).toBe(true);
  });
});

it("crosses by PMX: the donor's segment, with duplicates mended through its mapping", () => {
  const parent = Int32Array.of(0, 1, 2, 3, 4, 5, 6);
  const child = new Int32Array(7);
  new Population([{ order: parent, cost: 0 }], new Random(1), () => 0, 1).cross(
    child,
    parent,
    Int32Array.of(2, 5, 3, 6, 0, 1, 4),
    2,
    4,
  );
  expect([...child]).toEqual([4, 1, 3, 6, 0, 5, 2]);
});

describe('the baselines', () => {
  const model = modelOf(drawInstance(new Random(2), 'beta', 30, 1.1));
  const history = (name, options?) => {
    const standings = [];
    for (const { generation, evaluations, best, members } of BASELINES[name](model, new Random(3), {
      generations: 60,
      ...options,
    })) {
      standings[generation] ??= { evaluations, cost: best.cost, order: best.order.slice(), current: members[0].cost };
    }
    return standings;
  };

  it.each(['paper', 'sa', 'hc'])('%s improves, and states the true fitness of a whole permutation', (name) => {
    const standings = history(name);
    const { cost, order } = standings.at(-1);
    expect(cost).toBeLessThan(standings[0].cost);
    expect(new Fitness(model).of(order)).toBe(cost);
    expect(new Set(order).size).toBe(model.count);
  });

  it('spend the same number of evaluations', () => {
    const [paper, sa, hc] = ['paper', 'sa', 'hc'].map((name) => history(name).at(-1).evaluations);
    expect(sa).toBe(hc);
    expect(Math.abs(sa / paper - 1)).toBeLessThan(0.03);
  });

  it('go uphill only in annealing', () => {
    const climbs = (name) => history(name).some(({ current }, at, all) => current > all[at - 1]?.current);
    expect(['paper', 'sa', 'hc'].filter(climbs)).toEqual(['sa']);
  });

  it('run the same when hopeless children are rejected early', () => {
    expect(history('paper', { rejectEarly: true })).toEqual(history('paper'));
  });
});
