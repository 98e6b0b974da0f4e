import { HoverlineError } from '../errors.js';
import type { Model } from './model.js';
import type { Interval } from './types.js';

const metres = (length: number) => `${Number(length.toPrecision(6))} m`;

/** Says why the line is not covered. `proven` is false where the search gave up. */
export function cannotCover(model: Model, proven: boolean): HoverlineError {
  return new HoverlineError('cannot-cover', `The fleet cannot cover the line: ${reason(model, proven)}.`);
}

function reason(model: Model, proven: boolean): string {
  const touched: Interval[] = [];
  let diameters = 0;
  for (const candidate of model.candidates) {
    const { radius } = candidate;
    const reach = candidate.reach(model.ceiling);
    if (reach.length > 0) diameters += 2 * radius;
    for (const { from, to } of reach) touched.push({ from: from - radius, to: to + radius });
  }
  if (touched.length === 0) return 'no drone can reach it. Start nearer, or use fuller batteries';
  if (diameters < model.goal) {
    const short = metres(model.to - diameters);
    return `its footprints span ${metres(diameters)} of ${metres(model.to)}, which is ${short} short. Add drones or shorten the line`;
  }
  let frontier = 0;
  for (const { from, to } of [...touched.sort((a, b) => a.from - b.from), { from: model.goal, to: model.to }]) {
    if (from > frontier) {
      return `no drone can reach from ${metres(frontier)} to ${metres(from)} along it. Start one nearer, or shorten the line`;
    }
    frontier = Math.max(frontier, to);
  }
  const cause = proven ? 'no arrangement keeps' : 'no arrangement was found that keeps';
  return `${cause} every drone within its limits. Add drones or shorten the line`;
}
