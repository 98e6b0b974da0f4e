import { HoverlineError } from '../errors.js';
import { geodesicM } from '../site/line.js';
import { LEVEL_SITE } from '../site/site.js';
import type { Drone, Plan } from '../planning/types.js';
import { LIMITS } from './limits.js';
import type { Roster } from './roster.js';
import { isLessAccurateThanPlanned, movedM } from './vehicle/uncertainty.js';

/** A ceiling above sea level moves a little with the pad's reported elevation. */
const FENCE_SLACK_M = 1;

function hasFenceChanged(planned: Drone, now: Drone): boolean {
  const isTighter = (limit: 'ceilingM' | 'maxRangeM') =>
    (now[limit] ?? Infinity) < (planned[limit] ?? Infinity) - FENCE_SLACK_M;
  return isTighter('ceilingM') || isTighter('maxRangeM') || JSON.stringify(now.fence) !== JSON.stringify(planned.fence);
}

/** Throws unless every drone that the plan launches is still as the plan found it, and no listed one is flying. */
export function assertPlanStands(plan: Plan, roster: Roster): void {
  const flying = roster.entries.find(({ sysid }) => roster.isArmed(sysid));
  if (flying) {
    const message = `${roster.label(flying.sysid)} is armed, and the plan does not know where it flies. Land it first; nothing was armed.`;
    throw new HoverlineError('drone-in-flight', message);
  }
  for (const { sysid, drone } of plan.sorties) {
    const refusal = (cause: string) =>
      new HoverlineError('plan-stale', `${roster.label(sysid)} ${cause}. Plan again; nothing was armed.`);
    const now = roster.readyDrone(sysid);
    if (!now) throw refusal(`is no longer ready (${roster.readiness(sysid).reasons[0] ?? 'its readings are stale'})`);
    const shiftM = geodesicM(now.pad, drone.pad);
    const [thenM, nowM] = [drone.accuracyM ?? 0, now.accuracyM ?? 0];
    if (isLessAccurateThanPlanned(plan.site ?? LEVEL_SITE, nowM, thenM))
      throw refusal(`now reports an accuracy of ${nowM.toFixed(1)} m, which is worse than the plan allows for`);
    if (shiftM > movedM(plan.rules, thenM, nowM))
      throw refusal(`has moved ${shiftM.toFixed(1)} m since the plan was made`);
    if (hasFenceChanged(drone, now)) throw refusal('has had its fence changed since the plan was made');
    if (drone.chargeWh - now.chargeWh > LIMITS.staleChargeFraction * drone.airframe.capacityWh) {
      throw refusal('has lost charge since the plan was made');
    }
  }
}
