import type { Steps } from './incumbent.js';
import { problemOf } from './linear-candidate.js';
import { DEFAULTS, finish, searchCoverage } from './solve-coverage.js';
import type { Instance, SearchOptions, Solution } from './types.js';
import { validateInstance } from './validate.js';

/** Solves the paper's problem. Throws a HoverlineError for bad input, or for a fleet that cannot cover the line. */
export function solve(instance: Instance, options: SearchOptions = {}): Solution {
  return finish(searchInstance(instance, options));
}

/** The same as `solve`, for a caller that has other things to do between steps. */
export function* searchInstance(instance: Instance, options: SearchOptions = {}): Steps<Solution> {
  const { placements, unused, covered, maxCost, lowerBound, gap, optimal, cutShort } = yield* searchCoverage(
    problemOf(validateInstance(instance)),
    options,
  );
  const heights = new Map(instance.drones.map(({ id, h }) => [id, h]));
  return {
    algorithm: options.algorithm ?? DEFAULTS.algorithm,
    seed: options.seed ?? DEFAULTS.seed,
    maxEnergy: maxCost,
    lowerBound,
    gap,
    optimal,
    cutShort,
    covered,
    stations: placements.map(({ id, centre, cost }) => ({ id, y: centre, h: heights.get(id)!, energy: cost })),
    unused,
  };
}
