import type { FleetEntry, FlightRules, Plan, PlanOptions } from '../planning/types.js';
import type { Settings } from '../settings.js';
import { separationOn } from '../site/margins.js';
import { LEVEL_SITE, type Site } from '../site/site.js';
import type { LatLon } from '../site/types.js';

/** What the swarm is there to do. It is plain data, which the journal holds whole and nothing changes in place. */
export interface Job {
  line: LatLon[];
  site: Site;
  fleet: FleetEntry[];
  rules: FlightRules;
  planning: PlanOptions;
  /** Null holds until a recall, or until the batteries are spent. */
  holdS: number | null;
  authority: 'automatic' | 'propose';
  /** The share of the hold that must be covered for a success. */
  leastCoveredFraction: number;
}

export function jobOf(plan: Plan, fleet: FleetEntry[], holdS: number | null, { planning, flight }: Settings): Job {
  return {
    line: plan.line,
    site: plan.site ?? LEVEL_SITE,
    fleet,
    rules: plan.rules,
    planning: { ...planning, objective: plan.solver.objective, partial: plan.dark.length > 0 },
    holdS,
    authority: flight.authority,
    leastCoveredFraction: flight.leastCoveredFraction,
  };
}

/** The separation, and this share of the tracking margin. The whole margin makes the clearance. */
export function apartM({ site, rules }: Job, marginShare: number): number {
  return separationOn(site, rules) + marginShare * rules.trackingMarginM;
}
