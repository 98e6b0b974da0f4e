import { expect, it } from 'vitest';
import { at, checkedPlan, fleet, frame, request, rules, seeded, seeds } from './fixtures.js';

const GRID_M = 0.25;

const orders = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((first) => orders(items.filter((item) => item !== first)).map((rest) => [first, ...rest]));

/** The cost of a station, worked from docs/planning.md. Infinity past a limit. */
function costOf({ position, pad, altitudeM, airframe, chargeWh }, [x, y], { rules: { maxRangeM }, options }) {
  const [outM, homeM] = [position, pad].map((place) =>
    Math.hypot(frame.toLocal(place).x - x, frame.toLocal(place).y - y),
  );
  const outWh = Math.max(0, altitudeM - position.altitudeM) * airframe.climbWhPerM + outM * airframe.cruiseWhPerM;
  const leftWh = chargeWh - rules.reserveFraction * airframe.capacityWh - outWh - homeM * airframe.cruiseWhPerM;
  const stationS = (leftWh * 3600) / airframe.hoverW - (altitudeM - 10) / airframe.descentMps - 10 / airframe.landMps;
  if (homeM > maxRangeM || stationS < rules.minHoldS) return Infinity;
  return options.objective === 'energy' ? outWh : -stationS;
}

/** The best worst cost over every order of the drones and every place on a grid: never better than the optimum. */
function bruteForce(asked, places) {
  const rows = asked.drones.map((drone) => ({
    steps: Math.floor((drone.radiusM - rules.overlapM) / GRID_M),
    costs: places.map((place) => costOf(drone, place, asked)),
  }));
  const covers = (budget) =>
    orders(rows).some((order) => {
      let frontier = 0;
      for (const { steps, costs } of order) {
        const centre = costs.findLastIndex((cost, index) => index <= frontier + steps && cost <= budget);
        if (centre >= 0) frontier = Math.max(frontier, centre + steps);
      }
      return frontier >= places.length - 1;
    });
  const budgets = rows.flatMap(({ costs }) => costs.filter(Number.isFinite)).sort((a, b) => a - b);
  let [low, high] = [0, budgets.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (covers(budgets[middle])) high = middle;
    else low = middle + 1;
  }
  return budgets[low];
}

it.each(seeds(24))('no placement beats the bound, or a plan that is called optimal: seed %i', (seed) => {
  const random = seeded(seed);
  const turn = random(-1.5, 1.5);
  const placeAt = (alongM) =>
    alongM <= 70 ? [alongM, 0] : [70 + (alongM - 70) * Math.cos(turn), (alongM - 70) * Math.sin(turn)];
  const pads = seeds(4).map((index) => (seed % 3 ? [random(-40, 160), -90 + 10 * index] : [20 + 3 * index, -80]));
  const drones = fleet(pads, () => ({ radiusM: random(24, 40), altitudeM: random(15, 60), cruiseMps: random(6, 14) }));
  for (const drone of drones) drone.chargeWh *= random(0.6, 1);
  if (seed % 4 === 0) Object.assign(drones[0], { airborne: true, position: { ...at(40, 30), altitudeM: 30 } });
  const objective = seed % 2 ? 'energy' : 'endurance';
  const asked = request(
    [0, 70, 140].map((alongM) => at(...placeAt(alongM))),
    drones,
    { maxRangeM: 190 },
    { objective },
  );

  const best = bruteForce(
    asked,
    seeds(140 / GRID_M + 1).map((index) => placeAt(index * GRID_M)),
  );
  const { solver } = checkedPlan(asked);
  const [value, bound] = [solver.value, solver.bound].map((figure) => (objective === 'energy' ? figure : -figure));
  expect(bound).toBeLessThanOrEqual(Math.min(best + 1e-4, value));
  expect(value).toBeLessThanOrEqual(solver.optimal ? best + 1e-4 : Infinity);
  // Nor is the bound idle: it is within what the grid can resolve.
  expect(bound).toBeGreaterThan(best - 0.01 * Math.abs(best));
});

it('does not call a plan optimal once its worst station has had to move', () => {
  // The spare's pad is where the solver would put the other drone, which works too low to hover over it.
  const drones = fleet(
    [
      [20, -60],
      [20, 0],
    ],
    (index) => ({ altitudeM: 8, radiusM: index ? 1 : 40 }),
  );
  const { solver, stations } = checkedPlan(
    request([at(0, 0), at(40, 0)], drones, { overlapM: 2 }, { objective: 'energy' }),
  );
  expect(stations[0].energyWh).toBeCloseTo(solver.value, 6);
  expect(solver.value).toBeGreaterThan(solver.bound);
  expect(solver).toMatchObject({ optimal: false, gap: (solver.value - solver.bound) / solver.bound });
});
