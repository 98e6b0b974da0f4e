import { openRing, polygonFlaw, wrapDeg } from '../../autopilot/fence/polygon.js';
import type { HoverlineError } from '../../errors.js';
import type { LatLon } from '../../site/types.js';
import type { Zone, ZoneShape } from '../../site/zone.js';
import { explainRange, kilometres, roughDistanceM } from '../coordinates.js';
import { LIMITS } from '../limits.js';
import { counted, refusal, shown } from '../refusal.js';

/** A height as a file gives it. The two figures differ where it names no unit. */
export interface Height {
  leastM: number;
  mostM: number;
  above: 'ground' | 'sea' | 'ellipsoid';
}

/** A zone as a file gives it, before the pads are known. */
export interface DrawnZone extends Pick<Zone, 'keep' | 'shapes'> {
  name?: string;
  /** The file and the place in it. */
  place: string;
  floor?: Height;
  ceiling?: Height;
  /** How it was read where the file allows more, as the start of a sentence that ends with the zones' names. */
  readings?: string[];
}

/** What a reader found in a file. */
export interface ZoneDrawing {
  zones: DrawnZone[];
  /** What else is there, such as "point" and "line", once for each. */
  others: string[];
  /** The remedy for swapped coordinates, in the format's own terms. */
  order: string;
  /** An authority's list covers a country, and its user cannot mend it. */
  isPublished?: boolean;
}

export function badZone(place: string, causeAndRemedy: string): HoverlineError {
  return refusal('bad-zone', place, causeAndRemedy);
}

export function polygonOf([outline = [], ...holes]: LatLon[][]): ZoneShape {
  const ring = (corners: LatLon[]) => openRing(corners.map(({ lat, lon }) => ({ lat, lon })));
  return { kind: 'polygon', outline: ring(outline), holes: holes.map(ring) };
}

export function circleOf({ lat, lon }: LatLon, radius: unknown, place: string): ZoneShape {
  const radiusM = typeof radius === 'string' ? Number(radius) : radius;
  if (typeof radiusM === 'number' && radiusM > 0 && radiusM <= LIMITS.segmentM) {
    return { kind: 'circle', centre: { lat, lon }, radiusM };
  }
  const most = kilometres(LIMITS.segmentM);
  throw badZone(place, `a circle's radius is ${shown(radius)}, but must be a number of metres above 0, up to ${most}`);
}

/** People draw an area with the tool for lines, too. */
export function isLoop(points: LatLon[]): boolean {
  return points.length > 3 && roughDistanceM(points[0]!, points.at(-1)!) < 1;
}

export const ringsOf = (shape: ZoneShape): LatLon[][] =>
  shape.kind === 'circle' ? [[shape.centre]] : [shape.outline, ...shape.holes];

/** Also brings back the longitudes of a web map, which carry on past 180°. */
export function checkCoordinates({ shapes, place }: DrawnZone, order: string): void {
  for (const ring of shapes.flatMap(ringsOf)) {
    for (const point of ring) {
      if (Math.abs(point.lon) < 185) point.lon = wrapDeg(point.lon);
      if (Math.abs(point.lat) <= 90 && Math.abs(point.lon) <= 180) continue;
      const cause = `latitude ${point.lat}, longitude ${point.lon} is no place on earth; correct it`;
      throw badZone(place, explainRange(point, order) ?? cause);
    }
  }
}

const edgeLengthsM = (shape: ZoneShape): number[] =>
  ringsOf(shape).flatMap((ring) => ring.map((to, index) => roughDistanceM(ring.at(index - 1)!, to)));

/** A long edge is divided for planning, so it counts as several. */
export function checkCornerCount(zones: DrawnZone[], subject: string): void {
  const edgesM = zones.flatMap(({ shapes }) => shapes.flatMap(edgeLengthsM));
  const count = edgesM.reduce((sum, edgeM) => sum + (edgeM > LIMITS.segmentM ? 1 : Math.ceil(edgeM / 2000) || 1), 0);
  if (count <= LIMITS.zoneCorners) return;
  const excess = `${counted(count, 'corner')}, over the limit of ${LIMITS.zoneCorners.toLocaleString('en')}`;
  throw refusal('file-too-large', subject, `the zones have ${excess}; simplify them, or save only those near the site`);
}

/** Its work can grow with the square of the corners, so count them first. */
export function checkPolygons({ shapes, place, name }: DrawnZone): void {
  const subject = name === undefined ? 'the polygon' : `the polygon ${shown(name)}`;
  for (const shape of shapes.filter((each) => each.kind === 'polygon')) {
    const longM = edgeLengthsM(shape).find((edgeM) => edgeM > LIMITS.segmentM);
    if (longM) {
      const cause = `${subject} has an edge of ${kilometres(longM)}, over the limit of ${kilometres(LIMITS.segmentM)}`;
      throw badZone(place, `${cause}; look for a lost sign, a decimal comma or swapped coordinates`);
    }
    const flaw = polygonFlaw(shape);
    if (flaw) throw badZone(place, `${subject} ${flaw}; draw it again`);
  }
}
