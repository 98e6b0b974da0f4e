import { geodesicM } from '../../site/line.js';
import { isRealPlace } from '../telemetry/readings.js';
import type { Position } from '../types.js';

/** No packet is delayed by more than this beyond its fellows, so a clock that goes further back is another clock. */
const STRAGGLER_MS = 3000;
/** Two links may lag each other by seconds, but not by this. */
const OTHER_CLOCK_MS = 10_000;
/** Less than the least distance between two pads, more than an estimate's jitter. */
const JUMP_M = 1.5;
const ALOFT_M = 2;
const LONGEST_DEGREE_M = 111_700;
const ACCELERATION_MPS2 = 3;
/**
 * A reboot or an EKF reset jumps away and stays away, after a brief flurry where packets are out of order.
 * Two aircraft jump back and forth for as long as both are on.
 */
const CONFLICT = { returns: 4, lastingMs: 4000, forgottenAfterMs: 10_000 };
/** Long enough to last until a conflict is certain. */
const DOUBT_MS = 5000;
const PLACES_REMEMBERED = 4;
/** An earlier clock is a reboot once the old one has been gone this long: soon, if it began after the old one ended. */
const REBOOT = { quickMs: 1000, slowMs: 6000, slackMs: 5000 };

/** Where it has been, a second apart, by which a lagging link's reports are known for its own. */
const TRAIL = { everyMs: 1000, length: 32 };

export type Verdict = 'newest' | 'late' | 'rebooted';

const speedMps = (at: Position): number => Math.hypot(at.northMps, at.eastMps);

function couldBeOneAircraft(a: Position, b: Position): boolean {
  const apartMs = Math.abs(a.bootMs - b.bootMs);
  if (apartMs > OTHER_CLOCK_MS) return false;
  const apartS = apartMs / 1000;
  const aloft = Math.max(a.altitudeM, b.altitudeM) > ALOFT_M;
  const reachM = 2 * Math.max(speedMps(a), speedMps(b)) * apartS + (aloft ? ACCELERATION_MPS2 * apartS ** 2 : 0);
  // Most reports lie so near the last that the geodesic, which is slow, is not needed.
  const atMostM = (Math.abs(a.lat - b.lat) + Math.abs(a.lon - b.lon)) * LONGEST_DEGREE_M;
  const mostM = Math.max(JUMP_M, a.accuracyM ?? 0) + reachM;
  return atMostM <= mostM || geodesicM(a, b) <= mostM;
}

/** Tells, from the clock and the place in each position report, a late packet from a reboot from a second aircraft. */
export class Track {
  /** When any report last came, with a fix or without. */
  heardAtMs = -Infinity;
  private previous: Position | undefined;
  private newestBootMs = -1;
  private newestAtMs = 0;
  private earlierBootMs: number | undefined;
  /** The reports that it last jumped away from. */
  private left: Position[] = [];
  private trail: Position[] = [];
  private returns = 0;
  private firstReturnMs = 0;
  private lastReturnMs = -Infinity;

  observe(report: Position, nowMs: number): Verdict {
    if (this.isOnTrail(report)) return 'late';
    if (this.previous && !couldBeOneAircraft(this.previous, report)) this.noteJump(this.previous, report, nowMs);
    this.previous = report;
    this.heardAtMs = nowMs;

    const rebooted = this.showsReboot(report.bootMs, nowMs) && !this.inConflict(nowMs);
    if (!rebooted && report.bootMs <= this.newestBootMs) return 'late';
    this.newestBootMs = report.bootMs;
    this.newestAtMs = nowMs;
    this.earlierBootMs = undefined;
    if (rebooted) [this.trail, this.left] = [[], []];
    if (isRealPlace(report) && report.bootMs - (this.trail.at(-1)?.bootMs ?? -Infinity) >= TRAIL.everyMs) {
      if (this.trail.push(report) > TRAIL.length) this.trail.shift();
    }
    return rebooted ? 'rebooted' : 'newest';
  }

  get isAloft(): boolean {
    return (this.previous?.altitudeM ?? 0) > ALOFT_M;
  }

  /** Whether a report can be from the aircraft that made the last. */
  fits(report: Position): boolean {
    return !this.previous || couldBeOneAircraft(this.previous, report) || this.isOnTrail(report);
  }

  inConflict(nowMs: number): boolean {
    return (
      this.returns >= CONFLICT.returns &&
      this.lastReturnMs - this.firstReturnMs >= CONFLICT.lastingMs &&
      nowMs - this.lastReturnMs <= CONFLICT.forgottenAfterMs
    );
  }

  inDoubt(nowMs: number): boolean {
    // One stray report makes one return.
    return this.returns > 1 && nowMs - this.lastReturnMs <= DOUBT_MS;
  }

  private isOnTrail(report: Position): boolean {
    if (report.bootMs >= this.newestBootMs - STRAGGLER_MS) return false;
    const then = this.trail.find(({ bootMs }) => Math.abs(bootMs - report.bootMs) <= TRAIL.everyMs);
    return then !== undefined && couldBeOneAircraft(then, report);
  }

  private noteJump(from: Position, to: Position, nowMs: number): void {
    // Each of two aircraft's clocks runs on, whereas a reboot goes over the same times again.
    const isReturn = this.left.some((place) => to.bootMs > place.bootMs && couldBeOneAircraft(place, to));
    this.left = [from, ...this.left].slice(0, PLACES_REMEMBERED);
    if (!isReturn) return;
    if (nowMs - this.lastReturnMs > CONFLICT.forgottenAfterMs) {
      this.returns = 0;
      this.firstReturnMs = nowMs;
    }
    this.returns++;
    this.lastReturnMs = nowMs;
  }

  private showsReboot(bootMs: number, nowMs: number): boolean {
    if (this.newestBootMs < 0) return false;
    const goneMs = nowMs - this.newestAtMs;
    // Up for longer than before, but for less time than it was away.
    if (goneMs > OTHER_CLOCK_MS && bootMs < goneMs * 0.9) return true;
    if (bootMs >= this.newestBootMs - STRAGGLER_MS) return false;

    const ticking = this.earlierBootMs !== undefined && bootMs > this.earlierBootMs;
    this.earlierBootMs = bootMs;
    return ticking && goneMs >= (bootMs <= goneMs + REBOOT.slackMs ? REBOOT.quickMs : REBOOT.slowMs);
  }
}
