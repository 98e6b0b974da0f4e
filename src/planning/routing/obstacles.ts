import {
  atHeight,
  between,
  distance,
  groundDistance,
  pathDistance,
  pathNears,
  pointNears,
  pointSegmentDistance,
  type Vec3,
} from '../../site/geometry.js';
import type { Ground } from '../../site/ground.js';
import { LOCAL_MOVE_M } from './drape.js';

/** A drone that starts in occupied space must be out of it within this many clearances. */
const WAY_OUT_CLEARANCES = 2.5;
/** A drone is certainly at its hover point, and only perhaps at any one place in the space that it occupies. */
const HOVER_POINT_WEIGHT = 1000;
const HEADROOM_STEP_M = 0.25;
const NO_NEARER_M = 1e-6;

export interface HoverPoint {
  sysid: number;
  point: Vec3;
}

export interface Way {
  sysid: number;
  path: Vec3[];
}

export interface Room {
  clearanceM: number;
  /** From a drone on the ground. */
  padSpacingM: number;
  ground: Ground;
}

/** What one drone's routes keep clear of: where others hover or are parked, and the space that traffic occupies. */
export class Obstacles {
  constructor(
    private readonly hoverPoints: HoverPoint[],
    private readonly occupied: Way[],
    private readonly parked: HoverPoint[],
    private readonly room: Room,
  ) {}

  /** Who is in the way of a path, if anyone. One that starts too near may move away. */
  blockerOf(path: Vec3[]): number | undefined {
    return (
      this.hoverPoints.find((hoverPoint) => this.intrudes(path, hoverPoint)) ??
      this.occupied.find((way) => this.enters(path, way)) ??
      this.parked.find((pad) => this.skims(path, pad))
    )?.sysid;
  }

  /** Those whose hover points a path intrudes on. */
  hoveringInTheWayOf(path: Vec3[]): number[] {
    return this.hoverPoints.filter((hoverPoint) => this.intrudes(path, hoverPoint)).map(({ sysid }) => sysid);
  }

  /** How bad a blocked path is: the metres by which each of its moves comes too near, squared and summed. */
  trespass(path: Vec3[]): number {
    const depth = (other: Vec3[]): number =>
      path.slice(1).reduce((sum, to, index) => {
        const move = [path[index]!, to];
        return pathNears(move, other, this.room.clearanceM)
          ? sum + (this.room.clearanceM - pathDistance(move, other)) ** 2
          : sum;
      }, 0);
    let total = 0;
    for (const hoverPoint of this.hoverPoints)
      if (this.intrudes(path, hoverPoint)) total += HOVER_POINT_WEIGHT * (1 + depth([hoverPoint.point]));
    for (const way of this.occupied) total += depth(way.path);
    return total + HOVER_POINT_WEIGHT * this.parked.filter((pad) => this.skims(path, pad)).length;
  }

  /** How high a drone can climb from a pad before it nears somebody, up to `mostM`. */
  headroomM(pad: Vec3, mostM: number): number {
    let heightM = mostM;
    for (const { point } of this.hoverPoints) {
      const belowM = Math.sqrt((this.room.clearanceM + 0.01) ** 2 - groundDistance(point, pad) ** 2);
      if (belowM > 0) heightM = Math.min(heightM, point.z - pad.z - belowM);
    }
    for (const { path } of this.occupied) {
      while (heightM > 0 && pathNears([pad, atHeight(pad, pad.z + heightM)], path, this.room.clearanceM))
        heightM -= HEADROOM_STEP_M;
    }
    return heightM;
  }

  private intrudes(path: Vec3[], { point }: HoverPoint): boolean {
    const { clearanceM } = this.room;
    for (let i = 1; i < path.length; i++) {
      const from = path[i - 1]!;
      const to = path[i]!;
      if (point.z <= Math.min(from.z, to.z) - clearanceM || point.z >= Math.max(from.z, to.z) + clearanceM) continue;
      const nearestM = pointSegmentDistance(point, from, to);
      if (nearestM < clearanceM && nearestM < distance(point, from) - NO_NEARER_M) return true;
    }
    return false;
  }

  /** A take-off and a landing are left to the spacing of the pads. */
  private skims(path: Vec3[], { point }: HoverPoint): boolean {
    const { padSpacingM } = this.room;
    return path.some((to, i) => {
      const from = path[i - 1];
      if (!from || Math.min(from.z, to.z) >= point.z + padSpacingM) return false;
      return groundDistance(from, to) > LOCAL_MOVE_M && pointSegmentDistance(point, from, to) < padSpacingM;
    });
  }

  private enters(path: Vec3[], way: Way): boolean {
    const { clearanceM } = this.room;
    if (!pathNears(path, way.path, clearanceM)) return false;
    const [start, next] = path;
    if (!start || !next || this.room.ground.touches(start) || !pointNears(start, way.path, clearanceM)) return true;
    const out = between(start, next, Math.min(1, (WAY_OUT_CLEARANCES * clearanceM) / distance(start, next)));
    const closes = pathDistance([start, out], way.path) < pathDistance([start], way.path) - NO_NEARER_M;
    return closes || pathNears([out, ...path.slice(1)], way.path, clearanceM);
  }
}
