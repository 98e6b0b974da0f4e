import { HoverlineError } from '../../../src/errors.js';

/** What the simulated quadcopter draws in a hover. */
const HOVER_MAH_PER_S = 7.8;
const STEP_FRACTION = 0.05;

/**
 * Runs the packs down until the line can be held for about `packLasts` times the hold, and plans on what is left. Where
 * the planner refuses that, the packs get more until it does not.
 */
export async function planOnUsedPacks(rig, { holdS, packLasts }) {
  const copters = rig.swarm.copters.slice(0, rig.fleet.length);
  const spareS = (await rig.plan()).endurance.coveredS - packLasts * holdS;
  const leastFraction = Math.max(0.4, 1 - (spareS * HOVER_MAH_PER_S) / copters[0].capacityMah);
  for (let fraction = leastFraction; ; fraction += STEP_FRACTION) {
    for (const copter of copters) copter.setCharge(Math.min(1, fraction));
    await rig.clock.advance(6000);
    try {
      return await rig.plan();
    } catch (error) {
      if (!(error instanceof HoverlineError) || fraction >= 1) throw error;
    }
  }
}
