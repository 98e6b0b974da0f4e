import { BranchAndBound } from './branch-and-bound.js';
import { greedySweep, type Sweep } from './greedy.js';
import { PRECISION, type Model, type Order } from './model.js';
import type { Interval } from './types.js';
import { Windows } from './windows.js';

const LIMITS = { openings: 100, starts: 500, searchWork: 30e6, searchWorkPerStart: 300e3, halvings: 16, slides: 40 };

export interface CoveredStretch extends Interval {
  order: Order;
}

const lengthOf = ({ from, to }: Interval) => to - from;

/**
 * The longest stretch that the fleet can cover, as far as a bounded search can tell. A later start never ends earlier,
 * so two starts bound all those between them, and the most promising range of starts is halved first.
 */
export function longestStretch(model: Model): CoveredStretch | undefined {
  const windows = new Windows(model, model.ceiling);
  const tolerance = model.to * PRECISION;
  let searchWork = LIMITS.searchWork;
  const stretchFrom = (from: number): CoveredStretch => {
    let sweep = greedySweep(windows, from);
    const limit = Math.max(0, searchWork - LIMITS.searchWorkPerStart);
    while (searchWork > limit && sweep.frontier < windows.goal) {
      const search = new BranchAndBound(windows, from, Math.min(windows.goal, sweep.frontier + tolerance));
      const verdict = search.run(searchWork - limit);
      searchWork -= search.work + 20 * model.count;
      if (verdict !== 'covered') break;
      sweep = follow(windows, search.order, from);
    }
    return { from, to: Math.min(model.to, sweep.frontier), order: sweep.order };
  };

  const openings = [...new Set(Array.from(windows.byOpening, (index) => Math.max(model.from, windows.opens[index]!)))];
  const stride = Math.ceil(openings.length / LIMITS.openings);
  const tried = [...openings.filter((_, place) => place % stride === 0), model.to].map(stretchFrom);
  const diameters = windows.byOpening.reduce((sum, index) => sum + 2 * model.radius[index]!, 0);
  let best = tried.reduce((a, b) => (lengthOf(b) > lengthOf(a) + tolerance ? b : a));
  while (tried.length < LIMITS.starts && lengthOf(best) < diameters - tolerance) {
    let [place, hope] = [-1, lengthOf(best) + tolerance];
    for (let at = 1; at < tried.length; at++) {
      const [early, late] = [tried[at - 1]!, tried[at]!];
      if (late.from - early.from > tolerance && late.to - early.from > hope) [place, hope] = [at, late.to - early.from];
    }
    if (place < 0) break;
    const stretch = stretchFrom(tried[place - 1]!.from / 2 + tried[place]!.from / 2);
    tried.splice(place, 0, stretch);
    if (lengthOf(stretch) > lengthOf(best) + tolerance) best = stretch;
  }
  return lengthOf(best) > tolerance ? cheapestOfLength(model, best, lengthOf(best) - tolerance) : undefined;
}

function follow(windows: Windows, order: Order, from: number): Sweep {
  return { order, frontier: order.reduce((frontier, index) => windows.advance(index, frontier), from) };
}

/** A fleet that is merely too small covers the same length anywhere, so look for where that costs least. */
function cheapestOfLength(model: Model, stretch: CoveredStretch, length: number): CoveredStretch {
  let [low, high] = [model.floor, model.ceiling];
  for (let halving = 0; halving < LIMITS.halvings; halving++) {
    const budget = low / 2 + high / 2;
    const found = slide(new Windows(model, budget), model, length);
    if (found) [stretch, high] = [found, budget];
    else low = budget;
  }
  return stretch;
}

/**
 * Tries the line's own start, then starts from the far end backwards. No start can succeed that lies less than `length`
 * before a failure's end.
 */
function slide(windows: Windows, model: Model, length: number): CoveredStretch | undefined {
  const stretchFrom = (from: number): CoveredStretch => {
    const { order, frontier } = greedySweep(windows, from);
    return { from, to: Math.min(model.to, frontier), order };
  };
  const leastStep = (lengthOf(model) - length) / LIMITS.slides;
  let stretch = stretchFrom(model.from);
  for (let from = model.to - length * (1 + PRECISION); lengthOf(stretch) < length;) {
    if (from <= model.from) return undefined;
    stretch = stretchFrom(from);
    from = Math.min(from - leastStep, stretch.to - length * (1 + PRECISION));
  }
  return stretch;
}
