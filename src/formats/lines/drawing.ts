import type { HoverlineError } from '../../errors.js';
import type { LatLon } from '../../site/types.js';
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

/** 149,165 and -35,363 have become whole degrees, with their decimals as further coordinates. */
function looksSplit([first, second, third, ...rest]: number[]): boolean {
  if (rest.length > 1) return true;
  if (!Number.isInteger(second)) return false;
  const longitudeSplit = Number.isInteger(first) && Math.abs(first!) <= 180 && second! > 360;
  const latitudeSplit = Number.isInteger(third) && (rest.length > 0 || third! >= 10_000);
  return longitudeSplit || latitudeSplit;
}

/** From longitude, latitude and perhaps a height, which is dropped: the fleet file says how high to fly. */
export function fromPosition(position: unknown, place: string): PlacedPoint {
  if (!Array.isArray(position) || position.length < 2) {
    throw badLine(place, 'a point needs a longitude and a latitude; correct it there');
  }
  // Scripts that round with toFixed write their numbers as text.
  const [lon, lat] = position
    .slice(0, 2)
    .map((value: unknown) => (typeof value === 'string' && /^-?\d+\.\d+$/.test(value) ? Number(value) : value));
  for (const value of [lon, lat]) {
    if (!Number.isFinite(value))
      throw badLine(place, `a coordinate is ${shown(value)}, but must be a number of degrees`);
  }
  if (looksSplit(position as number[])) {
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
