// What every reader of elevation data gives.
import type { HoverlineError } from '../../errors.js';
import type { LatLon } from '../../site/types.js';
import { refusal } from '../refusal.js';

export type MapPoint = readonly [x: number, y: number];

export interface Projection {
  /** Equal for projections that are the same. */
  definition: string;
  /** NaN where the projection does not reach. */
  toMap(place: LatLon): MapPoint;
  toLatLon(point: MapPoint): LatLon;
  /** How far x goes once round the earth, on a map that is cut along a meridian. */
  period?: number;
}

export const DEGREES: Projection = {
  definition: 'degrees',
  toMap: ({ lat, lon }) => [lon, lat],
  toLatLon: ([lon, lat]) => ({ lat, lon }),
  period: 360,
};

/** Where a file's posts stand on its map. Each answers for the ground up to half way to the next. */
export interface Footprint {
  projection: Projection;
  firstPost: MapPoint;
  perColumn: MapPoint;
  perRow: MapPoint;
  columns: number;
  rows: number;
}

export interface Raster extends Footprint {
  path: string;
  /** Metres above sea level, from the column `left` to `right`. NaN is a void. Rows are best read in order. */
  readRow(row: number, left: number, right: number): Promise<Float32Array>;
  /** Frees the file and the memory. A later read takes them again. */
  release(): Promise<void>;
}

/** A file that is opened only if the job needs it. */
export interface Source {
  path: string;
  footprint: Footprint;
  open(): Promise<Raster>;
}

/** No land is beyond these. Files mark voids with such figures, often without saying so. */
const LAND_M = { lowest: -500, highest: 9000 };

export const landOrVoid = (metres: number): number =>
  metres >= LAND_M.lowest && metres <= LAND_M.highest ? metres : NaN;

export function badTerrain(path: string, causeAndRemedy: string): HoverlineError {
  return refusal('bad-terrain', path, causeAndRemedy);
}

export const TO_DEGREES = 'save it in degrees with gdalwarp -t_srs EPSG:4326 -dstnodata -9999';

/** A file with this code is refused when it is named, and passed over in a folder. */
export const NOT_TERRAIN = 'not-terrain';

export const STATE_FEET = 'if so, say so with gdal_edit.py -units ft';

/** Whether a height that was read as metres is the true one in feet, give or take ordinary errors. */
export const fitsFeet = (readM: number, trueM: number): boolean =>
  trueM > 0 && Math.abs(readM * 0.3048 - trueM) <= Math.max(15, 0.1 * trueM);
