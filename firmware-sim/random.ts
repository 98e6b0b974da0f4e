/** A seeded stream. Each `stream` number gives another, so that one consumer's draws never shift another's. */
export class Random {
  private state: number;

  constructor(seed: number, stream: number) {
    this.state = scramble(scramble(seed | 0) + stream);
  }

  /** Uniform in [0, 1). */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return (scramble(this.state) >>> 0) / 2 ** 32;
  }

  chance(probability: number | undefined): boolean {
    return probability ? this.next() < probability : false;
  }

  /** Mean 0 and deviation 1. Uniform, which is enough to drive a slow wander: the sum of many is normal. */
  noise(): number {
    return (this.next() - 0.5) * Math.sqrt(12);
  }

  normal(): number {
    return Math.sqrt(this.exponential(2)) * Math.cos(2 * Math.PI * this.next());
  }

  exponential(mean: number): number {
    return -mean * Math.log(1 - this.next());
  }
}

function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}
