import { HoverlineError } from '../errors.js';
import { BASELINES, type Baseline } from './baselines.js';
import { bisect, isTight } from './bisect.js';
import { exact, hga } from './hga.js';
import { Incumbent, type Steps } from './incumbent.js';
import { lighten } from './lighten.js';
import { longestStretch } from './longest-stretch.js';
import { Model, PRECISION, type Order } from './model.js';
import { decide } from './prove.js';
import { Random } from './random.js';
import { settleOrder } from './settle.js';
import { cannotCover } from './shortfall.js';
import type { Coverage, CoverageProblem, SearchOptions } from './types.js';
import { validateOptions } from './validate.js';

export const DEFAULTS = { algorithm: 'hga', seed: 1, timeLimitMs: 60_000 } as const;

const PROGRESS_INTERVAL_MS = 100;

/** Whether any plan exists is always settled for a fleet this small, and otherwise within this much work. */
const FIRST_PLAN = { alwaysSettled: 20, work: 100e6 };

export function solveCoverage(problem: CoverageProblem, options: SearchOptions = {}): Coverage {
  return finish(searchCoverage(problem, options));
}

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** The same as `solveCoverage`, for a caller that has other things to do between steps. */
export function* searchCoverage(problem: CoverageProblem, options: SearchOptions = {}): Steps<Coverage> {
  validateOptions(options);
  const { algorithm = DEFAULTS.algorithm, seed = DEFAULTS.seed, timeLimitMs = DEFAULTS.timeLimitMs } = options;
  const { now = () => performance.now(), cancelled, onProgress } = options;
  const deadlineMs = now() + timeLimitMs;
  const { model, order } = yield* firstPlan(problem, options.partial ?? false);
  const best = new Incumbent(model);
  const random = new Random(seed);
  const ours = algorithm === 'hga' || algorithm === 'exact';
  // A baseline is judged on what it finds itself.
  if (ours) best.consider(order);
  const search = ours ? { hga, exact }[algorithm](best, random) : follow(BASELINES[algorithm], best, random);

  const report = () => onProgress?.({ evaluations: best.evaluations, maxCost: best.cost, lowerBound: best.lowerBound });
  let cutShort = false;
  for (let reportMs = -Infinity; !search.next().done; yield) {
    const nowMs = now();
    if (nowMs >= deadlineMs || cancelled?.()) {
      cutShort = !(ours && best.proven);
      break;
    }
    if (nowMs < reportMs || !best.order) continue;
    reportMs = nowMs + PROGRESS_INTERVAL_MS;
    report();
  }
  if (!best.order) best.consider(order);
  report();
  return { ...coverageOf(best, ours), cutShort };
}

/** Any order that covers the line whatever it costs, so that there is always an answer to give. */
function* firstPlan({ length, candidates }: CoverageProblem, partial: boolean): Steps<{ model: Model; order: Order }> {
  if (!(length > 0 && length < Infinity)) {
    throw new HoverlineError('bad-instance', `The line's length is ${length}. Give a number above 0.`);
  }
  const model = new Model(candidates, 0, length);
  const work = model.count <= FIRST_PLAN.alwaysSettled ? Infinity : FIRST_PLAN.work;
  const outcome = yield* decide(model, model.ceiling, work);
  if (typeof outcome !== 'string') return { model, order: outcome };
  const stretch = partial ? longestStretch(model) : undefined;
  if (!stretch) throw cannotCover(model, outcome === 'impossible');
  return { model: new Model(candidates, stretch.from, stretch.to), order: stretch.order };
}

function* follow(baseline: Baseline, best: Incumbent, random: Random): Steps {
  let cost = Infinity;
  for (const standing of baseline(best.model, random)) {
    if (standing.best.cost < cost) best.consider(standing.best.order, (cost = standing.best.cost));
    best.evaluations = standing.evaluations;
    yield;
  }
}

function coverageOf(best: Incumbent, mayReorder: boolean): Omit<Coverage, 'cutShort'> {
  const { model, lowerBound } = best;
  const settled = settleOrder(model, best.order!, exactBudget(model, best.order!, best.cost));
  const posts = (mayReorder ? lighten(model, settled) : settled).sort((a, b) => a.centre - b.centre);
  const flying = new Set(posts.map(({ candidate }) => candidate));
  const maxCost = posts.reduce((most, { cost }) => Math.max(most, cost), -Infinity);
  const optimal = best.proven || isTight(lowerBound, maxCost);
  return {
    placements: posts.map(({ candidate, centre, cost }) => ({ id: candidate.id, centre, cost })),
    unused: model.candidates.filter((candidate) => !flying.has(candidate)).map(({ id }) => id),
    covered: { from: model.from, to: model.to },
    maxCost,
    lowerBound: Math.min(lowerBound, maxCost),
    gap: optimal ? 0 : (maxCost - lowerBound) / Math.abs(lowerBound || maxCost),
    optimal,
  };
}

/** The order's cost to the last digit, so that round figures in give round figures out. */
function exactBudget(model: Model, order: Order, cost: number): number {
  const margin = (Math.abs(cost) * PRECISION) / 4;
  const reachesEnd = (budget: number) => model.frontier(order, budget, model.to) >= model.to;
  const high = reachesEnd(cost) ? cost : cost + margin;
  if (!reachesEnd(high)) return cost;
  const least = bisect(reachesEnd, { low: cost - margin, high }, 0).high;
  // Rounding can let 44.99999999999999 do the work of 45.
  return Math.max(least, Number(least.toPrecision(13)));
}
