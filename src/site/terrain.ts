import type { LatLon } from './types.js';

/** The weights of 1, e, n, e², e·n and n², where e and n are degrees east and north of an origin. */
export type Quadratic = [number, number, number, number, number, number];

/**
 * The part of the user's elevation data that a job uses: a grid of posts, between which the ground is bilinear. Posts
 * stand at whole columns and rows, counted from 0. It is plain data, like the site that holds it.
 */
export interface Terrain {
  kind: 'terrain';
  /** The names of the files that it came from. */
  sources: string[];
  /** Near the middle of the grid. */
  origin: LatLon;
  toColumn: Quadratic;
  toRow: Quadratic;
  columns: number;
  rows: number;
  /** Above sea level. */
  elevations: PackedGrid;
  /** Where the data is finer than the posts: a second surface, which nothing in the data rises above. */
  tops?: PackedGrid;
}

/** Row after row, as little-endian 16-bit counts of `stepM` above `baseM`, in base64. The greatest count is a void. */
export interface PackedGrid {
  baseM: number;
  stepM: number;
  counts: string;
}

const VOID = 0xffff;
const FINEST_STEP_M = 0.01;

/** NaN is a void. */
export function packGrid(metres: ArrayLike<number>): PackedGrid {
  let [lowM, highM] = [Infinity, -Infinity];
  for (let index = 0; index < metres.length; index++) {
    if (metres[index]! < lowM) lowM = metres[index]!;
    if (metres[index]! > highM) highM = metres[index]!;
  }
  const baseM = lowM <= highM ? Math.floor(lowM) : 0;
  const stepM = FINEST_STEP_M * Math.max(1, Math.ceil((highM - baseM) / FINEST_STEP_M / (VOID - 1)));
  let bytes = '';
  for (let index = 0; index < metres.length; index++) {
    const count = Number.isNaN(metres[index]) ? VOID : Math.round((metres[index]! - baseM) / stepM);
    bytes += String.fromCharCode(count & 0xff, count >> 8);
  }
  return { baseM, stepM, counts: btoa(bytes) };
}

export function unpackGrid({ baseM, stepM, counts }: PackedGrid): Float64Array {
  const bytes = atob(counts);
  const metres = new Float64Array(bytes.length >> 1);
  for (let index = 0; index < metres.length; index++) {
    const count = bytes.charCodeAt(2 * index) | (bytes.charCodeAt(2 * index + 1) << 8);
    metres[index] = count === VOID ? NaN : baseM + count * stepM;
  }
  return metres;
}

/** The column and the row of a place. */
export function gridPlaceOf({ origin, toColumn, toRow }: Terrain, { lat, lon }: LatLon): [number, number] {
  const [e, n] = [((lon - origin.lon + 540) % 360) - 180, lat - origin.lat];
  const at = (q: Quadratic): number => q[0] + q[1] * e + q[2] * n + q[3] * e * e + q[4] * e * n + q[5] * n * n;
  return [at(toColumn), at(toRow)];
}

/** The SRTM tile that holds a place, such as S36E149. */
export function tileNameOf({ lat, lon }: LatLon): string {
  const part = (degrees: number, signs: string, digits: number): string =>
    signs[degrees < 0 ? 1 : 0]! + String(Math.abs(Math.floor(degrees))).padStart(digits, '0');
  return part(lat, 'NS', 2) + part(lon, 'EW', 3);
}
