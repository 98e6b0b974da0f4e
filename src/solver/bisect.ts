import { PRECISION } from './model.js';

/** The least budget that passes is at least `low`, and `high` passes. */
export interface Bracket {
  low: number;
  high: number;
}

export function isTight(low: number, high: number, precision = PRECISION): boolean {
  return high - low <= precision * Math.min(Math.abs(low), Math.abs(high)) + Number.MIN_VALUE;
}

/** Narrows the bracket round the least budget that passes. */
export function bisect(passes: (budget: number) => boolean, { low, high }: Bracket, precision: number): Bracket {
  while (!isTight(low, high, precision)) {
    const middle = low / 2 + high / 2;
    if (!(middle > low && middle < high)) break;
    if (passes(middle)) high = middle;
    else low = middle;
  }
  return { low, high };
}

/**
 * The same, finely enough for a proof. The answer is often exactly one of `steps` (ascending), where a drone can first
 * afford to take off, so those are tried first.
 */
export function leastBudget(passes: (budget: number) => boolean, steps: Float64Array, bracket: Bracket): Bracket {
  let { low, high } = bracket;
  for (let first = 0, last = steps.length - 1; first <= last;) {
    const middle = (first + last) >> 1;
    const step = steps[middle]!;
    if (step >= high || (step >= low && passes(step))) {
      high = Math.min(high, step);
      last = middle - 1;
    } else {
      low = Math.max(low, step);
      first = middle + 1;
    }
  }
  if (low === high || !passes(high - (Math.abs(high) * Number.EPSILON || Number.MIN_VALUE))) return { low: high, high };
  return bisect(passes, { low, high }, PRECISION / 8);
}
