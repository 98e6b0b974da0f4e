import { distance } from '../site/geometry.js';
import type { DroneLog, Sample } from './drone-log.js';
import { round } from './round.js';
import { Series } from './series.js';
import type { Approach, LeftOut, Report } from './types.js';

/** Flight is taken to be straight for no longer than this. */
const STRAIGHT_S = 1;

function rounded<Near extends { distanceM: number; atS: number }>(near: Near): Near {
  return { ...near, distanceM: round(near.distanceM, 2), atS: round(near.atS, 2) };
}

/** The least distance between airborne drones, between their samples as well as at them. */
export class SeparationLog {
  private readonly series = new Series();
  private closest: Approach | null = null;
  private readonly leftOut = new Map<number, LeftOut & { untilS: number }>();

  add(drone: DroneLog, sample: Sample, everyone: DroneLog[]): void {
    if (!sample.airborne) return;
    const { atS, position, velocity } = sample;
    const lookBackS = Math.min(sample.sinceLastS, STRAIGHT_S);
    let leastSquared = Infinity;
    let nearest = 0;
    for (const other of everyone) {
      if (other === drone) continue;
      const theirs = other.aloft(atS);
      if (!theirs) {
        this.leaveOut(other, drone.sysid, sample);
        continue;
      }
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

  private leaveOut(silent: DroneLog, passing: number, { atS, position }: Sample): void {
    const last = silent.lastHeard(atS);
    if (!last) return;
    const { sysid, clockRate } = silent;
    const nearest = { sysid: passing, distanceM: distance(position, last.position), atS };
    const known = this.leftOut.get(sysid) ?? { sysid, unheardS: 0, nearest, untilS: last.atS };
    this.leftOut.set(sysid, known);
    known.unheardS += (atS - Math.max(known.untilS, last.atS)) * clockRate;
    known.untilS = atS;
    if (nearest.distanceM < known.nearest.distanceM) known.nearest = nearest;
  }

  report(): Report['separation'] {
    const { closest } = this;
    return {
      closest: closest && rounded(closest),
      leftOut: [...this.leftOut.values()]
        .map(({ sysid, unheardS, nearest }) => ({ sysid, unheardS: round(unheardS, 1), nearest: rounded(nearest) }))
        .sort((a, b) => a.sysid - b.sysid),
      series: this.series.points(),
    };
  }
}
