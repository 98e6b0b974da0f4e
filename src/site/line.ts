import geographiclib from 'geographiclib-geodesic';
import { HoverlineError } from '../errors.js';
import { between, clamp, groundDistance, type Vec3 } from './geometry.js';
import { LocalFrame } from './local-frame.js';
import type { LatLon, Stretch } from './types.js';

/** Anything shorter is rounding: a repeated point, or the seam between two footprints. */
export const NEGLIGIBLE_M = 1e-3;

export interface Segment extends Stretch {
  start: Vec3;
  end: Vec3;
}

export function geodesicM(a: LatLon, b: LatLon): number {
  return geographiclib.Geodesic.WGS84.Inverse(a.lat, a.lon, b.lat, b.lon).s12!;
}

/** Sorted, with those that touch or overlap joined. */
function mergeStretches(stretches: readonly Stretch[]): Stretch[] {
  const merged: Stretch[] = [];
  for (const { fromM, toM } of stretches.toSorted((a, b) => a.fromM - b.fromM)) {
    const last = merged.at(-1);
    if (last && fromM <= last.toM + NEGLIGIBLE_M) last.toM = Math.max(last.toM, toM);
    else merged.push({ fromM, toM });
  }
  return merged;
}

/** Both lists must be sorted and disjoint. */
export function commonStretches(a: readonly Stretch[], b: readonly Stretch[]): Stretch[] {
  const common: Stretch[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; a[i]!.toM < b[j]!.toM ? i++ : j++) {
    const [fromM, toM] = [Math.max(a[i]!.fromM, b[j]!.fromM), Math.min(a[i]!.toM, b[j]!.toM)];
    if (fromM <= toM) common.push({ fromM, toM });
  }
  return common;
}

export function totalLengthM(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, { fromM, toM }) => sum + toM - fromM, 0);
}

/** A disc on the ground, or a shape that `rounded` turns into one. */
export interface Region {
  centre: Vec3;
  radiusM: number;
  /** A linear map of the ground that leaves the centre where it is. */
  rounded?: (point: Vec3) => Vec3;
  /** Positive inside. It changes by at most a metre for each metre moved. */
  depthM: (point: Vec3) => number;
}

/** The shares of a segment at which it enters and leaves a region. They are out of order, or NaN, if it misses. */
function sharesIn({ centre, radiusM, rounded = (point) => point }: Region, start: Vec3, end: Vec3): [number, number] {
  const [from, to] = [rounded(start), rounded(end)];
  const [x, y, dx, dy] = [from.x - centre.x, from.y - centre.y, to.x - from.x, to.y - from.y];
  const squared = dx * dx + dy * dy;
  const foot = -(x * dx + y * dy) / squared;
  const half = Math.sqrt((radiusM * radiusM) / squared - ((x * dy - y * dx) / squared) ** 2);
  return [Math.max(0, foot - half), Math.min(1, foot + half)];
}

/** The line to cover. Places on it are geodesic metres from its first point. */
export class Line {
  readonly frame: LocalFrame;
  readonly lengthM: number;
  readonly segments: Segment[] = [];

  constructor(readonly points: LatLon[]) {
    let previous = points[0] ?? { lat: 0, lon: 0 };
    this.frame = new LocalFrame(previous);
    this.lengthM = 0;
    for (const point of points) {
      const stepM = geodesicM(previous, point);
      if (stepM < NEGLIGIBLE_M) continue;
      const [start, end] = [this.ground(previous), this.ground(point)];
      this.segments.push({ start, end, fromM: this.lengthM, toM: this.lengthM + stepM });
      this.lengthM += stepM;
      previous = point;
    }
    if (!(this.lengthM > 0)) {
      throw new HoverlineError('bad-line', 'The line has no length: give it at least two different points.');
    }
  }

  /** The place on the ground under a point, in the line's frame. */
  ground({ lat, lon }: LatLon): Vec3 {
    return this.frame.toLocal({ lat, lon });
  }

  /** The place on the ground `alongM` along the line and `offsetM` to its left. */
  pointAt(alongM: number, offsetM = 0): Vec3 {
    const { start, end, fromM, toM } = this.segments[this.indexAt(alongM)]!;
    const { x, y } = between(start, end, clamp((alongM - fromM) / (toM - fromM), 0, 1));
    const scale = offsetM / groundDistance(start, end);
    return { x: x - (end.y - start.y) * scale, y: y + (end.x - start.x) * scale, z: 0 };
  }

  /** The parts of the line within a ground radius of a place. A bent line may have several. */
  coveredBy(centre: LatLon, radiusM: number): Stretch[] {
    return this.within(this.ground(centre), radiusM);
  }

  /** The same for a place in the line's frame. Only segments that touch `near` are looked at. */
  within(centre: Vec3, radiusM: number, near?: Stretch): Stretch[] {
    if (!(radiusM > 0)) return [];
    return this.inside({ centre, depthM: (point) => radiusM - groundDistance(point, centre), radiusM }, near);
  }

  /** The parts of the line in a region. Runs of segments that are well inside or outside are settled at a stroke. */
  inside(region: Region, near: Stretch = { fromM: 0, toM: this.lengthM }): Stretch[] {
    const stretches: Stretch[] = [];
    const visit = (first: number, last: number): void => {
      const { start, end, fromM } = this.segments[first]!;
      const { toM } = this.segments[last]!;
      if (first === last) {
        const [enters, leaves] = sharesIn(region, start, end);
        const at = (share: number): number => Math.min(toM, fromM + share * (toM - fromM));
        if (enters <= leaves) stretches.push({ fromM: at(enters), toM: at(leaves) });
        return;
      }
      const middle = (first + last + 1) >> 1;
      const pivot = this.segments[middle]!;
      const depthM = region.depthM(pivot.start);
      if (Math.abs(depthM) <= Math.max(pivot.fromM - fromM, toM - pivot.fromM)) {
        visit(first, middle - 1);
        visit(middle, last);
      } else if (depthM > 0) stretches.push({ fromM, toM });
    };
    visit(this.indexAt(near.fromM), this.indexAt(near.toM));
    return mergeStretches(stretches);
  }

  darkStretches(covered: Stretch[]): Stretch[] {
    const dark: Stretch[] = [];
    let frontierM = 0;
    for (const { fromM, toM } of [...mergeStretches(covered), { fromM: this.lengthM, toM: this.lengthM }]) {
      const untilM = Math.min(fromM, this.lengthM);
      if (untilM - frontierM > NEGLIGIBLE_M) dark.push({ fromM: frontierM, toM: untilM });
      frontierM = Math.max(frontierM, toM);
    }
    return dark;
  }

  private indexAt(alongM: number): number {
    let [low, high] = [0, this.segments.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.segments[middle]!.toM < alongM) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
