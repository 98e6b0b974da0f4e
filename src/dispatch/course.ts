import { flightCost } from '../performance/energy.js';
import type { LocalFrame } from '../site/local-frame.js';
import type { Vec3 } from '../site/geometry.js';
import { buildMission } from '../autopilot/mission.js';
import type { Mission, MissionLeg } from '../autopilot/mission.js';
import type { Sortie } from '../planning/types.js';

export interface Leg extends MissionLeg {
  index: number;
  points: Vec3[];
  nominalS: number;
  /** From this item until `firstSeq`, the drone hovers at the start of the leg. */
  waitSeq: number;
}

/** A sortie's mission laid out in metres, so that an item number says where the drone is headed. */
export class Course {
  readonly mission: Mission;
  readonly legs: Leg[];
  readonly station: Vec3 | null;
  readonly pad: Vec3;
  private readonly targets: Vec3[];

  constructor(sortie: Sortie, frame: LocalFrame) {
    const mission = buildMission(sortie);
    this.mission = mission;
    this.station = sortie.station && frame.toLocal(sortie.station);
    this.pad = frame.toLocal({ ...sortie.drone.pad, altitudeM: 0 });
    this.targets = mission.items.map((item) => frame.toLocal(item));
    this.legs = mission.legs.map((leg, index) => {
      const points = leg.path.map((point) => frame.toLocal(point));
      const followsHold = mission.holdSeq !== null && leg.gateSeq === mission.holdSeq + 1;
      const waitSeq = (followsHold ? mission.holdSeq : leg.gateSeq) ?? leg.firstSeq;
      return { ...leg, index, points, waitSeq, nominalS: flightCost(points, sortie.drone.airframe).timeS };
    });
  }

  /** The leg that the drone is flying, or waiting to fly, while this item is current. */
  legAt(seq: number): Leg {
    return this.legs.findLast((leg) => leg.waitSeq <= seq) ?? this.legs[0]!;
  }

  /** The points of the present leg that are still to be reached. */
  ahead(seq: number): Vec3[] {
    const leg = this.legAt(seq);
    return this.targets.slice(Math.max(seq, leg.firstSeq), leg.lastSeq + 1);
  }

  /** Where it belongs while this item is current: the nearest point of the track, or the place where it waits. */
  onTrack(seq: number, at: Vec3): Vec3 {
    const leg = this.legAt(seq);
    if (seq < leg.firstSeq) return leg.points[0]!;
    const from = seq === leg.firstSeq ? leg.points[0]! : this.targets[seq - 1]!;
    return nearestOnSegment(at, from, this.targets[seq] ?? from);
  }
}

function nearestOnSegment(at: Vec3, from: Vec3, to: Vec3): Vec3 {
  const [x, y, z] = [to.x - from.x, to.y - from.y, to.z - from.z];
  const along = ((at.x - from.x) * x + (at.y - from.y) * y + (at.z - from.z) * z) / (x * x + y * y + z * z || 1);
  const share = Math.min(1, Math.max(0, along));
  return { x: from.x + share * x, y: from.y + share * y, z: from.z + share * z };
}
