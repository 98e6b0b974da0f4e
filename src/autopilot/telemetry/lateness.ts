import type { Echo } from '../../mavlink/types.js';

/** Less than this is a link's jitter. */
const LIVE_MS = 300;
/** No working radio takes longer to answer, so a link that always has is always late. */
const LONGEST_USUAL_ROUND_TRIP_MS = 1000;
/** An answer that is this much older than a position already heard was overtaken, and says nothing of the rest. */
const OVERTAKEN_MS = 500;
const PACE = {
  measuredOverMs: 4000,
  /** A clock within this share of ours is a real one. */
  realWithin: 0.25,
  /** Each pace is taken a little low, so that an error fades and never adds up. A simulator's wavers with its load. */
  real: 0.99,
  simulatedShare: 0.75,
};

/**
 * Tells from a vehicle's clock how late its reports arrive. A delay shows at once, as a clock that falls behind ours.
 * Echoes set the measure right, since a round trip is timed by our clock alone, however fast the vehicle's runs.
 */
export class Lateness {
  /** When a report of that time would have arrived, had it been live. */
  private live: { bootMs: number; atMs: number } | undefined;
  private newestBootMs = -Infinity;
  private pace = PACE.real;
  private pacedFrom: Echo | undefined;
  private usualRoundTripMs = LONGEST_USUAL_ROUND_TRIP_MS;
  private lastRoundTripMs = Infinity;

  /** Takes the newest report. */
  of(bootMs: number, atMs: number): number {
    this.newestBootMs = bootMs;
    const lateMs = this.live ? atMs - this.live.atMs - (bootMs - this.live.bootMs) / this.pace : 0;
    if (lateMs <= 0) this.live = { bootMs, atMs };
    return lateMs < LIVE_MS ? 0 : Math.round(lateMs);
  }

  echoed(echo: Echo): void {
    const { bootMs, sentMs, atMs } = echo;
    if (bootMs < this.newestBootMs - OVERTAKEN_MS * this.pace) return;
    const roundTripMs = atMs - sentMs;
    this.usualRoundTripMs = Math.min(this.usualRoundTripMs, roundTripMs);
    // One slow answer may have been held up on its way out, so by itself it adds nothing to what the clock shows.
    const shownMs = this.live ? atMs - this.live.atMs - (bootMs - this.live.bootMs) / this.pace : 0;
    const creditedMs = Math.max(shownMs, this.lastRoundTripMs - this.usualRoundTripMs);
    this.live = { bootMs, atMs: atMs - Math.min(roundTripMs - this.usualRoundTripMs, creditedMs) };
    this.lastRoundTripMs = roundTripMs;
    this.measurePace(echo);
  }

  private measurePace(echo: Echo): void {
    const from = (this.pacedFrom ??= echo);
    if (echo.sentMs - from.sentMs < PACE.measuredOverMs || echo.bootMs <= from.bootMs) return;
    const measured = (echo.bootMs - from.bootMs) / (echo.sentMs - from.sentMs);
    this.pace = Math.abs(measured - 1) < PACE.realWithin ? PACE.real : measured * PACE.simulatedShare;
    this.pacedFrom = echo;
  }
}
