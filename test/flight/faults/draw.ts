import { Random } from '../../../firmware-sim/random.js';

export class Draw extends Random {
  between(low, high) {
    return low + (high - low) * this.next();
  }

  /** Each doubling is as likely as the next. */
  logBetween(low, high) {
    return low * (high / low) ** this.next();
  }

  pick(choices) {
    return choices[Math.floor(this.next() * choices.length)];
  }
}
