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

/** What one drone's routes keep the clearance from: where others hover, and the space that traffic occupies. */
export class Obstacles {
  constructor(
    private readonly hoverPoints: HoverPoint[],
    private readonly occupied: Way[],
    private readonly clearanceM: number,
  ) {}

  /** Who is in the way of a path, if anyone. One that starts too near may move away. */
  blockerOf(path: Vec3[]): number | undefined {
    return (
      this.hoverPoints.find((hoverPoint) => this.intrudes(path, hoverPoint)) ??
      this.occupied.find((way) => this.enters(path, way))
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
        return pathNears(move, other, this.clearanceM) ? sum + (this.clearanceM - pathDistance(move, other)) ** 2 : sum;
      }, 0);
    let total = 0;
    for (const hoverPoint of this.hoverPoints)
      if (this.intrudes(path, hoverPoint)) total += HOVER_POINT_WEIGHT * (1 + depth([hoverPoint.point]));
    for (const way of this.occupied) total += depth(way.path);
    return total;
  }

  /** How high a drone can climb from a pad before it nears somebody, up to `mostM`. */
  headroomM(pad: Vec3, mostM: number): number {
    let heightM = mostM;
    for (const { point } of this.hoverPoints) {
      const belowM = Math.sqrt((this.clearanceM + 0.01) ** 2 - groundDistance(point, pad) ** 2);
      if (belowM > 0) heightM = Math.min(heightM, point.z - belowM);
    }
    for (const { path } of this.occupied) {
      while (heightM > 0 && pathNears([pad, atHeight(pad, heightM)], path, this.clearanceM)) heightM -= HEADROOM_STEP_M;
    }
    return heightM;
  }

  private intrudes(path: Vec3[], { point }: HoverPoint): boolean {
    const { clearanceM } = this;
    for (let i = 1; i < path.length; i++) {
      const from = path[i - 1]!;
      const to = path[i]!;
      if (point.z <= Math.min(from.z, to.z) - clearanceM || point.z >= Math.max(from.z, to.z) + clearanceM) continue;
      const nearestM = pointSegmentDistance(point, from, to);
      if (nearestM < clearanceM && nearestM < distance(point, from) - NO_NEARER_M) return true;
    }
    return false;
  }

  private enters(path: Vec3[], way: Way): boolean {
    const { clearanceM } = this;
    if (!pathNears(path, way.path, clearanceM)) return false;
    const [start, next] = path;
    if (!start || !next || start.z <= 0 || !pointNears(start, way.path, clearanceM)) return true;
    const out = between(start, next, Math.min(1, (WAY_OUT_CLEARANCES * clearanceM) / distance(start, next)));
    const closes = pathDistance([start, out], way.path) < pathDistance([start], way.path) - NO_NEARER_M;
    return closes || pathNears([out, ...path.slice(1)], way.path, clearanceM);
  }
}
