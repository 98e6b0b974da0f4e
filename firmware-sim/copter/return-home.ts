import { atHeight, norm } from '../vector.js';
import type { Autopilot } from './autopilot.js';
import type { Craft } from './craft.js';

/** A flatter cone than this is ignored. */
const LEAST_CONE_SLOPE = 0.5;
const LEAST_HEIGHT_M = 0.3;

/** RTL: climb, fly straight home, wait, land. */
export class ReturnHome {
  private stage: 'climb' | 'cruise' | 'wait' | 'land' = 'climb';
  private readonly z: number;
  private waitingSinceMs = 0;

  constructor(
    private readonly craft: Craft,
    private readonly pilot: Autopilot,
  ) {
    const { navigator, home } = pilot;
    const stop = navigator.stoppingPoint();
    const { RTL_ALT, RTL_CLIMB_MIN, RTL_CONE_SLOPE, RTL_SPEED } = craft.parameters.values;
    const leastM = Math.max(LEAST_HEIGHT_M, craft.body.estimate.z - home.z + Math.max(0, RTL_CLIMB_MIN) / 100);
    const coneM =
      RTL_CONE_SLOPE < LEAST_CONE_SLOPE ? Infinity : RTL_CONE_SLOPE * norm(stop.x - home.x, stop.y - home.y);
    this.z = home.z + Math.max(leastM, Math.min(RTL_ALT / 100, coneM));
    navigator.cruiseOverrideMps = RTL_SPEED > 0 ? RTL_SPEED / 100 : undefined;
    navigator.halt();
    navigator.flyTo(atHeight(stop, this.z));
  }

  step(): void {
    const { navigator, home, bootMs, landed } = this.pilot;
    if (this.stage === 'land' || !(navigator.arrived || landed)) return;
    if (
      landed ||
      (this.stage === 'wait' && bootMs - this.waitingSinceMs >= this.craft.parameters.values.RTL_LOIT_TIME)
    ) {
      this.stage = 'land';
      const { RTL_ALT_FINAL } = this.craft.parameters.values;
      if (RTL_ALT_FINAL > 0 && !landed) navigator.flyTo(atHeight(home, home.z + RTL_ALT_FINAL / 100));
      else navigator.land();
    } else if (this.stage === 'climb') {
      this.stage = 'cruise';
      navigator.flyTo(atHeight(home, this.z));
    } else if (this.stage === 'cruise') {
      this.stage = 'wait';
      this.waitingSinceMs = bootMs;
    }
  }
}
