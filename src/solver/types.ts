export type Algorithm = 'hga' | 'paper' | 'sa' | 'hc' | 'exact';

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
  timeLimitMs?: number;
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
  /** (maxCost − lowerBound) / |lowerBound|. */
  gap: number;
  optimal: boolean;
}
