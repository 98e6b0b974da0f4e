import type { Candidate, Interval } from './types.js';

/** Candidates by their index. It need not hold them all. */
export type Order = Int32Array;

/** Budgets closer than this share of their size count as equal. */
export const PRECISION = 1e-9;

/** What a call of `reach` adds to the count of work, where a look into an array adds 1. */
export const REACH_WORK = 40;

/** The candidates, and the stretch that they are to cover. */
export class Model {
  readonly count: number;
  readonly radius: Float64Array;
  /** The candidates' least costs, ascending: the budgets at which one more becomes usable. */
  readonly steps: Float64Array;
  readonly floor: number;
  /** A greater budget changes nothing. */
  readonly ceiling: number;
  /** A frontier this far has covered the stretch, so diameters that sum to the length do, whatever the rounding. */
  readonly goal: number;
  /** More than rounding moves a frontier. Proofs allow it, so that rounding never refutes a plan that just fits. */
  readonly lenience: number;
  /** A measure of the time spent on this model that is the same on every machine. */
  work = 0;

  constructor(
    readonly candidates: Candidate[],
    readonly from: number,
    readonly to: number,
  ) {
    this.count = candidates.length;
    this.radius = Float64Array.from(candidates, (candidate) => candidate.radius);
    this.steps = Float64Array.from(new Set(candidates.map(({ minCost }) => minCost).filter(Number.isFinite))).sort();
    this.floor = this.steps[0] ?? 0;
    const dearest = candidates.reduce(
      (most, { maxCost }) => (Number.isFinite(maxCost) ? Math.max(most, maxCost) : most),
      this.steps.at(-1) ?? 0,
    );
    this.ceiling = dearest + Math.abs(dearest) * PRECISION;
    this.goal = to * (1 - (this.count + 8) * Number.EPSILON);
    this.lenience = to * 64 * Number.EPSILON;
  }

  /** The greatest centre up to `limit` that the candidate can afford, or -Infinity. */
  furthest(index: number, budget: number, limit: number): number {
    const candidate = this.candidates[index]!;
    this.work += candidate.furthest ? 2 : REACH_WORK;
    return candidate.furthest ? candidate.furthest(budget, limit) : lastUpTo(candidate.reach(budget), limit);
  }

  /** How far the order covers, with each drone pushed as far on as leaves no gap. One that cannot help is skipped. */
  frontier(order: Order, budget: number, goal = this.goal): number {
    let frontier = this.from;
    for (let place = 0; place < order.length && frontier < goal; place++) {
      const index = order[place]!;
      const radius = this.radius[index]!;
      const next = this.furthest(index, budget, frontier + radius) + radius;
      if (next > frontier) frontier = next;
    }
    return frontier;
  }

  covers(order: Order, budget: number): boolean {
    return this.frontier(order, budget) >= this.goal;
  }

  /** The order, followed by every candidate that it lacks. */
  completed(order: Order): Order {
    const whole = new Int32Array(this.count);
    const present = new Uint8Array(this.count);
    whole.set(order);
    for (const index of order) present[index] = 1;
    for (let index = 0, place = order.length; index < this.count; index++) if (!present[index]) whole[place++] = index;
    return whole;
  }
}

export function lastUpTo(intervals: Interval[], limit: number): number {
  for (let at = intervals.length - 1; at >= 0; at--) {
    const { from, to } = intervals[at]!;
    if (from <= limit) return Math.min(to, limit);
  }
  return -Infinity;
}

export function firstFrom(intervals: Interval[], limit: number): number {
  for (const { from, to } of intervals) if (to >= limit) return Math.max(from, limit);
  return Infinity;
}
