import { describe, expect, it } from 'vitest';
import { resolveDrone } from '../../src/planning/drone.js';
import { LocalFrame } from '../../src/site/local-frame.js';
import { planDeployment } from '../../src/planning/plan.js';
import {
  at,
  checkedPlan,
  depot,
  fleet,
  paperRequest,
  randomRequest,
  request,
  seeds,
  straight,
  strung,
} from './fixtures.js';

const column = (count, x) => strung(count, -60, 3).map(([y]) => [x, y]);

describe('every plan passes the checker and covers the line', () => {
  it.each(seeds(24))('a random mission of up to 16, seed %i', (seed) => {
    expect(checkedPlan(randomRequest(seed)).dark).toEqual([]);
  });

  it.each(seeds(3, 100))('a random mission of up to 40, seed %i', (seed) => {
    expect(checkedPlan(randomRequest(seed, 40)).dark).toEqual([]);
  });

  const layouts = {
    'a grid 3 m apart': (count) => depot(count, count * 25, -50),
    'a grid under the line': (count) => depot(count, count * 25, -3),
    'a row 3 m apart': (count) => strung(count, count * 23, 3, -20),
    'a row 4 m apart on the line': (count) => strung(count, count * 23, 4),
    'a row across the line': (count) => column(count, count * 25),
    'pads strung along the line': (count) => strung(count, 0, 40),
  };
  describe.each(Object.entries(layouts))('at one height, from %s', (name, pads) => {
    it.each([3, 40])('%i drones', (count) => {
      const plan = checkedPlan(
        request(
          straight(count * 55),
          // Forty from under the line queue for longer than the default pack lasts.
          fleet(pads(count), () => ({ altitudeM: 15, capacityWh: name === 'a grid under the line' ? 150 : 126 })),
        ),
      );
      expect(plan.stations).toHaveLength(count);
      expect(plan.dark).toEqual([]);
    });
  });

  it.each([
    ['across the antimeridian', { lat: -16.8, lon: 179.9985 }],
    ['across the equator', { lat: -0.0002, lon: 30 }],
    ['beside the pole', { lat: 89.99, lon: 0 }],
  ])('%s', (_, origin) => {
    const place = (x, y) => {
      const { lat, lon } = new LocalFrame(origin).toGeo({ x, y, z: 0 });
      return { lat, lon };
    };
    const drones = depot(7, 158, -40).map(([x, y], index) =>
      resolveDrone({ sysid: index + 1, radiusM: 30, altitudeM: 25, ...place(x, y) }),
    );
    const plan = checkedPlan(request([place(0, 0), place(200, 0), place(200, 0), place(200, 150)], drones));
    expect(plan.lengthM).toBeCloseTo(350, 2);
    expect(plan.dark).toEqual([]);
  });

  it('on a line of 20,000 points', () => {
    const line = seeds(20_000).map((index) => at(index / 50, 40 * Math.sin(index / 3000)));
    expect(checkedPlan(request(line, fleet(depot(10, 200, -90)))).dark).toEqual([]);
  });

  it.each(seeds(10))('with some of the fleet already aloft, seed %i', (seed) => {
    const asked = randomRequest(seed, 8);
    const drones = asked.drones.map((drone, index) =>
      index % 2 ? drone : { ...drone, airborne: true, position: { ...at(20 * index, 25 + seed), altitudeM: 20 } },
    );
    expect(checkedPlan({ ...asked, drones }).dark).toEqual([]);
  });
});

describe('release', () => {
  it('is at once for routes that do not conflict', () => {
    const { sorties } = checkedPlan(request(straight(550), fleet(strung(10, 30, 55, -20))));
    expect(sorties.map(({ waitsFor, timetable }) => [waitsFor, timetable.releaseS])).toEqual(Array(10).fill([[], 0]));
  });

  it('from one depot does not wait for the drone ahead to arrive', () => {
    const { sorties } = checkedPlan(request(straight(660), fleet(depot(12, -30, -30))));
    expect(sorties[1].timetable.releaseS).toBeLessThan(sorties[0].timetable.arriveS / 2);
  });
});

describe('what a plan says of itself', () => {
  it("routes the paper's 80 drones within 10% of the solver's figure", () => {
    const plan = checkedPlan(paperRequest('uniform', 80, 1));
    expect(plan.maxRoutedEnergyWh).toBeGreaterThan(plan.solver.value);
    expect(plan.maxRoutedEnergyWh).toBeLessThan(1.1 * plan.solver.value);
  });

  it('names the drone that ends the coverage', () => {
    const drones = fleet(strung(4, 28, 55, -20));
    const full = checkedPlan(request(straight(220), drones));
    drones[2].chargeWh -= 59;
    const { endurance } = checkedPlan(request(straight(220), drones));
    expect(endurance.limitedBySysid).toBe(3);
    // 59 Wh is ten minutes of hovering.
    expect(Math.abs(full.endurance.coveredS - endurance.coveredS - 600)).toBeLessThan(5);
  });

  it('flies the near drone for energy, and the full one for endurance', () => {
    const drones = fleet([
      [25, -10],
      [25, -200],
    ]);
    drones[0].chargeWh /= 2;
    const [energy, endurance] = ['energy', 'endurance'].map((objective) =>
      checkedPlan(request(straight(50), drones, {}, { objective })),
    );
    expect([energy, endurance].map(({ stations, spares }) => [stations[0].sysid, spares[0].sysid])).toEqual([
      [1, 2],
      [2, 1],
    ]);
    expect(endurance.endurance.coveredS).toBeGreaterThan(2 * energy.endurance.coveredS);
  });

  it('is the same whatever the order of the fleet, and has another id for another line', () => {
    const asked = randomRequest(3);
    const { id } = planDeployment(asked);
    expect(planDeployment({ ...asked, drones: asked.drones.toReversed() }).id).toBe(id);
    expect(planDeployment({ ...asked, line: asked.line.toReversed() }).id).not.toBe(id);
  });

  it('owns up to level ground, default figures, unused drones and small radii', () => {
    const drones = fleet(strung(5, 0, 10, -20), (index) => ({ radiusM: 12, altitudeM: index === 4 ? 130 : 20 }));
    const notes = checkedPlan(request(straight(55), drones)).notes.join('\n');
    for (const note of [/level ground/, /default airframe/, /above the ceiling: drone 5\./, /relief may take two/]) {
      expect(notes).toMatch(note);
    }
  });
});
