import { clamp, groundDistance, type Vec3 } from './geometry.js';
import type { Stretch } from './types.js';

/** A closed loop on the ground. What it encloses is on its left, so a hole runs clockwise. */
export type Ring = Vec3[];

/** A run of edges, in a box about `x` and `y`. One edge has `ends`, and more have `halves`. */
interface Run {
  x: number;
  y: number;
  halfXM: number;
  halfYM: number;
  ends?: [Vec3, Vec3];
  halves?: [Run, Run];
}

/** A walk along a segment takes no shorter step. */
const RESOLUTION_M = 0.1;

/** Positive where `point` lies to the left of the way from `a` to `b`. */
export function leftOf(a: Vec3, b: Vec3, point: Vec3): number {
  return (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
}

/** How far along ab, as a share, the nearest place to a point is over the ground. */
export function nearestShare(point: Vec3, a: Vec3, b: Vec3): number {
  const ux = b.x - a.x;
  const uy = b.y - a.y;
  return clamp(((point.x - a.x) * ux + (point.y - a.y) * uy) / (ux * ux + uy * uy || 1), 0, 1);
}

function toEdgeM(point: Vec3, a: Vec3, b: Vec3): number {
  const share = nearestShare(point, a, b);
  return Math.sqrt((a.x + (b.x - a.x) * share - point.x) ** 2 + (a.y + (b.y - a.y) * share - point.y) ** 2);
}

function runOf(edges: [Vec3, Vec3][]): Run {
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const [a, b] of edges) {
    west = Math.min(west, a.x, b.x);
    east = Math.max(east, a.x, b.x);
    south = Math.min(south, a.y, b.y);
    north = Math.max(north, a.y, b.y);
  }
  const middle = edges.length >> 1;
  return {
    x: (west + east) / 2,
    y: (south + north) / 2,
    halfXM: (east - west) / 2,
    halfYM: (north - south) / 2,
    ends: middle === 0 ? edges[0] : undefined,
    halves: middle > 0 ? [runOf(edges.slice(0, middle)), runOf(edges.slice(middle))] : undefined,
  };
}

function boxNears(run: Run, a: Vec3, b: Vec3, limitM: number): boolean {
  const dx = (b.x - a.x) / 2;
  const dy = (b.y - a.y) / 2;
  const x = run.x - a.x - dx;
  const y = run.y - a.y - dy;
  const wideM = run.halfXM + limitM;
  const tallM = run.halfYM + limitM;
  if (Math.abs(x) > wideM + Math.abs(dx) || Math.abs(y) > tallM + Math.abs(dy)) return false;
  return Math.abs(dx * y - dy * x) <= Math.abs(dx) * tallM + Math.abs(dy) * wideM;
}

function runNears(run: Run, a: Vec3, b: Vec3, limitM: number): boolean {
  if (!boxNears(run, a, b, limitM)) return false;
  if (run.halves) return runNears(run.halves[0], a, b, limitM) || runNears(run.halves[1], a, b, limitM);
  const [c, d] = run.ends!;
  if (leftOf(a, b, c) * leftOf(a, b, d) < 0 && leftOf(c, d, a) * leftOf(c, d, b) < 0) return true;
  return Math.min(toEdgeM(a, c, d), toEdgeM(b, c, d), toEdgeM(c, a, b), toEdgeM(d, a, b)) < limitM;
}

function boxGapM({ x, y, halfXM, halfYM }: Run, point: Vec3): number {
  return Math.sqrt(Math.max(0, Math.abs(point.x - x) - halfXM) ** 2 + Math.max(0, Math.abs(point.y - y) - halfYM) ** 2);
}

function nearestM(run: Run, point: Vec3, mostM: number): number {
  if (run.ends) return Math.min(mostM, toEdgeM(point, run.ends[0], run.ends[1]));
  if (boxGapM(run, point) >= mostM) return mostM;
  const [one, other] = run.halves!;
  return boxGapM(one, point) < boxGapM(other, point)
    ? nearestM(other, point, nearestM(one, point, mostM))
    : nearestM(one, point, nearestM(other, point, mostM));
}

/** How many edges lie due east of a point. */
function crossings(run: Run, point: Vec3): number {
  if (Math.abs(point.y - run.y) > run.halfYM + RESOLUTION_M || point.x > run.x + run.halfXM) return 0;
  if (run.halves) return crossings(run.halves[0], point) + crossings(run.halves[1], point);
  const [a, b] = run.ends!;
  return Number(a.y > point.y !== b.y > point.y && leftOf(a, b, point) > 0 === b.y > a.y);
}

/** A part of the ground: what some rings enclose, or if `inverted` all the rest. Heights are ignored. */
export class Outline {
  private readonly root: Run | undefined;

  constructor(
    readonly rings: Ring[],
    readonly inverted = false,
  ) {
    const edges = rings.flatMap((ring) => ring.map((point, index): [Vec3, Vec3] => [ring.at(index - 1)!, point]));
    this.root = edges.length > 0 ? runOf(edges) : undefined;
  }

  /** False only if all of a path is surely `limitM` or more outside it. */
  mayBeNear(path: readonly Vec3[], limitM: number): boolean {
    if (this.inverted || !this.root) return this.inverted;
    for (let i = path.length > 1 ? 1 : 0; i < path.length; i++) {
      if (boxNears(this.root, path[Math.max(i - 1, 0)]!, path[i]!, limitM)) return true;
    }
    return false;
  }

  contains(point: Vec3): boolean {
    return (this.root !== undefined && crossings(this.root, point) % 2 === 1) !== this.inverted;
  }

  /** Whether the segment ab comes nearer to its edge than `limitM`, on either side. */
  edgeNears(a: Vec3, b: Vec3, limitM: number): boolean {
    return this.root !== undefined && runNears(this.root, a, b, limitM);
  }

  /** How far outside it a point is, up to `mostM`. Negative inside. */
  gapM(point: Vec3, mostM = Infinity): number {
    const isInside = this.contains(point);
    if (!this.root) return isInside ? -Infinity : mostM;
    return isInside ? -nearestM(this.root, point, Infinity) : nearestM(this.root, point, mostM);
  }

  /** No way from `a` to `b` that touches it is shorter than this. */
  leastWayByM(a: Vec3, b: Vec3): number {
    if (this.inverted) return 0;
    if (!this.root) return Infinity;
    const { x, y, halfXM, halfYM } = this.root;
    const centre = { x, y, z: 0 };
    return groundDistance(a, centre) + groundDistance(centre, b) - 2 * Math.sqrt(halfXM * halfXM + halfYM * halfYM);
  }

  /** The parts of the segment ab, in metres from `a`, that are inside it or within about `limitM` of it. */
  stretchesNear(a: Vec3, b: Vec3, limitM: number): Stretch[] {
    const lengthM = groundDistance(a, b);
    if (!this.edgeNears(a, b, limitM)) return this.contains(a) ? [{ fromM: 0, toM: lengthM }] : [];
    const stretches: Stretch[] = [];
    for (let atM = 0, beforeM = 0, wasNear = false; ;) {
      const share = atM / (lengthM || 1);
      const spareM = this.gapM({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share, z: 0 }) - limitM;
      if (wasNear) stretches.at(-1)!.toM = atM;
      else if (spareM < 0) stretches.push({ fromM: Math.max(beforeM, atM - RESOLUTION_M), toM: atM });
      if (atM === lengthM) return stretches;
      [beforeM, wasNear] = [atM, spareM < 0];
      atM = Math.min(lengthM, atM + Math.max(Math.abs(spareM), RESOLUTION_M));
    }
  }
}
