import { lastUpTo, REACH_WORK, type Model, type Order } from './model.js';
import type { Interval } from './types.js';

/** What every drone can touch on one budget, in flat arrays. Mirrored, the line is read from its far end. */
export class Windows {
  readonly radius: Float64Array;
  /** The first and last points that each can touch: the paper's pl and pr. */
  readonly opens: Float64Array;
  readonly closes: Float64Array;
  /** From this frontier on, no hole in its reach lies ahead. */
  readonly unbrokenFrom: Float64Array;
  /** Its centres, for a drone whose reach is in several pieces. */
  readonly pieces: (Interval[] | undefined)[];
  /** The drones that can touch the stretch, by `opens`. */
  readonly byOpening: Int32Array;
  readonly from: number;
  /** A frontier this far has covered the stretch. */
  readonly goal: number;
  readonly lenience: number;
  private readonly firstCentre: Float64Array;
  private readonly lastCentre: Float64Array;

  constructor(
    model: Model,
    readonly budget: number,
    readonly mirrored = false,
  ) {
    const { count, radius, lenience } = model;
    model.work += 2 * REACH_WORK * count;
    this.radius = radius;
    this.lenience = lenience;
    this.from = mirrored ? -model.goal : model.from;
    this.goal = mirrored ? -model.from - lenience : model.goal;
    const opens = (this.opens = new Float64Array(count).fill(Infinity));
    this.closes = new Float64Array(count).fill(-Infinity);
    this.firstCentre = new Float64Array(count).fill(Infinity);
    this.lastCentre = new Float64Array(count);
    this.pieces = new Array<Interval[] | undefined>(count).fill(undefined);
    this.unbrokenFrom = new Float64Array(count).fill(-Infinity);
    const usable: number[] = [];
    for (let index = 0; index < count; index++) {
      let reach = model.candidates[index]!.reach(budget);
      if (reach.length === 0) continue;
      if (mirrored) reach = reach.map(({ from, to }) => ({ from: -to - lenience, to: lenience - from })).reverse();
      if (reach.length > 1) {
        this.pieces[index] = reach;
        this.unbrokenFrom[index] = reach[reach.length - 1]!.from - radius[index]!;
      }
      opens[index] = (this.firstCentre[index] = reach[0]!.from) - radius[index]!;
      this.closes[index] = (this.lastCentre[index] = reach[reach.length - 1]!.to) + radius[index]!;
      if (this.closes[index]! > this.from && opens[index]! < this.goal) usable.push(index);
    }
    this.byOpening = Int32Array.from(usable.sort((a, b) => opens[a]! - opens[b]!));
  }

  /** Where the frontier stands once this drone has pushed it. Never less for a further frontier. */
  advance(index: number, frontier: number): number {
    const radius = this.radius[index]!;
    const limit = frontier + radius;
    if (this.firstCentre[index]! > limit) return frontier;
    const pieces = this.pieces[index];
    const next = (pieces ? lastUpTo(pieces, limit) : Math.min(limit, this.lastCentre[index]!)) + radius;
    return next > frontier ? next : frontier;
  }

  /** An order found in these windows, as read from the start of the line. */
  forward(order: Order): Order {
    return this.mirrored ? order.toReversed() : order;
  }
}
