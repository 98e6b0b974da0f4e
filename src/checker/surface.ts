// The ground on the checker's own map. Nothing is sampled: between four posts a straight move's height is a parabola,
// whose ends and turning point are all looked at.
// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- It only decodes the data, and judges nothing.
import { gridPlaceOf, unpackGrid, type Terrain } from '../site/terrain.js';
import type { LatLon } from '../site/types.js';
import { apartM, between, type Point } from './geometry.js';
import { placeOnMap } from './ground.js';

/** Over this distance, a line that is straight on the map is straight on the grid to a millimetre or two. */
const SQUARE_M = 200;

/** How high a move is above a surface, where that is known. */
export interface Heights {
  leastM: number;
  mostM: number;
  isKnown: boolean;
}

export interface Surface {
  readonly isLevel: boolean;
  /** NaN where the ground is not known. */
  heightOf(point: Point): number;
  /** Above the ground under the move. */
  heightsAlong(from: Point, to: Point): Heights;
  /** Above the tops of everything under the move, and within `asideM` to either side of it. */
  heightsOverTops(from: Point, to: Point, asideM: number): Heights;
}

const levelHeights = (from: Point, to: Point): Heights => ({
  leastM: Math.min(from.z, to.z),
  mostM: Math.max(from.z, to.z),
  isKnown: true,
});

export const LEVEL: Surface = {
  isLevel: true,
  heightOf: ({ z }) => z,
  heightsAlong: levelHeights,
  heightsOverTops: levelHeights,
};

const UNPACKED = new WeakMap<Terrain, [ground: Float64Array, tops: Float64Array]>();

const mix = (a: number, b: number, share: number): number => a + (b - a) * share;
const isOff = (a: number, b: number, size: number): boolean => !(Math.max(a, b) >= 0 && Math.min(a, b) < size);

function note(heights: Heights, metres: number): void {
  if (metres < heights.leastM) heights.leastM = metres;
  if (metres > heights.mostM) heights.mostM = metres;
  if (Number.isNaN(metres)) heights.isKnown = false;
}

/** Inside it, a point's x and y are a column and a row. */
export class Relief implements Surface {
  readonly isLevel = false;
  private readonly ground: Float64Array;
  private readonly tops: Float64Array;
  private readonly corners = new Map<number, [number, number]>();

  constructor(
    private readonly terrain: Terrain,
    private readonly centre: LatLon,
  ) {
    if (!UNPACKED.has(terrain)) {
      const ground = unpackGrid(terrain.elevations);
      UNPACKED.set(terrain, [ground, terrain.tops ? unpackGrid(terrain.tops) : ground]);
    }
    [this.ground, this.tops] = UNPACKED.get(terrain)!;
  }

  heightOf(point: Point): number {
    const { leastM, isKnown } = this.heightsAlong(point, point);
    return isKnown ? leastM : NaN;
  }

  heightsAlong(from: Point, to: Point): Heights {
    return this.follow(this.ground, from, to, 0);
  }

  heightsOverTops(from: Point, to: Point, asideM: number): Heights {
    return this.follow(this.tops, from, to, asideM);
  }

  /** A saddle has no peak, so within a strip the ground is highest on the strip's border or at a post. */
  private follow(posts: Float64Array, from: Point, to: Point, asideM: number): Heights {
    const heights = { leastM: Infinity, mostM: -Infinity, isKnown: true };
    const lengthM = apartM(from, to);
    const pieces = Math.max(1, Math.ceil(lengthM / SQUARE_M));
    const [east, north] = lengthM > 0 ? [(to.y - from.y) / lengthM, (from.x - to.x) / lengthM] : [1, 0];
    const side = (piece: number, offsetM: number): Point => {
      const { x, y, z } = between(from, to, piece / pieces);
      return this.onGrid({ x: x + east * offsetM, y: y + north * offsetM, z });
    };
    for (let piece = 0; piece < pieces; piece++) {
      const [left, nextLeft] = [side(piece, -asideM), side(piece + 1, -asideM)];
      this.cross(posts, left, nextLeft, heights);
      if (asideM <= 0) continue;
      const [right, nextRight] = [side(piece, asideM), side(piece + 1, asideM)];
      this.cross(posts, right, nextRight, heights);
      if (piece === 0) this.cross(posts, left, right, heights);
      if (piece === pieces - 1) this.cross(posts, nextLeft, nextRight, heights);
      this.visitPosts(posts, left, nextLeft, right, heights);
    }
    return heights;
  }

