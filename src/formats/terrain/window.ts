// How much ground a job may need: the box of its line and pads, with room for detours.
import { wrapDeg } from '../../autopilot/fence/polygon.js';
import type { LatLon } from '../../site/types.js';
import type { ZoneShape } from '../../site/zone.js';
import { kilometres } from '../coordinates.js';
import { LIMITS } from '../limits.js';
import { refusal } from '../refusal.js';

/** What drones may have to fly round. */
export interface Obstacles {
  shapes: readonly ZoneShape[];
  /** What they keep from each. */
  marginM: number;
  /** How far they may go from their pads. */
  rangeM: number;
}

export interface Area {
  line: readonly LatLon[];
  pads: readonly LatLon[];
  obstacles?: Obstacles;
  /** The least ground round the line and the pads. */
  marginM?: number;
}

const LEAST_MARGIN_M = 500;
/** Of the job's diagonal. */
const MARGIN_SHARE = 0.2;
/** Beyond a zone's margin, for lanes side by side and for drones that stray. */
const BESIDE_ZONE_M = 200;
/** Each round takes in the zones that the ways round the last ones would meet. */
const MOST_ROUNDS = 20;
/** No degree of latitude is shorter, so the window errs on the large side. */
const DEGREE_M = 110_500;
const FURTHEST_LAT = 89;

/** In metres east and north. */
type Bounds = [west: number, south: number, east: number, north: number];

const grown = ([w, s, e, n]: Bounds, byM: number): Bounds => [w - byM, s - byM, e + byM, n + byM];
const combined = (a: Bounds, b: Bounds, low: Math['min'], high: Math['max']): Bounds => [
  low(a[0], b[0]),
  low(a[1], b[1]),
  high(a[2], b[2]),
  high(a[3], b[3]),
];
const joined = (a: Bounds, b: Bounds): Bounds => combined(a, b, Math.min, Math.max);
const clipped = (a: Bounds, b: Bounds): Bounds => combined(a, b, Math.max, Math.min);
const touch = (a: Bounds, b: Bounds): boolean => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

interface Border {
  bounds: Bounds;
  crosses(box: Bounds): boolean;
}

function bordersOf(shape: ZoneShape, at: (place: LatLon) => Bounds): Border[] {
  if (shape.kind === 'circle') {
    const [[x, y], { radiusM }] = [at(shape.centre), shape];
    const crosses = ([w, s, e, n]: Bounds): boolean =>
      Math.hypot(Math.max(0, w - x, x - e), Math.max(0, s - y, y - n)) <= radiusM &&
      Math.hypot(Math.max(x - w, e - x), Math.max(y - s, n - y)) >= radiusM;
    return [{ bounds: grown(at(shape.centre), radiusM), crosses }];
  }
  return [shape.outline, ...shape.holes].map((ring) => {
    const edges = ring.map((corner, index) => joined(at(corner), at(ring.at(index - 1)!)));
    return { bounds: edges.reduce(joined), crosses: (box) => edges.some((edge) => touch(edge, box)) };
  });
}

function withWaysRound(job: Bounds, reach: Bounds, borders: Border[], marginM: number): Bounds {
  let [box, left] = [job, borders];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const near = grown(box, 2 * marginM);
    const met = new Set(left.filter((border) => touch(border.bounds, near) && border.crosses(near)));
    if (met.size === 0) return box;
    left = left.filter((border) => !met.has(border));
    box = joined(job, clipped([...met].map(({ bounds }) => bounds).reduce(joined, box), reach));
  }
  return joined(job, reach);
}

/** The middle of the window, then its corners and the middles of its sides. */
export function windowOf({ line, pads, obstacles, marginM = LEAST_MARGIN_M }: Area): LatLon[] {
  const places = [...pads, ...line];
  const origin = places[0]!;
  const eastM = DEGREE_M * Math.cos((origin.lat * Math.PI) / 180);
  const at = ({ lat, lon }: LatLon): Bounds => {
    const [x, y] = [wrapDeg(lon - origin.lon) * eastM, (lat - origin.lat) * DEGREE_M];
    return [x, y, x, y];
  };
  const job = places.map(at).reduce(joined);
  const [widthM, heightM] = [job[2] - job[0], job[3] - job[1]];
  if (Math.max(widthM, heightM) > LIMITS.terrainSpanM) {
    const excess = `span ${kilometres(Math.max(widthM, heightM))}, over the limit of ${kilometres(LIMITS.terrainSpanM)}`;
    throw refusal(
      'terrain-too-large',
      'terrain',
      `the line and the pads ${excess}; check their places, or shorten the line`,
    );
  }
  let window = grown(job, Math.max(marginM, MARGIN_SHARE * Math.hypot(widthM, heightM)));
  if (obstacles && pads.length > 0) {
    const reach = grown(pads.map(at).reduce(joined), Math.min(obstacles.rangeM, LIMITS.terrainSpanM / 2));
    const borders = obstacles.shapes.flatMap((shape) => bordersOf(shape, at));
    const ways = withWaysRound(job, reach, borders, obstacles.marginM);
    window = joined(window, grown(ways, obstacles.marginM + BESIDE_ZONE_M));
  }

  const [west, south, east, north] = window;
  const outline = [(west + east) / 2, west, east].flatMap((x) =>
    [(south + north) / 2, south, north].map((y) => ({
      lat: origin.lat + y / DEGREE_M,
      lon: wrapDeg(origin.lon + x / eastM),
    })),
  );
  if (outline.every(({ lat }) => Math.abs(lat) <= FURTHEST_LAT)) return outline;
  throw refusal('terrain-too-large', 'terrain', `it is not read beyond ${FURTHEST_LAT}° of latitude; plan without it`);
}
