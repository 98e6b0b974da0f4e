import { TIMING } from './timing.js';

/** RADIO_STATUS gives the free share of the buffer, in percent. What is in it delays the next command. */
const FREE_PERCENT = { nearlyFull: 40, filling: 80, empty: 95 };
const SHARE = { least: 0.02, whenNearlyFull: 0.4, whenFilling: 0.75, growth: 1.12 };

/** A radio's air rate may be far below its port's. From its reports, this finds the share that bulk traffic may use. */
export class RadioBuffer {
  private share = 1;
  private freePercent = 0;
  private reportedAtMs = -Infinity;
  /** Some radios leave the field at zero. */
  private isCredible = false;

  report(freePercent: number, nowMs: number): void {
    this.isCredible ||= freePercent > 0;
    if (!this.isCredible) return;
    // A buffer that is already draining needs no further cut.
    const isDraining = freePercent > this.freePercent + 5 && this.share < 1;
    let factor = freePercent >= FREE_PERCENT.empty ? SHARE.growth : 1;
    if (freePercent < FREE_PERCENT.filling && !isDraining) {
      factor = freePercent < FREE_PERCENT.nearlyFull ? SHARE.whenNearlyFull : SHARE.whenFilling;
    }
    this.share = Math.min(1, Math.max(SHARE.least, this.bulkShare(nowMs) * factor));
    this.freePercent = freePercent;
    this.reportedAtMs = nowMs;
  }

  isFilling(nowMs: number): boolean {
    return nowMs - this.reportedAtMs <= TIMING.queue.radioReportMs && this.freePercent < FREE_PERCENT.filling;
  }

  bulkShare(nowMs: number): number {
    return nowMs - this.reportedAtMs > TIMING.queue.radioReportMs ? 1 : this.share;
  }
}
