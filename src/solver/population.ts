import type { Order } from './model.js';
import type { Random } from './random.js';

/** The middles of the paper's ranges. */
export const CROSSOVER_PROBABILITY = 0.55;
export const MUTATION_PROBABILITY = 0.3;

export interface Individual {
  order: Order;
  cost: number;
}

/** An order's cost. Where that is not below `rival`, it may be given as Infinity. */
export type Evaluate = (order: Order, rival: number) => number;

/** Another place, at most `distance` away. */
export function placeNear(random: Random, place: number, count: number, distance: number): number {
  const first = Math.max(0, place - distance);
  const other = first + random.below(Math.min(count - 1, place + distance) - first);
  return Math.min(count - 1, other < place ? other : other + 1);
}

export function swap(order: Order, a: number, b: number): void {
  const gene = order[a]!;
  order[a] = order[b]!;
  order[b] = gene;
}

/** Takes the gene at `from` out and puts it back at `to`. */
export function shift(order: Order, from: number, to: number): void {
  const gene = order[from]!;
  const step = from < to ? 1 : -1;
  for (let place = from; place !== to; place += step) order[place] = order[place + step]!;
  order[to] = gene;
}

/** The paper's genetic frame. */
export class Population {
  private readonly children: [Order, Order];
  private readonly placeInSegment: Int32Array;

  constructor(
    readonly members: Individual[],
    private readonly random: Random,
    private readonly evaluate: Evaluate,
    private readonly mutationDistance: number,
  ) {
    const genes = members[0]!.order.length;
    this.children = [new Int32Array(genes), new Int32Array(genes)];
    this.placeInSegment = new Int32Array(genes).fill(-1);
  }

  /** One individual's part in a generation. */
  breed(member: number): void {
    const { members, random, children } = this;
    const individual = members[member]!;
    const genes = individual.order.length;
    if (random.next() < CROSSOVER_PROBABILITY) {
      const mate = members[placeNear(random, member, members.length, members.length)]!;
      const [a, b] = [random.below(genes), random.below(genes)];
      this.cross(children[0], individual.order, mate.order, Math.min(a, b), Math.max(a, b));
      this.cross(children[1], mate.order, individual.order, Math.min(a, b), Math.max(a, b));
      for (const child of children) this.keepIfBetter(individual, child);
    }
    if (random.next() < MUTATION_PROBABILITY) {
      const place = random.below(genes);
      children[0].set(individual.order);
      swap(children[0], place, placeNear(random, place, genes, this.mutationDistance));
      this.keepIfBetter(individual, children[0]);
    }
  }

  /** PMX: the parent with the donor's segment, its duplicates mended through the segment's mapping. */
  cross(child: Order, parent: Order, donor: Order, first: number, last: number): void {
    const { placeInSegment } = this;
    for (let place = first; place <= last; place++) placeInSegment[(child[place] = donor[place]!)] = place;
    for (let place = 0; place < parent.length; place++) {
      if (place >= first && place <= last) continue;
      let gene = parent[place]!;
      while (placeInSegment[gene]! >= 0) gene = parent[placeInSegment[gene]!]!;
      child[place] = gene;
    }
    for (let place = first; place <= last; place++) placeInSegment[donor[place]!] = -1;
  }

  keepIfBetter(individual: Individual, order: Order): void {
    const cost = this.evaluate(order, individual.cost);
    if (cost >= individual.cost) return;
    individual.cost = cost;
    individual.order.set(order);
  }
}
