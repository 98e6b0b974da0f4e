import { atHeight, norm } from '../vector.js';
import type { Autopilot } from './autopilot.js';
import type { Craft } from './craft.js';

/** Close to home it climbs no more than this many metres for each metre away. */
const CONE_SLOPE = 3;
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
    const coneM = CONE_SLOPE * norm(stop.x - home.x, stop.y - home.y);
    const wantedM = Math.min(craft.parameters.values.RTL_ALT / 100, coneM);
    this.z = Math.max(craft.body.estimate.z, home.z + Math.max(wantedM, LEAST_HEIGHT_M));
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
      navigator.land();
    } else if (this.stage === 'climb') {
      this.stage = 'cruise';
      navigator.flyTo(atHeight(home, this.z));
    } else if (this.stage === 'cruise') {
      this.stage = 'wait';
      this.waitingSinceMs = bootMs;
    }
  }
}
