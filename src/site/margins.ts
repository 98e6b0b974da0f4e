// How far apart things must seem to be, for the rules to hold in truth.
import type { Site } from './site.js';

/** The rules' own margins take this much error between two drones. What is beyond it is added to them. */
export const NOMINAL_ERROR_M = 2;
/** Separation allows for this many sigma of a pair's relative error. */
export const SIGMAS = 4;
/** A landing allows for fewer, since it comes once in a flight and is slow. */
const LANDING_SIGMAS = 3;
/** Two drones whose centres are this far apart on the ground do not touch. */
const SPAN_M = 1;
/** Less than this is the noise of two altimeters, which the tracking margin takes. */
const LEAST_SPREAD_M = 1;

/** How far two drones may be out against each other. Each accuracy is one sigma, horizontal. */
export function pairErrorM(accuracyM: number, otherAccuracyM: number): number {
  return SIGMAS * Math.hypot(accuracyM, otherAccuracyM);
}

/** That of the worst pair, rounded up to decimetres. A lone drone is paired with its like, which may relieve it. */
export function positionErrorAmong(accuraciesM: readonly number[]): number | undefined {
  const [worstM, nextM = worstM] = accuraciesM.toSorted((a, b) => b - a);
  return worstM === undefined ? undefined : Math.ceil(10 * pairErrorM(worstM, nextM!) - 1e-6) / 10;
}

/**
 * From how far each pad's reported elevation is above the site's ground. Where those differ, the pads stand on a slope
 * that the site does not show, or have poor GPS heights. Nothing tells which, so the whole spread counts as error.
 */
export function heightErrorAmong(misfitsM: readonly number[]): number {
  const spreadM = Math.max(...misfitsM) - Math.min(...misfitsM);
  return spreadM > LEAST_SPREAD_M ? Math.ceil(spreadM) : 0;
}

/** What the error of two drones' places adds to the rules. */
export function extraAcrossM({ positionErrorM = 0 }: Site): number {
  return Math.max(0, positionErrorM - NOMINAL_ERROR_M);
}

/** What the error of two drones' heights adds to the rules. */
export function extraUpM({ heightErrorM }: Site, { heightDriftM = 0 }: { heightDriftM?: number }): number {
  return heightErrorM + Math.max(0, heightDriftM - NOMINAL_ERROR_M);
}

/** The two errors are at right angles, so in no direction do they cost more than the greater. */
export function separationOn(site: Site, rules: { separationM: number; heightDriftM?: number }): number {
  return rules.separationM + Math.max(extraAcrossM(site), extraUpM(site, rules));
}

/** What is taken off every radius. Each of two neighbours takes half of their error. */
export function overlapOn(site: Site, rules: { overlapM: number }): number {
  return rules.overlapM + extraAcrossM(site) / 2;
}

/** How far one drone may be to the side of its route. */
export function strayOn(site: Site, rules: { trackingMarginM: number }): number {
  return (rules.trackingMarginM + extraAcrossM(site)) / 2;
}

/** How far from a parked drone another must land or pass, for a pair that may be out by `errorM`. */
export function padSpacingM(errorM: number): number {
  return SPAN_M + (errorM * LANDING_SIGMAS) / SIGMAS;
}
