const KEPT_STEPS = 7;
const LEAST_STEPS = 3;
/** A fall of more than this between two readings is a correction, not a drain. */
const JUMP_FRACTION = 0.035;

/** Measures how fast a battery falls, from the time between the steps of its percentage. */
export class DrainMeter {
  private lastFraction: number | undefined;
  private lastStep: { fraction: number; bootMs: number } | undefined;
  private rates: number[] = [];

  observe(fraction: number, bootMs: number): void {
    const fall = (this.lastFraction ?? fraction) - fraction;
    this.lastFraction = fraction;
    if (fall === 0) return;
    if (fall < 0 || fall > JUMP_FRACTION) {
      this.lastStep = undefined;
      return;
    }
    const step = this.lastStep;
    // Finer readings are gathered up to about a percent, so that timing jitter stays small beside them.
    if (step && step.fraction - fraction < 0.0099) return;
    if (step && bootMs > step.bootMs) {
      this.rates = [...this.rates.slice(1 - KEPT_STEPS), (step.fraction - fraction) / ((bootMs - step.bootMs) / 1000)];
    }
    this.lastStep = { fraction, bootMs };
  }

  /** The median of the recent steps. Undefined until there are enough. */
  get fractionPerS(): number | undefined {
    if (this.rates.length < LEAST_STEPS) return undefined;
    return this.rates.toSorted((a, b) => a - b)[Math.floor(this.rates.length / 2)];
  }
}
