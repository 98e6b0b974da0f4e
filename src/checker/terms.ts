import type { FlightRules } from '../planning/types.js';
import type { Site } from '../site/site.js';

/** What a plan is held to. It comes from whoever asked for the plan, and never from the plan. */
export interface Terms {
  rules: FlightRules;
  /** Absent is the level site, known exactly. */
  site?: Site | undefined;
}

/** Heights that may be out against each other need that much more room. */
export function rulesOn({ rules, site }: Terms): FlightRules {
  return { ...rules, separationM: rules.separationM + (site?.heightErrorM ?? 0) };
}

export const clearanceOf = (rules: FlightRules): number => rules.separationM + rules.trackingMarginM;
