export const ALGORITHMS = ['hga', 'paper', 'sa', 'hc', 'exact'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

export interface Interval {
  from: number;
  to: number;
}

/** One drone as the search sees it. Cost is any figure to keep low, and may be negative. */
export interface Candidate {
  id: string;
  radius: number;
  /** No centre can be had for less. */
  minCost: number;
  /** A greater budget adds no centre. */
  maxCost: number;
  /**
   * The centres in [0, length] that cost at most `budget` and break no hard limit: sorted, disjoint, and growing
   * with the budget.
   */
  reach(budget: number): Interval[];
  cost(centre: number): number;
  /** A shortcut past `reach`: its greatest centre that is at most `limit`, or -Infinity. */
  furthest?(budget: number, limit: number): number;
}

/** Cover [0, length] so that the greatest cost is least. */
export interface CoverageProblem {
  length: number;
  candidates: Candidate[];
}

export interface SearchProgress {
  evaluations: number;
  maxCost: number;
  lowerBound: number;
}

export interface SearchOptions {
  algorithm?: Algorithm;
  seed?: number;
  /** A backstop: a search ends by itself, by proof or on a count of its work. */
  timeLimitMs?: number;
  /** The clock for the time limit, in milliseconds. */
  now?: () => number;
  /** Polled during the search. Once true, the best answer so far is returned. */
  cancelled?: () => boolean;
  onProgress?: (progress: SearchProgress) => void;
  /** Where the whole line cannot be covered, return the longest stretch that can. */
  partial?: boolean;
}

export interface Coverage {
  /** In order along the line. */
  placements: { id: string; centre: number; cost: number }[];
  unused: string[];
  covered: Interval;
  maxCost: number;
  lowerBound: number;
  /** (maxCost − lowerBound) / |lowerBound|, and 0 when optimal. */
  gap: number;
  /** Nothing covers `covered` for less, to one part in 10⁹. */
  optimal: boolean;
  /** Cancelled or out of time, so the same seed may give another answer. */
  cutShort: boolean;
}

/** A drone on the ground at `x`, which works at height `h` and covers `r` to each side. */
export interface InstanceDrone {
  id: string;
  x: number;
  r: number;
  h: number;
  /** Energy per unit of climb. */
  ev: number;
  /** Energy per unit of level flight. */
  eh: number;
}

/** The paper's problem: cover [0, length] so that the greatest h·ev + |y − x|·eh is least. */
export interface Instance {
  length: number;
  drones: InstanceDrone[];
}

export interface Solution {
  algorithm: Algorithm;
  seed: number;
  maxEnergy: number;
  lowerBound: number;
  gap: number;
  optimal: boolean;
  /** Cancelled or out of time, so the same seed may give another answer. */
  cutShort: boolean;
  /** The whole line, unless a partial answer was asked for. */
  covered: Interval;
  /** In order along the line. */
  stations: { id: string; y: number; h: number; energy: number }[];
  unused: string[];
}