  /** By way of the corners of the map's square that it is in, since a geodesic for each point would be slow. */
  private onGrid({ x, y, z }: Point): Point {
    const [i, j] = [Math.floor(x / SQUARE_M), Math.floor(y / SQUARE_M)];
    const [s, t] = [x / SQUARE_M - i, y / SQUARE_M - j];
    const [a, b, c, d] = [this.corner(i, j), this.corner(i + 1, j), this.corner(i, j + 1), this.corner(i + 1, j + 1)];
    return { x: mix(mix(a[0], b[0], s), mix(c[0], d[0], s), t), y: mix(mix(a[1], b[1], s), mix(c[1], d[1], s), t), z };
  }

  private corner(i: number, j: number): [number, number] {
    const key = i * 1e6 + j;
    let place = this.corners.get(key);
    if (!place) {
      place = gridPlaceOf(this.terrain, placeOnMap(this.centre, i * SQUARE_M, j * SQUARE_M));
      this.corners.set(key, place);
    }
    return place;
  }

  private cross(posts: Float64Array, from: Point, to: Point, heights: Heights): void {
    const { columns, rows } = this.terrain;
    const [dx, dy, dz] = [to.x - from.x, to.y - from.y, to.z - from.z];
    if (isOff(from.x, to.x, columns) || isOff(from.y, to.y, rows)) return note(heights, NaN);
    let column = Math.floor(from.x);
    let row = Math.floor(from.y);
    for (let enters = 0; enters < 1;) {
      const x = from.x - column;
      const y = from.y - row;
      const atColumn = dx === 0 ? Infinity : ((dx > 0 ? 1 : 0) - x) / dx;
      const atRow = dy === 0 ? Infinity : ((dy > 0 ? 1 : 0) - y) / dy;
      const leaves = Math.min(1, atColumn, atRow);
      if (column < 0 || row < 0 || column > columns - 2 || row > rows - 2) heights.isKnown = false;
      else {
        const index = row * columns + column;
        const base = posts[index]!;
        const perX = posts[index + 1]! - base;
        const perY = posts[index + columns]! - base;
        const twist = posts[index + columns + 1]! - base - perX - perY;
        const constant = from.z - base - perX * x - perY * y - twist * x * y;
        const linear = dz - perX * dx - perY * dy - twist * (x * dy + y * dx);
        const square = -twist * dx * dy;
        const turns = -linear / (2 * square);
        note(heights, constant + enters * (linear + enters * square));
        note(heights, constant + leaves * (linear + leaves * square));
        if (turns > enters && turns < leaves) note(heights, constant + turns * (linear + turns * square));
      }
      if (atColumn <= atRow) column += Math.sign(dx);
      else row += Math.sign(dy);
      enters = leaves;
    }
  }

  /** Those in the parallelogram that has `start` at a corner, and `ahead` and `beside` at the two next to it. */
  private visitPosts(posts: Float64Array, start: Point, ahead: Point, beside: Point, heights: Heights): void {
    const { columns, rows } = this.terrain;
    const [ax, ay, bx, by] = [ahead.x - start.x, ahead.y - start.y, beside.x - start.x, beside.y - start.y];
    const area = ax * by - ay * bx;
    if (area === 0) return;
    const firstRow = Math.max(0, Math.ceil(start.y + Math.min(0, ay) + Math.min(0, by)));
    const lastRow = Math.min(rows - 1, start.y + Math.max(0, ay) + Math.max(0, by));
    for (let row = firstRow; row <= lastRow; row++) {
      // Where this row meets the lines of the four sides. A side that lies along the rows gives no bound.
      const y = row - start.y;
      const [a0, a1] = by === 0 ? [-Infinity, Infinity] : [(y * bx) / by, (y * bx + area) / by];
      const [b0, b1] = ay === 0 ? [-Infinity, Infinity] : [(y * ax) / ay, (y * ax - area) / ay];
      const first = Math.max(0, Math.ceil(start.x + Math.max(Math.min(a0, a1), Math.min(b0, b1))));
      const last = Math.min(columns - 1, start.x + Math.min(Math.max(a0, a1), Math.max(b0, b1)));
      for (let column = first; column <= last; column++) {
        const share = ((column - start.x) * by - y * bx) / area;
        note(heights, start.z + (ahead.z - start.z) * share - posts[row * columns + column]!);
      }
    }
  }
}
