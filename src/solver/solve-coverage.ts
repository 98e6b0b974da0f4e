import { HoverlineError } from '../errors.js';
import { isTight, leastBudget } from './bisect.js';
import { greedySweep } from './greedy.js';
import { Model } from './model.js';
import { Relaxation } from './relaxation.js';
import type { Coverage, CoverageProblem, SearchOptions } from './types.js';
import { Windows } from './windows.js';

export function solveCoverage({ length, candidates }: CoverageProblem, options: SearchOptions = {}): Coverage {
  let model = new Model(candidates, 0, length);
  const widest = new Windows(model, model.ceiling);
  if (greedySweep(widest).frontier < widest.goal) {
    const longest = [...widest.byOpening]
      .map((index) => Math.max(0, widest.opens[index]!))
      .map((from) => ({ from, to: Math.min(length, greedySweep(widest, from).frontier) }))
      .reduce((a, b) => (b.to - b.from > a.to - a.from ? b : a), { from: 0, to: 0 });
    if (!options.partial || longest.to === longest.from) {
      throw new HoverlineError('cannot-cover', 'The fleet cannot cover the line: add drones or shorten the line.');
    }
    model = new Model(candidates, longest.from, longest.to);
  }
  const all = { low: model.floor, high: model.ceiling };
  const { low } = leastBudget((budget) => new Relaxation(new Windows(model, budget)).covers(), model.steps, all);
  const sweep = (budget: number) => greedySweep(new Windows(model, budget));
  const { high } = leastBudget((budget) => sweep(budget).frontier >= model.to - model.slack, model.steps, all);
  let frontier = model.from;
  const placements = [...sweep(high).order].map((index) => {
    const candidate = candidates[index]!;
    const centre = model.furthest(index, high, frontier + candidate.radius);
    frontier = centre + candidate.radius;
    return { id: candidate.id, centre, cost: candidate.cost(centre) };
  });
  const flying = new Set(placements.map(({ id }) => id));
  const maxCost = Math.max(...placements.map(({ cost }) => cost));
  const optimal = isTight(low, high);
  return {
    placements: placements.sort((a, b) => a.centre - b.centre),
    unused: candidates.map(({ id }) => id).filter((id) => !flying.has(id)),
    covered: { from: model.from, to: model.to },
    maxCost,
    lowerBound: Math.min(low, maxCost),
    gap: optimal ? 0 : Math.max(0, maxCost - low) / Math.abs(low || maxCost),
    optimal,
  };
}
