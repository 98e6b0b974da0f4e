import type { DroneLog, Sample } from './drone-log.js';
import { round } from './round.js';
import { Series } from './series.js';
import type { Approach, Report } from './types.js';

/** Flight is taken to be straight for no longer than this. */
const STRAIGHT_S = 1;

/** The least distance between airborne drones, between their samples as well as at them. */
export class SeparationLog {
  private readonly series = new Series();
  private closest: Approach | null = null;

  add(drone: DroneLog, sample: Sample, everyone: DroneLog[]): void {
    if (!sample.airborne) return;
    const { atS, position, velocity } = sample;
    const lookBackS = Math.min(sample.sinceLastS, STRAIGHT_S);
    let leastSquared = Infinity;
    let nearest = 0;
    for (const other of everyone) {
      const theirs = other === drone ? undefined : other.aloft(atS);
      if (!theirs) continue;
      // The two were not sampled together. A stale sample would be carried past a stop, so that pair waits for a new one.
      const ageS = (atS - theirs.atS) * other.clockRate;
      if (ageS > STRAIGHT_S) continue;
      const x = theirs.position.x + theirs.velocity.x * ageS - position.x;
      const y = theirs.position.y + theirs.velocity.y * ageS - position.y;
      const z = theirs.position.z + theirs.velocity.z * ageS - position.z;
      const vx = theirs.velocity.x - velocity.x;
      const vy = theirs.velocity.y - velocity.y;
      const vz = theirs.velocity.z - velocity.z;
      const parting = x * vx + y * vy + z * vz;
      const agoS = parting > 0 ? Math.min(lookBackS, parting / (vx * vx + vy * vy + vz * vz)) : 0;
      const squared = (x - vx * agoS) ** 2 + (y - vy * agoS) ** 2 + (z - vz * agoS) ** 2;
      if (squared >= leastSquared) continue;
      leastSquared = squared;
      nearest = other.sysid;
    }
    if (leastSquared === Infinity) return;
    const distanceM = Math.sqrt(leastSquared);
    this.series.add(atS, distanceM);
    if (this.closest && distanceM >= this.closest.distanceM) return;
    this.closest = { distanceM, atS, sysids: [Math.min(drone.sysid, nearest), Math.max(drone.sysid, nearest)] };
  }

  report(): Report['separation'] {
    const { closest } = this;
    return {
      closest: closest && { ...closest, distanceM: round(closest.distanceM, 2), atS: round(closest.atS, 2) },
      series: this.series.points(),
    };
  }
}
