/** Six snapshots in a row. */
export const STALE_AFTER_MS = 1500;
/** Far more than two machines' clocks drift apart, and far less than a backlog grows. */
const DRIFT = 0.001;

/** The age of the newest snapshot, counting the time that it spent in a queue on the way. */
export class Freshness {
  private leastOffsetMs = Infinity;
  private sentMs = 0;

  received(sentMs: number, nowMs: number): void {
    this.leastOffsetMs = Math.min(this.leastOffsetMs + Math.abs(sentMs - this.sentMs) * DRIFT, nowMs - sentMs);
    this.sentMs = sentMs;
  }

  /** When the newest snapshot was made, on this machine's clock. */
  get madeMs(): number {
    return this.sentMs + this.leastOffsetMs;
  }
}
