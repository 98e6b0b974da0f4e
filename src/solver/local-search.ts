import type { Model, Order } from './model.js';
import { placeNear, shift, swap } from './population.js';
import type { Random } from './random.js';
import type { Windows } from './windows.js';

const WORK_PER_MOVE = 25;

/**
 * Rearranges an order to fit a budget that it does not yet meet. The greatest cost is blind to nearly every move, so
 * this lowers the length left dark on that budget instead.
 */
export class LocalSearch {
  readonly order: Order;
  /** Before each place in the order, and after the last. */
  private readonly frontiers: Float64Array;
  private readonly darkBefore: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly windows: Windows,
    start: Order,
  ) {
    const { opens, closes, from } = windows;
    // A drone with no part to play goes last, where it darkens nothing by waiting for its window.
    const playing: number[] = [];
    let frontier = from;
    for (const index of start) {
      if (closes[index]! <= frontier || opens[index]! > frontier + 4 * windows.radius[index]!) continue;
      playing.push(index);
      frontier = windows.advance(index, Math.max(frontier, opens[index]!));
    }
    this.order = model.completed(Int32Array.from(playing)).filter((index) => closes[index]! > from);
    this.frontiers = new Float64Array(this.order.length + 1).fill(from);
    this.darkBefore = new Float64Array(this.order.length + 1);
    this.trace(0);
  }

  private get dark(): number {
    const end = this.order.length;
    return this.darkBefore[end]! + Math.max(0, this.windows.goal - this.frontiers[end]!);
  }

  /** Tries random moves for about this much work. The first `kicks` are kept even if worse, to leave a local optimum. */
  run(random: Random, work: number, kicks: number): void {
    const { order, model, frontiers } = this;
    const { opens, closes, goal } = this.windows;
    for (const limit = model.work + work; model.work < limit && this.dark > 0 && order.length > 1;) {
      model.work += WORK_PER_MOVE;
      const place = random.below(order.length);
      const other = placeNear(random, place, order.length, Math.ceil(order.length ** random.next()));
      const index = order[place]!;
      const [first, last] = place < other ? [place, other] : [other, place];
      if (frontiers[first]! >= goal || closes[index]! < frontiers[other]! || opens[index]! > frontiers[other + 1]!)
        continue;
      const move = random.next() < 0.5 ? swap : shift;
      move(order, place, other);
      if (kicks-- > 0 || this.isNoDarker(first, last)) this.trace(first);
      else move(order, other, place);
    }
  }

  private isNoDarker(first: number, last: number): boolean {
    const { order, windows, frontiers, darkBefore } = this;
    const { opens, goal, lenience } = windows;
    const allowed = this.dark + lenience;
    let frontier = frontiers[first]!;
    let dark = darkBefore[first]!;
    let place = first;
    for (; place < order.length && frontier < goal && dark <= allowed; place++) {
      if (place > last && Math.abs(frontier - frontiers[place]!) <= lenience) break;
      const index = order[place]!;
      if (opens[index]! > frontier) {
        dark += opens[index]! - frontier;
        frontier = opens[index]! + lenience;
      }
      frontier = windows.advance(index, frontier);
    }
    this.model.work += 2 * (place - first);
    const rejoined = place > last && Math.abs(frontier - frontiers[place]!) <= lenience;
    return rejoined ? dark <= darkBefore[place]! + lenience : dark + Math.max(0, goal - frontier) <= allowed;
  }

  private trace(first: number): void {
    const { order, windows, frontiers, darkBefore } = this;
    const { opens, goal, lenience } = windows;
    let frontier = frontiers[first]!;
    let dark = darkBefore[first]!;
    for (let place = first; place < order.length; place++) {
      const index = order[place]!;
      if (frontier < goal && opens[index]! > frontier) {
        dark += opens[index]! - frontier;
        frontier = opens[index]! + lenience;
      }
      frontiers[place + 1] = frontier = windows.advance(index, frontier);
      darkBefore[place + 1] = dark;
    }
    this.model.work += 2 * (order.length - first);
  }
}
