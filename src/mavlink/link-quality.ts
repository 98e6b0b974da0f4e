import { TIMING } from './timing.js';

/** A number up to this far behind the newest is a late frame, and not a leap forward. */
const REORDER_SPAN = 32;
/** The estimate rests on about this many frames. */
const MEMORY_FRAMES = 200;
const LEAST_FRAMES = 10;

/** The loss on one stream, from the gaps in its sequence numbers. */
export class LossEstimate {
  private newest = 0;
  /** Bit n: the frame n before the newest has arrived. */
  private arrived = 0;
  private expected = 0;
  private received = 0;
  private lastMs = -Infinity;

  get fraction(): number | null {
    return this.expected < LEAST_FRAMES ? null : Math.max(0, 1 - this.received / this.expected);
  }

  add(seq: number, nowMs: number): void {
    const behind = (this.newest - seq) & 0xff;
    if (nowMs - this.lastMs > TIMING.network.sequenceGapMs) {
      this.newest = seq;
      this.arrived = ~0;
    } else if (behind < REORDER_SPAN) {
      if (!(this.arrived & (1 << behind))) this.received++;
      this.arrived |= 1 << behind;
    } else {
      const ahead = 256 - behind;
      const kept = this.expected > MEMORY_FRAMES ? MEMORY_FRAMES / this.expected : 1;
      this.expected = this.expected * kept + ahead;
      this.received = this.received * kept + 1;
      this.arrived = ahead < REORDER_SPAN ? (this.arrived << ahead) | 1 : 1;
      this.newest = seq;
    }
    this.lastMs = nowMs;
  }
}

/** The smoothed round trip and the timeout that follows from it, after RFC 6298. */
export class RoundTrip {
  smoothedMs: number | null = null;
  private deviationMs = 0;

  get timeoutMs(): number {
    const { firstTimeoutMs, marginMs, maxTimeoutMs } = TIMING.roundTrip;
    if (this.smoothedMs === null) return firstTimeoutMs;
    return Math.min(maxTimeoutMs, this.smoothedMs + Math.max(marginMs, 4 * this.deviationMs));
  }

  /** Only for an answer that can belong to no other try. */
  add(sampleMs: number): void {
    if (this.smoothedMs === null) {
      this.smoothedMs = sampleMs;
      this.deviationMs = sampleMs / 4;
    } else {
      this.deviationMs += (Math.abs(sampleMs - this.smoothedMs) - this.deviationMs) / 4;
      this.smoothedMs += (sampleMs - this.smoothedMs) / 8;
    }
  }
}
