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
export function mergeStretches(stretches: readonly Stretch[]): Stretch[] {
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
  within(centre: Vec3, radiusM: number, near: Stretch = { fromM: 0, toM: this.lengthM }): Stretch[] {
    if (!(radiusM > 0)) return [];
    const stretches: Stretch[] = [];
    for (const { start, end, fromM, toM } of this.segments.slice(
      this.indexAt(near.fromM),
      this.indexAt(near.toM) + 1,
    )) {
      const flatM = groundDistance(start, end);
      const [ux, uy] = [(end.x - start.x) / flatM, (end.y - start.y) / flatM];
      const footM = (centre.x - start.x) * ux + (centre.y - start.y) * uy;
      const asideM = (centre.y - start.y) * ux - (centre.x - start.x) * uy;
      if (Math.abs(asideM) >= radiusM) continue;
      const halfChordM = Math.sqrt(radiusM * radiusM - asideM * asideM);
      const [first, last] = [Math.max(0, footM - halfChordM), Math.min(flatM, footM + halfChordM)];
      const scale = (toM - fromM) / flatM;
      if (first < last) stretches.push({ fromM: fromM + first * scale, toM: Math.min(toM, fromM + last * scale) });
    }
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
