import { isTight, leastBudget } from './bisect.js';
import type { Model, Order } from './model.js';
import { Relaxation } from './relaxation.js';
import { Windows } from './windows.js';

/** A search that pauses often, so that whoever drives it can report, cancel or let other work run. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** The best order found so far, and the best bound proven so far. */
export class Incumbent {
  order: Order | undefined;
  cost = Infinity;
  lowerBound: number;
  evaluations = 0;

  constructor(readonly model: Model) {
    const relaxed = (budget: number) => new Relaxation(new Windows(model, budget)).covers();
    this.lowerBound = leastBudget(relaxed, model.steps, { low: model.floor, high: model.ceiling }).low;
  }

  get proven(): boolean {
    return this.order !== undefined && isTight(this.lowerBound, this.cost);
  }

  /** The least budget, up to `limit`, on which the order covers the stretch, or Infinity. Keeps the order if it is the best. */
  consider(order: Order, limit = this.cost): number {
    const { model } = this;
    const high = Math.min(limit, model.ceiling);
    this.evaluations++;
    if (!model.covers(order, high)) return Infinity;
    const low = Math.min(this.lowerBound, high);
    const cost = leastBudget((budget) => model.covers(order, budget), model.steps, { low, high }).high;
    if (cost < this.cost) {
      this.cost = cost;
      this.order = order.slice();
    }
    return cost;
  }
}
