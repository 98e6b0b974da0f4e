import type { Drone, FlightRules, PlanOptions } from '../planning/types.js';
import type { Site } from '../site/site.js';
import type { LatLon } from '../site/types.js';

/** What a plan is held to. It comes from whoever asked for the plan, and never from the plan. */
export interface Terms {
  rules: FlightRules;
  /** Absent is the level site, known exactly. */
  site?: Site | undefined;
  /** The plan's own copies of the rest are believed only where the caller leaves them out. */
  line?: LatLon[];
  drones?: Drone[];
  options?: Pick<PlanOptions, 'partial'>;
}

/** The rules' own margins take this much error between two drones, in place and in height. */
const ALLOWED_FOR_M = 2;
/** A move over no more ground than this is a take-off, a landing, or a climb or descent at a station. */
export const SHORT_MOVE_M = 5;

const beyondAllowedM = (errorM = 0): number => Math.max(errorM, ALLOWED_FOR_M) - ALLOWED_FOR_M;

/** Places and heights that may be out against each other need that much more room. */
export function rulesOn({ rules, site }: Terms): FlightRules {
  const acrossM = beyondAllowedM(site?.positionErrorM);
  const upM = (site?.heightErrorM ?? 0) + beyondAllowedM(rules.heightDriftM);
  return { ...rules, separationM: rules.separationM + Math.max(acrossM, upM), overlapM: rules.overlapM + acrossM / 2 };
}

/** How far one drone may be to the side of its track. */
export const strayOf = ({ rules, site }: Terms): number =>
  rules.trackingMarginM / 2 + beyondAllowedM(site?.positionErrorM) / 2;

/** A metre for the airframes, and three of the four sigma that a pair's error is. */
export const padSpacingOf = (errorM: number): number => 1 + 0.75 * errorM;

/** Rules that leave one of these out have its default. */
export const marginsOf = ({ zoneMarginM = 10, terrainAllowanceM = 10, heightDriftM = ALLOWED_FOR_M }: FlightRules) => ({
  zoneMarginM,
  terrainAllowanceM,
  heightDriftM,
});

export const transitOverTerrainM = (rules: FlightRules): number =>
  rules.minTransitAltitudeM + marginsOf(rules).terrainAllowanceM;

export const clearanceOf = (rules: FlightRules): number => rules.separationM + rules.trackingMarginM;
