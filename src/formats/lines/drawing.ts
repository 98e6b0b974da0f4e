import type { HoverlineError } from '../../errors.js';
import type { LatLon } from '../../planning/types.js';
import { roughDistanceM } from '../coordinates.js';
import { LIMITS } from '../limits.js';
import { counted, refusal, shown } from '../refusal.js';

export interface PlacedPoint extends LatLon {
  /** The file and the place in it. */
  place: string;
}

export interface DrawnLine {
  name?: string;
  points: PlacedPoint[];
}

/** What a reader found in a file. */
export interface Drawing {
  lines: DrawnLine[];
  /** What else is there, such as "point" and "polygon", once for each. */
  others: string[];
  /** The remedy for swapped coordinates, in the format's own terms. */
  order?: string;
}

export function badLine(place: string, causeAndRemedy: string): HoverlineError {
  return refusal('bad-line', place, causeAndRemedy);
}

export function checkPointCount(count: number, fileName: string): void {
  if (count <= LIMITS.linePoints) return;
  throw refusal(
    'file-too-large',
    fileName,
    `a line has more than the limit of ${counted(LIMITS.linePoints, 'point')}; simplify it`,
  );
}

/** From longitude, latitude and perhaps a height, which is dropped: the fleet file says how high to fly. */
export function fromPosition(position: unknown, place: string): PlacedPoint {
  if (!Array.isArray(position) || position.length < 2) {
    throw badLine(place, 'a point needs a longitude and a latitude; correct it there');
  }
  const [lon, lat, third, fourth] = position as unknown[];
  for (const value of [lon, lat]) {
    if (!Number.isFinite(value))
      throw badLine(place, `the coordinate ${shown(value)} is not a number; correct it there`);
  }
  const wholeDegrees = Number.isInteger(lon) || Number.isInteger(lat);
  const longTail =
    Number.isInteger(third) && (fourth !== undefined || (third as number) >= 10_000 || Math.abs(lat as number) > 90);
  if (
    position.length > 4 ||
    (Number.isInteger(lat) && longTail) ||
    (wholeDegrees && Math.abs(lat as number) > 360 && Math.abs(lon as number) <= 180)
  ) {
    throw badLine(
      place,
      `${shown(position.slice(0, 6).join())} looks split by decimal commas; write each number with a point`,
    );
  }
  return { lat: lat as number, lon: lon as number, place };
}

/** The parts of one feature are one line where each starts at the end of the last, as at the antimeridian. */
export function joinParts(name: string | undefined, parts: PlacedPoint[][], withinM = 1): DrawnLine[] {
  const runs: PlacedPoint[][][] = [];
  for (const part of parts.filter((points) => points.length > 0)) {
    const end = runs.at(-1)?.at(-1)?.at(-1);
    if (end && roughDistanceM(end, part[0]!) <= withinM) runs.at(-1)!.push(part);
    else runs.push([part]);
  }
  return runs.map((run, index) => ({
    name: name && runs.length > 1 ? `${name} (part ${index + 1})` : name,
    points: run.flat(),
  }));
}
