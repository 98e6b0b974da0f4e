import type { LatLon } from './types.js';

export type ZoneShape =
  { kind: 'polygon'; outline: LatLon[]; holes: LatLon[][] } | { kind: 'circle'; centre: LatLon; radiusM: number };

/** Air to stay out of, or inside. It is plain data, like the site that holds it. */
export interface Zone {
  /** What a message calls it. */
  name: string;
  keep: 'out' | 'in';
  /** Their union. A drone stays inside every zone that keeps it in. */
  shapes: ZoneShape[];
  /** Null is the ground. */
  floorM: number | null;
  /** Null is no limit. */
  ceilingM: number | null;
  /** The limits that are above the site's datum. The others are above the ground, which on a level site is the same. */
  onDatum?: ('floor' | 'ceiling')[];
}
