import type { Model, Order } from './model.js';

/** The paper's α: the relative error of its binary search. */
const ALPHA = 1e-4;
const MOST_HALVINGS = 40;

/**
 * The paper's fitness: an order's least feasible budget, by binary search down to a step of α·W_min. Every search
 * halves the same range, so all costs lie on one grid, whose points are numbered here as levels.
 */
export class Fitness {
  evaluations = 0;
  private readonly top: number;
  private readonly step: number;

  constructor(private readonly model: Model) {
    const range = model.ceiling - model.floor;
    const halvings = Math.ceil(Math.log2(range / (ALPHA * Math.abs(model.floor || range)))) || 0;
    this.top = 2 ** Math.min(Math.max(halvings, 0), MOST_HALVINGS);
    this.step = range / this.top;
  }

  /** Infinity where no budget will do. */
  of(order: Order): number {
    this.evaluations++;
    return this.passes(order, this.top) ? this.search(order, -1, this.top) : Infinity;
  }

  /** The same where it is below `rival`, and otherwise Infinity, found in one pass. */
  below(order: Order, rival: number): number {
    this.evaluations++;
    const level = Math.min(this.top, this.levelOf(rival) - 1);
    return level >= 0 && this.passes(order, level) ? this.search(order, -1, level) : Infinity;
  }

  /** The same where it is at most `limit`, for a neighbour of an order that costs `usual`: most cost the same. */
  within(order: Order, limit: number, usual: number): number {
    if (usual === Infinity) return this.of(order);
    this.evaluations++;
    const level = this.levelOf(usual);
    const most = Math.min(this.top, this.levelOf(limit));
    if (!this.passes(order, most)) return Infinity;
    if (most > level && !this.passes(order, level)) return this.search(order, level, most);
    return level > 0 && this.passes(order, level - 1) ? this.search(order, -1, level - 1) : usual;
  }

  private search(order: Order, failing: number, passing: number): number {
    while (passing - failing > 1) {
      const middle = Math.floor((failing + passing) / 2);
      if (this.passes(order, middle)) passing = middle;
      else failing = middle;
    }
    return this.budgetAt(passing);
  }

  private passes(order: Order, level: number): boolean {
    return this.model.covers(order, this.budgetAt(level));
  }

  private budgetAt(level: number): number {
    return level === this.top ? this.model.ceiling : this.model.floor + level * this.step;
  }

  private levelOf(budget: number): number {
    return Math.round((budget - this.model.floor) / this.step) || 0;
  }
}
