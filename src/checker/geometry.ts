/** Metres east, north and up. */
export interface Point {
  x: number;
  y: number;
  z: number;
}

interface Box {
  low: Point;
  high: Point;
}

export interface Segment extends Box {
  from: Point;
  to: Point;
}

/** A route cut into segments. One of a single point has one segment of no length. */
export interface Track extends Box {
  segments: Segment[];
}

const minus = (a: Point, b: Point): Point => ({ x: a.x - b.x, y: a.y - b.y, z: a.z - b.z });
const dot = (a: Point, b: Point): number => a.x * b.x + a.y * b.y + a.z * b.z;

export function gap(a: Point, b: Point): number {
  const step = minus(a, b);
  return Math.sqrt(dot(step, step));
}

/** Seen from above. */
export const apartM = (a: Point, b: Point): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

export function between(from: Point, to: Point, share: number): Point {
  return {
    x: from.x + (to.x - from.x) * share,
    y: from.y + (to.y - from.y) * share,
    z: from.z + (to.z - from.z) * share,
  };
}

const lowest = (a: Point, b: Point): Point => ({ x: Math.min(a.x, b.x), y: Math.min(a.y, b.y), z: Math.min(a.z, b.z) });
const highest = (a: Point, b: Point): Point => ({
  x: Math.max(a.x, b.x),
  y: Math.max(a.y, b.y),
  z: Math.max(a.z, b.z),
});

export function segment(from: Point, to: Point): Segment {
  return { from, to, low: lowest(from, to), high: highest(from, to) };
}

export function track(points: Point[]): Track {
  const ends = points.length > 1 ? points.slice(1) : points;
  return {
    segments: ends.map((to, index) => segment(points[index]!, to)),
    low: points.reduce(lowest),
    high: points.reduce(highest),
  };
}

/** True only if nothing in one box is within `limitM` of anything in the other. */
export function boxesApart(a: Box, b: Box, limitM: number): boolean {
  return (
    a.low.z - b.high.z >= limitM ||
    b.low.z - a.high.z >= limitM ||
    a.low.x - b.high.x >= limitM ||
    b.low.x - a.high.x >= limitM ||
    a.low.y - b.high.y >= limitM ||
    b.low.y - a.high.y >= limitM
  );
}

export function nearestOn({ from, to }: Segment, point: Point): Point {
  const step = minus(to, from);
  const squared = dot(step, step);
  const share = squared > 0 ? Math.min(1, Math.max(0, dot(minus(point, from), step) / squared)) : 0;
  return between(from, to, share);
}

export const pointToSegment = (point: Point, part: Segment): number => gap(point, nearestOn(part, point));

/** The least distance is at an end of one segment, or else along the common perpendicular. */
export function segmentToSegment(a: Segment, b: Segment): number {
  const atEnds = Math.min(
    pointToSegment(a.from, b),
    pointToSegment(a.to, b),
    pointToSegment(b.from, a),
    pointToSegment(b.to, a),
  );
  const u = minus(a.to, a.from);
  const v = minus(b.to, b.from);
  const normal = cross(u, v);
  const squared = dot(normal, normal);
  if (squared === 0) return atEnds;
  const share = dot(cross(minus(b.from, a.from), v), normal) / squared;
  return share > 0 && share < 1 ? Math.min(atEnds, pointToSegment(between(a.from, a.to, share), b)) : atEnds;
}

function cross(a: Point, b: Point): Point {
  return { x: a.y * b.z - a.z * b.y, y: a.z * b.x - a.x * b.z, z: a.x * b.y - a.y * b.x };
}

export function tracksComeWithin(a: Track, b: Track, limitM: number): boolean {
  if (boxesApart(a, b, limitM)) return false;
  return a.segments.some((one) =>
    b.segments.some((other) => !boxesApart(one, other, limitM) && segmentToSegment(one, other) < limitM),
  );
}
