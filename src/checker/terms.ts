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

/** Heights that may be out against each other need that much more room. */
export function rulesOn({ rules, site }: Terms): FlightRules {
  return { ...rules, separationM: rules.separationM + (site?.heightErrorM ?? 0) };
}

/** Rules that state none have the default. */
export const zoneMarginOf = ({ zoneMarginM = 10 }: FlightRules): number => zoneMarginM;

export const clearanceOf = (rules: FlightRules): number => rules.separationM + rules.trackingMarginM;
