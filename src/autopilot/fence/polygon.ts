// Edges are straight in latitude and longitude, as they are in GeoJSON and in ArduPilot's fence.
import type { LatLon } from '../../site/types.js';
import type { ZoneShape } from '../../site/zone.js';

type Polygon = Extract<ZoneShape, { kind: 'polygon' }>;

interface Point {
  x: number;
  y: number;
}

/** About 2 km, over which such an edge stays within 0.2 m of the straight line that the planner takes it for. */
const LONGEST_EDGE_DEG = 0.02;
/** About a square decimetre. */
const LEAST_AREA_DEG2 = 1e-12;

export const wrapDeg = (deg: number): number => (Math.abs(deg) > 180 ? deg - 360 * Math.round(deg / 360) : deg);

/** Without repeated corners, the closing one included. */
export function openRing(ring: readonly LatLon[]): LatLon[] {
  return ring.filter(({ lat, lon }, index) => {
    const next = ring[(index + 1) % ring.length]!;
    return lat !== next.lat || lon !== next.lon;
  });
}

const edgesOf = <Corner>(ring: readonly Corner[]): [Corner, Corner][] =>
  ring.map((corner, index) => [corner, ring[(index + 1) % ring.length]!]);

const side = (a: Point, b: Point, c: Point): number => Math.sign((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x));

function encloses(ring: Point[], point: Point): boolean {
  let inside = false;
  for (let index = 0, a = ring.at(-1)!; index < ring.length; a = ring[index++]!) {
    const b = ring[index]!;
    if (a.y > point.y !== b.y > point.y && side(a, b, point) === Math.sign(b.y - a.y)) inside = !inside;
  }
  return inside;
}

/** The start of an edge that meets another. Two rings may touch, but one ring may not touch itself. */
function findCrossing(rings: Point[][]): Point | undefined {
  const edges = rings
    .flatMap((ring) =>
      edgesOf(ring).map(([a, b]) => {
        const [west, east] = [Math.min(a.x, b.x), Math.max(a.x, b.x)];
        return { ring, a, b, west, east, south: Math.min(a.y, b.y), north: Math.max(a.y, b.y) };
      }),
    )
    .sort((one, other) => one.west - other.west);
  for (const [index, { ring, a, b, east, south, north }] of edges.entries()) {
    for (let next = index + 1; next < edges.length && edges[next]!.west <= east; next++) {
      const other = edges[next]!;
      if (other.south > north || other.north < south || other.a === b || other.b === a) continue;
      const apart = Math.max(
        side(a, b, other.a) * side(a, b, other.b),
        side(other.a, other.b, a) * side(other.a, other.b, b),
      );
      if (apart < 0 || (apart === 0 && other.ring === ring)) return a;
    }
  }
  return undefined;
}

/** Why a polygon has no sure inside, if that is so. Its rings must be open. */
export function polygonFlaw({ outline, holes }: Polygon): string | undefined {
  if ([outline, ...holes].some((ring) => ring.length < 3)) return 'has fewer than three corners';
  const origin = outline[0]!;
  const flat = (ring: LatLon[]) => ring.map(({ lat, lon }) => ({ x: wrapDeg(lon - origin.lon), y: lat - origin.lat }));
  const [outer, inner] = [flat(outline), holes.map(flat)];
  const crossing = findCrossing([outer, ...inner]);
  if (crossing) {
    const [lat, lon] = [origin.lat + crossing.y, wrapDeg(origin.lon + crossing.x)];
    return `crosses itself on the edge from latitude ${lat.toFixed(6)}, longitude ${lon.toFixed(6)}`;
  }
  const area = edgesOf(outer).reduce((sum, [a, b]) => sum + (a.x * b.y - b.x * a.y) / 2, 0);
  if (Math.abs(area) < LEAST_AREA_DEG2) return 'has no area';
  // One corner of a hole may lie on the outline.
  const isInside = (hole: Point[]) => hole.slice(0, 2).some((corner) => encloses(outer, corner));
  return inner.every(isInside) ? undefined : 'has a hole that lies outside it';
}

export function withShortEdges(shape: ZoneShape): ZoneShape {
  if (shape.kind === 'circle') return shape;
  const divide = (ring: LatLon[]): LatLon[] =>
    edgesOf(ring).flatMap(([from, to]) => {
      const [north, east] = [to.lat - from.lat, wrapDeg(to.lon - from.lon)];
      const length = Math.ceil(Math.hypot(north, east) / LONGEST_EDGE_DEG);
      return Array.from({ length }, (_, step) => ({
        lat: from.lat + (north * step) / length,
        lon: wrapDeg(from.lon + (east * step) / length),
      }));
    });
  return { kind: 'polygon', outline: divide(shape.outline), holes: shape.holes.map(divide) };
}
