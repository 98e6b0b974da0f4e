import type { Candidate, Instance, InstanceDrone, Interval, CoverageProblem } from './types.js';

/** The paper's drone: a fixed climb, then a cost per unit flown along the line. */
class LinearCandidate implements Candidate {
  readonly id: string;
  readonly radius: number;
  readonly minCost: number;
  readonly maxCost: number;
  private readonly x: number;
  private readonly eh: number;
  private readonly climb: number;
  /** The point of the line nearest to the drone. */
  private readonly nearest: number;

  constructor(
    { id, x, r, h, ev, eh }: InstanceDrone,
    private readonly length: number,
  ) {
    this.id = id;
    this.radius = r;
    this.x = x;
    this.eh = eh;
    this.climb = h * ev;
    this.nearest = Math.min(Math.max(x, 0), length);
    this.minCost = this.cost(this.nearest);
    this.maxCost = Math.max(this.cost(0), this.cost(length));
  }

  cost(centre: number): number {
    return this.climb + Math.abs(centre - this.x) * this.eh;
  }

  reach(budget: number): Interval[] {
    if (budget < this.minCost) return [];
    const travel = (budget - this.minCost) / this.eh;
    return [{ from: Math.max(0, this.nearest - travel), to: Math.min(this.length, this.nearest + travel) }];
  }

  furthest(budget: number, limit: number): number {
    const travel = (budget - this.minCost) / this.eh;
    if (travel < 0 || this.nearest - travel > limit) return -Infinity;
    return Math.min(limit, this.length, this.nearest + travel);
  }
}

export function problemOf({ length, drones }: Instance): CoverageProblem {
  return { length, candidates: drones.map((drone) => new LinearCandidate(drone, length)) };
}
