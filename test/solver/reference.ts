// Slow, plain ways to the right answer, which share nothing with the solver.
import fc from 'fast-check';
import { expect } from 'vitest';

/** The furthest frontier, over every subset and order of the candidates. */
export function furthestFrontier(candidates, budget, from = 0) {
  const reaches = candidates.map((candidate) => candidate.reach(budget));
  const frontiers = new Float64Array(1 << candidates.length).fill(from);
  for (let set = 1; set < frontiers.length; set++) {
    candidates.forEach(({ radius }, last) => {
      if (!(set & (1 << last))) return;
      const before = frontiers[set ^ (1 << last)];
      frontiers[set] = Math.max(frontiers[set], before);
      for (const { from, to } of reaches[last]) {
        if (from <= before + radius) frontiers[set] = Math.max(frontiers[set], Math.min(to, before + radius) + radius);
      }
    });
  }
  return frontiers.at(-1);
}

/** Infinity where the line cannot be covered. */
export function bruteForce({ length, candidates }) {
  const covers = (budget) => furthestFrontier(candidates, budget) >= length * (1 - 1e-14);
  let low = Math.min(...candidates.map(({ minCost }) => minCost)) - 1;
  let high = Math.max(...candidates.map(({ maxCost }) => maxCost)) + 1;
  if (!covers(high)) return Infinity;
  for (let halving = 0; halving < 50; halving++) {
    const middle = (low + high) / 2;
    if (covers(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** A candidate whose cost rises from each of several valleys, up to a hard limit: a drone inside a bend, say. */
export function valleyCandidate(id, length, { radius, slope, valleys, limit = Infinity }) {
  const minCost = Math.min(...valleys.map(({ base }) => base));
  const reach = (budget) => {
    const pieces = valleys
      .map(({ at, base }) => ({ at, travel: (Math.min(budget, limit) - base) / slope }))
      .map(({ at, travel }) => ({ from: Math.max(0, at - travel), to: Math.min(length, at + travel) }))
      .filter(({ from, to }) => from <= to)
      .sort((a, b) => a.from - b.from);
    const merged = [];
    for (const piece of pieces) {
      if (merged.length > 0 && piece.from <= merged.at(-1).to) merged.at(-1).to = Math.max(merged.at(-1).to, piece.to);
      else merged.push(piece);
    }
    return merged;
  };
  const cost = (centre) => Math.min(...valleys.map(({ at, base }) => base + slope * Math.abs(centre - at)));
  const furthest = Math.max(...valleys.map(({ at }) => Math.max(Math.abs(at), Math.abs(length - at))));
  return { id, radius, minCost, maxCost: Math.max(minCost, Math.min(limit, minCost + slope * furthest)), reach, cost };
}

export function problemFrom({ length, drones }) {
  const candidates = drones.map(({ id, x, r, h, ev, eh }) =>
    valleyCandidate(id, length, { radius: r, slope: eh, valleys: [{ at: x, base: h * ev }] }),
  );
  return { length, candidates };
}

/** Coarse steps make ties and exact fits common. */
const number = (low, high, steps) =>
  fc.integer({ min: 0, max: steps }).map((step) => low + ((high - low) * step) / steps);
const steps = fc.constantFrom(2, 8, 9973);
const fleetOf = (drone, minLength, maxLength) =>
  fc
    .array(drone, { minLength, maxLength, size: 'max' })
    .map((drones) => drones.map((drone, index) => ({ ...drone, id: `d${index}` })));

export const instances = (fewest, most) =>
  steps.chain((steps) => {
    const drone = fc.record({
      share: number(-0.1, 1.1, steps),
      r: number(10, 50, steps),
      h: number(100, 200, steps),
      ev: number(2, 4, steps),
      eh: number(-1, 1, steps).map((power) => 10 ** power),
    });
    return fc
      .tuple(
        fleetOf(drone, fewest, most),
        fc.constantFrom(1, 1.02, 1.1, 1.5, 3),
        fc.option(number(0, 1, 10), { freq: 2 }),
      )
      .map(([drones, diameters, depot]) => {
        const length = drones.reduce((sum, { r }) => sum + 2 * r, 0) / diameters;
        return { length, drones: drones.map(({ share, ...drone }) => ({ ...drone, x: (depot ?? share) * length })) };
      });
  });

/** What the field adds: negative costs, reach in pieces, hard limits, and twins. */
export const fieldProblems = (most) =>
  steps.chain((steps) => {
    const drone = fc.record({
      radius: number(10, 50, steps),
      slope: number(0.5, 3, steps),
      valleys: fc.array(fc.record({ share: number(0, 1, steps), base: number(0, 40, steps) }), {
        minLength: 1,
        maxLength: 3,
      }),
      limit: fc.oneof(number(-10, 150, steps), fc.constant(Infinity)),
      twin: fc.boolean(),
    });
    return fc
      .tuple(fleetOf(drone, 1, most), fc.constantFrom(0.8, 1, 1.1, 1.3, 2), fc.constantFrom(0, -40, -1000))
      .map(([drones, diameters, offset]) => {
        const fleet = drones.map((drone) => (drone.twin ? { ...drones[0], id: drone.id } : drone));
        const length = fleet.reduce((sum, { radius }) => sum + 2 * radius, 0) / diameters;
        const candidates = fleet.map(({ id, radius, slope, valleys, limit }) =>
          valleyCandidate(id, length, {
            radius,
            slope,
            valleys: valleys.map(({ share, base }) => ({ at: share * length, base: base + offset })),
            limit: limit + offset,
          }),
        );
        return { length, candidates, fleet, offset };
      });
  });

export function coversStretch(footprints, { from, to }, tolerance = 1e-11 * to) {
  let frontier = from;
  for (const [start, end] of footprints.toSorted((a, b) => a[0] - b[0])) {
    if (start <= frontier + tolerance) frontier = Math.max(frontier, end);
  }
  return frontier >= to - tolerance;
}

/** Everything that must hold of any answer, by any algorithm. */
export function expectSound({ length, candidates }, coverage) {
  const { placements, unused, covered, maxCost, lowerBound } = coverage;
  const byId = new Map(candidates.map((candidate) => [candidate.id, candidate]));
  expect([...placements.map(({ id }) => id), ...unused].sort()).toEqual([...byId.keys()].sort());
  const footprints = placements.map(({ id, centre, cost }) => {
    const candidate = byId.get(id);
    expect(centre >= 0 && centre <= length).toBe(true);
    expect(cost).toBeCloseTo(candidate.cost(centre), 6);
    expect(candidate.reach(cost + 1e-6).some(({ from, to }) => from - 1e-9 <= centre && centre <= to + 1e-9)).toBe(
      true,
    );
    return [centre - candidate.radius, centre + candidate.radius];
  });
  expect(coversStretch(footprints, covered)).toBe(true);
  expect(footprints.some((_, place) => coversStretch(footprints.toSpliced(place, 1), covered, 0))).toBe(false);
  expect(placements).toEqual(placements.toSorted((a, b) => a.centre - b.centre));
  expect(maxCost).toBe(Math.max(...placements.map(({ cost }) => cost)));
  expect(lowerBound).toBeLessThanOrEqual(maxCost);
}

export const coverageFrom = ({ stations, maxEnergy, ...rest }) => ({
  ...rest,
  maxCost: maxEnergy,
  placements: stations.map(({ id, y, energy }) => ({ id, centre: y, cost: energy })),
});

export const nearly = (value) => 2e-9 * Math.abs(value) + 1e-9;

/** Set SOLVER_RUNS to multiply the number of cases. */
export const runs = (count) => ({ seed: 20_240_607, numRuns: count * Number(process.env.SOLVER_RUNS ?? 1) });
