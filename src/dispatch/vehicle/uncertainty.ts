// What follows from how well a drone knows where it is. Within the nominal error, the rules' own margins are enough.
import { extraAcrossM, extraUpM, NOMINAL_ERROR_M, pairErrorM, SIGMAS } from '../../site/margins.js';
import type { Site } from '../../site/site.js';
import type { Job } from '../job.js';
import { LIMITS } from '../limits.js';

export interface Uncertainty {
  /** Horizontal, one sigma. Zero is unknown. */
  accuracyM: number;
  /** The least by which its barometer is known to read too high. Negative is too low. */
  driftM: number;
}

/** A reported accuracy wavers, so the plan's margins stand for as long as they still keep this many sigma. */
const LEAST_SIGMAS = 3;
const HOME_SIGMAS = 3;

/** One drone's half of the error that a pair like it has beyond the nominal. Thresholds on its place grow by this. */
export function slackM(accuracyM: number): number {
  return Math.max(0, pairErrorM(accuracyM, accuracyM) - NOMINAL_ERROR_M) / 2;
}

/** A drone that steers by a wandering fix is never quite still. */
export const slackMps = (accuracyM: number): number => slackM(accuracyM) / 10;

export function homeWithinM(accuracyM: number): number {
  return LIMITS.homeWithinM + (slackM(accuracyM) > 0 ? HOME_SIGMAS * accuracyM : 0);
}

/** A parked drone that reports being further than this from where it once did has been moved. */
export function movedM(rules: Job['rules'], thenAccuracyM: number, nowAccuracyM: number): number {
  const errorM = pairErrorM(thenAccuracyM, nowAccuracyM);
  return Math.max(LIMITS.leastMovedM, rules.trackingMarginM, errorM > NOMINAL_ERROR_M ? errorM : 0);
}

export function outgrowsPlan({ positionErrorM = 0 }: Site, errorM: number): boolean {
  return (errorM * LEAST_SIGMAS) / SIGMAS > Math.max(NOMINAL_ERROR_M, positionErrorM);
}

/** Whether this drone, beside its like, is further out than the plan allowed for. */
export function isLessAccurateThanPlanned(site: Site, accuracyM: number, plannedAccuracyM = 0): boolean {
  // The plan's error is that of its worst pair, which a drone that was always the worst exceeds beside its like.
  const hasWorsened = (accuracyM * LEAST_SIGMAS) / SIGMAS > plannedAccuracyM;
  return hasWorsened && outgrowsPlan(site, pairErrorM(accuracyM, accuracyM));
}

/** How much further apart than planned two drones must seem to be. */
export function wideningM({ site, rules }: Job, one: Uncertainty, other: Uncertainty | undefined): number {
  if (!other) return 0;
  const errorM = pairErrorM(one.accuracyM, other.accuracyM);
  const acrossM = outgrowsPlan(site, errorM) ? errorM - NOMINAL_ERROR_M : 0;
  const heightDriftM = Math.abs(one.driftM - other.driftM);
  if (acrossM === 0 && heightDriftM === 0) return 0;
  const plannedM = Math.max(extraAcrossM(site), extraUpM(site, rules));
  return Math.max(0, Math.max(acrossM, extraUpM(site, { heightDriftM })) - plannedM);
}

/** How far a barometer may have drifted with nothing to show it. */
export const unseenDriftM = ({ rules }: Job): number => Math.max(NOMINAL_ERROR_M, rules.heightDriftM ?? 0);
