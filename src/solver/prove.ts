import { isTight } from './bisect.js';
import { BranchAndBound, type Verdict } from './branch-and-bound.js';
import { greedySweep } from './greedy.js';
import type { Incumbent, Steps } from './incumbent.js';
import { PRECISION, type Model, type Order } from './model.js';
import { Windows } from './windows.js';

const WORK_PER_TURN = 50_000;
const UNDECIDED_PER_ROUND = 3;

/**
 * An order that covers the stretch on this budget, or a proof that none does, within about `work`. One end of a line is
 * often far easier to start from than the other, so searches from both ends take turns.
 */
export function* decide(model: Model, budget: number, work: number): Steps<Order | Exclude<Verdict, 'covered'>> {
  const searches = new Set<BranchAndBound>();
  const ends: Windows[] = [];
  for (const mirrored of [false, true]) {
    const windows = new Windows(model, budget, mirrored);
    const order = windows.forward(greedySweep(windows).order);
    if (model.covers(order, budget)) return order;
    ends.push(windows);
  }
  for (const windows of ends) searches.add(new BranchAndBound(windows));
  for (const limit = model.work + work; model.work < limit && searches.size > 0;) {
    for (const search of searches) {
      const before = search.work;
      const verdict = search.run(WORK_PER_TURN);
      model.work += search.work - before;
      if (verdict === 'impossible') return verdict;
      if (verdict === 'undecided') continue;
      const order = search.windows.forward(search.order);
      if (model.covers(order, budget)) return order;
      // It fitted only within the lenience of mirrored windows.
      searches.delete(search);
    }
    yield;
  }
  return 'undecided';
}

/** Decides one budget, and so lowers the best cost or raises the bound. */
function* probe(best: Incumbent, budget: number, work: number): Steps<Verdict> {
  const outcome = yield* decide(best.model, budget, work);
  if (outcome === 'impossible') best.lowerBound = Math.max(best.lowerBound, budget);
  else if (outcome !== 'undecided') best.consider(outcome, budget);
  yield;
  return typeof outcome === 'string' ? outcome : 'covered';
}

const nudge = (budget: number) => (Math.abs(budget) * PRECISION) / 2 || Number.MIN_VALUE;

/** The greatest budget that would be a real gain on this one. */
export const justBelow = (budget: number): number => budget - nudge(budget);

/** Looks for a plan at the bound itself, where most fleets have one. */
export function* meetBound(best: Incumbent, work: number): Steps {
  if (!best.proven) yield* probe(best, best.lowerBound + nudge(best.lowerBound), work);
}

/** Closes the gap from both sides, with `work` for each budget tried, until it is shut or too many stay undecided. */
export function* narrow(best: Incumbent, work: number, workLimit = Infinity): Steps {
  let low = best.lowerBound;
  let undecidedAt = NaN;
  for (let undecided = 0; undecided < UNDECIDED_PER_ROUND && !best.proven && best.model.work < workLimit;) {
    if (best.cost !== undecidedAt && (yield* probe(best, justBelow(best.cost), work)) === 'undecided') {
      undecidedAt = best.cost;
      undecided++;
    }
    if (low >= best.cost) low = best.lowerBound;
    if (best.proven || isTight(low, best.cost)) return;
    const middle = low / 2 + best.cost / 2;
    const verdict = yield* probe(best, middle, work);
    if (verdict !== 'covered') low = middle;
    if (verdict === 'undecided') undecided++;
  }
}
