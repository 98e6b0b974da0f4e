import { geodesicM } from '../../site/line.js';
import type { Position } from '../types.js';

/** More than an estimate's jitter, and than any copter's acceleration. */
const JITTER = { metres: 1.5, mps: 2 };
const MOST_ACCELERATION_MPS2 = 12;
/** After a gap in the reports almost any place could be true, and so would any stray. The next report tells which. */
const MOST_MANOEUVRE_M = 1.5;
/** A position this old is worth less than a doubtful one. */
export const LONGEST_JUDGED_GAP_MS = 10_000;
const METRES_PER_DEGREE = 111_700;

/** Holds back one report that cannot follow from the last. The next is believed, so a true jump costs one report. */
export class StrayFilter {
  private doubted = false;

  admits(report: Position, last: Position | undefined): boolean {
    const isJudged = last !== undefined && report.bootMs - last.bootMs <= LONGEST_JUDGED_GAP_MS;
    this.doubted = !this.doubted && isJudged && !canFollow(last, report);
    return !this.doubted;
  }
}

function canFollow(last: Position, next: Position): boolean {
  const seconds = (next.bootMs - last.bootMs) / 1000;
  const changeMps = Math.hypot(next.northMps - last.northMps, next.eastMps - last.eastMps, next.upMps - last.upMps);
  if (changeMps > JITTER.mps + MOST_ACCELERATION_MPS2 * seconds) return false;

  const meanMps = (axis: 'northMps' | 'eastMps' | 'upMps') => (last[axis] + next[axis]) / 2;
  const manoeuvreM = Math.min(MOST_MANOEUVRE_M, (MOST_ACCELERATION_MPS2 * seconds ** 2) / 4);
  const slackM = Math.max(JITTER.metres, next.accuracyM ?? 0) + manoeuvreM;
  if (Math.abs(next.altitudeM - last.altitudeM - meanMps('upMps') * seconds) > slackM) return false;
  const reachM = slackM + Math.hypot(meanMps('northMps'), meanMps('eastMps')) * seconds;
  // The geodesic is slow, and seldom needed.
  const atMostM = Math.hypot(next.lat - last.lat, next.lon - last.lon) * METRES_PER_DEGREE;
  return atMostM <= reachM || geodesicM(last, next) <= reachM;
}
