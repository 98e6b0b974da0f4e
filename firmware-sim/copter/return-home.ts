import { atHeight, norm, type Vec3 } from '../vector.js';
import type { Autopilot } from './autopilot.js';
import type { Craft } from './craft.js';
import { pointAt } from './guided.js';

/** A flatter cone than this is ignored. */
const LEAST_CONE_SLOPE = 0.5;
const LEAST_HEIGHT_M = 0.3;
const LEAST_CLIMB_M = 0.1;

const groundM = (a: Vec3, b: Vec3): number => norm(a.x - b.x, a.y - b.y);

/** Home, or the rally point that is nearer. */
function destinationOf(craft: Craft, pilot: Autopilot): Vec3 {
  const { RALLY_LIMIT_KM, RALLY_INCL_HOME } = craft.parameters.values;
  const awayM = (point: Vec3): number => groundM(point, craft.body.estimate);
  const points = craft.rallyPoints
    .flatMap((item) => pointAt(craft, pilot, item) ?? [])
    .filter((point) => RALLY_LIMIT_KM <= 0 || awayM(point) <= RALLY_LIMIT_KM * 1000);
  if (RALLY_INCL_HOME) points.push(pilot.home);
  return points.sort((a, b) => awayM(a) - awayM(b))[0] ?? pilot.home;
}

/** RTL: climb, round the corner, fly straight home, wait, land. */
export class ReturnHome {
  private stage: 'climb' | 'cruise' | 'wait' | 'land' = 'climb';
  private readonly overhead: Vec3;
  private waitingSinceMs = 0;

  constructor(
    private readonly craft: Craft,
    private readonly pilot: Autopilot,
  ) {
    const { navigator, home } = pilot;
    const stop = navigator.stoppingPoint();
    const { RTL_ALT, RTL_CLIMB_MIN, RTL_CONE_SLOPE, RTL_SPEED } = craft.parameters.values;
    const leastM = Math.max(LEAST_HEIGHT_M, craft.body.estimate.z - home.z + Math.max(0, RTL_CLIMB_MIN) / 100);
    const destination = destinationOf(craft, pilot);
    const coneM = RTL_CONE_SLOPE < LEAST_CONE_SLOPE ? Infinity : RTL_CONE_SLOPE * groundM(stop, destination);
    const wantedM = Math.max(RTL_ALT / 100, destination.z - home.z);
    this.overhead = atHeight(destination, home.z + Math.max(leastM, Math.min(wantedM, coneM)));
    navigator.cruiseOverrideMps = RTL_SPEED > 0 ? RTL_SPEED / 100 : undefined;
    navigator.halt();
    if (Math.abs(this.overhead.z - stop.z) < LEAST_CLIMB_M) navigator.flyTo(stop);
    else navigator.flyTo(atHeight(stop, this.overhead.z), this.overhead);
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
      if (RTL_ALT_FINAL > 0 && !landed) navigator.flyTo(atHeight(this.overhead, home.z + RTL_ALT_FINAL / 100));
      else navigator.land();
    } else if (this.stage === 'climb') {
      this.stage = 'cruise';
      navigator.flyTo(this.overhead);
    } else if (this.stage === 'cruise') {
      this.stage = 'wait';
      this.waitingSinceMs = bootMs;
    }
  }
}
