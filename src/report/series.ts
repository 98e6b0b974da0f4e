import { round } from './round.js';
import type { SeriesPoint } from './types.js';

const MOST_STEPS = 1500;
const FIRST_STEP_S = 0.25;
/** Samples further apart than this have a hole between them. */
const HOLE_S = 3;

/** A figure over time, in bounded memory: its steps widen as it grows, and each keeps its least value. */
export class Series {
  private stepS = FIRST_STEP_S;
  private steps: { atS: number; valueM: number }[] = [];

  /** Time must not go back. */
  add(atS: number, valueM: number): void {
    const last = this.steps.at(-1);
    if (last && atS < last.atS + this.stepS) last.valueM = Math.min(last.valueM, valueM);
    else this.steps.push({ atS: Math.floor(atS / this.stepS) * this.stepS, valueM });
    if (this.steps.length <= MOST_STEPS) return;
    const narrow = this.steps;
    this.steps = [];
    this.stepS *= 2;
    for (const step of narrow) this.add(step.atS, step.valueM);
  }

  points(): SeriesPoint[] {
    return this.steps.flatMap(({ atS, valueM }, index) => {
      const point = { atS, valueM: round(valueM, 2) };
      const endS = atS + this.stepS;
      return (this.steps[index + 1]?.atS ?? endS) - endS > HOLE_S ? [point, { atS: endS, valueM: null }] : [point];
    });
  }
}
