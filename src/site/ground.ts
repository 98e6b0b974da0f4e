import { atHeight, between, groundDistance, type Vec3 } from './geometry.js';
import type { LocalFrame } from './local-frame.js';
import { Posts, type Place } from './posts.js';
import type { Site } from './site.js';
import { gridPlaceOf, type Terrain } from './terrain.js';

/** The ground along a straight move, at evenly spaced nodes from its start to its end. */
export interface Profile {
  /** The ground under the move is nowhere below the polyline of these. */
  lowM: readonly number[];
  /** Nothing under the move, or to either side of it, is above the polyline of these. */
  highM: readonly number[];
  /** The first place at which the ground is not known. The heights then mean nothing. */
  unknownAt?: Vec3;
}

/** A point that is no higher than this is on the ground. */
const ON_GROUND_M = 0.005;
const PROFILE = { leastSpacingM: 4, spansPerCell: 4, mostSpans: 96, mostKept: 2000 };
const LEVEL_PROFILE: Profile = { lowM: [0, 0], highM: [0, 0] };
/** The map from metres to the grid is fitted at this distance, and holds to centimetres well beyond it. */
const FITTED_M = 2000;
const RANGE_STEPS = 24;

/** The height of a site's ground above its datum, in the metres of one frame. */
export class Ground {
  readonly isLevel: boolean;
  private readonly grid: Grid | undefined;
  /** Routes that differ only in height share their tracks. */
  private readonly profiles = new Map<string, Profile>();

  constructor(terrain?: Terrain, frame?: LocalFrame) {
    this.grid = terrain && frame && new Grid(terrain, frame);
    this.isLevel = !this.grid;
  }

  isKnownAt(point: Vec3): boolean {
    return !this.grid || !Number.isNaN(this.grid.elevationAt(point));
  }

  /** Where the ground is not known, this is a guess from the nearest place where it is. Plan no flight on it. */
  elevationAt(point: Vec3): number {
    if (!this.grid) return 0;
    const metres = this.grid.elevationAt(point);
    if (!Number.isNaN(metres)) return metres;
    const { column, row } = this.grid.placeOf(point);
    return this.grid.elevations.nearest(column, row);
  }

  /** Of a point, above the ground under it. */
  heightOf(point: Vec3): number {
    return point.z - this.elevationAt(point);
  }

  /** The point that is `heightM` above the ground at a place. */
  above(place: Vec3, heightM: number): Vec3 {
    return atHeight(place, this.elevationAt(place) + heightM);
  }

  under(point: Vec3): Vec3 {
    return this.above(point, 0);
  }

  touches(point: Vec3): boolean {
    return this.heightOf(point) <= (this.grid ? ON_GROUND_M : 0);
  }

  /** The highest thing within about `radiusM` of a place. NaN where any of that is not known. */
  highestNear({ x, y }: Vec3, radiusM: number): number {
    const { highM, unknownAt } = this.profile({ x: x - radiusM, y, z: 0 }, { x: x + radiusM, y, z: 0 }, radiusM);
    return unknownAt ? NaN : Math.max(...highM);
  }

  /** The lowest and the highest known ground in a box, from samples. Undefined where none of it is known. */
  rangeIn(low: Vec3, high: Vec3): { lowM: number; highM: number } | undefined {
    if (!this.grid) return { lowM: 0, highM: 0 };
    const { centre, reachM } = this.grid;
    const along = (axis: 'x' | 'y', step: number): number => {
      const [from, to] = [Math.max(low[axis], centre[axis] - reachM), Math.min(high[axis], centre[axis] + reachM)];
      return from > to ? NaN : from + ((to - from) * step) / RANGE_STEPS;
    };
    const steps = Array.from({ length: RANGE_STEPS + 1 }, (_, step) => step);
    const metres = steps
      .flatMap((east) =>
        steps.map((north) => this.grid!.elevationAt({ x: along('x', east), y: along('y', north), z: 0 })),
      )
      .filter((each) => !Number.isNaN(each));
    return metres.length > 0 ? { lowM: Math.min(...metres), highM: Math.max(...metres) } : undefined;
  }

  profile(from: Vec3, to: Vec3, asideM: number): Profile {
    if (!this.grid) return LEVEL_PROFILE;
    const key = `${from.x} ${from.y} ${to.x} ${to.y} ${asideM}`;
    if (this.profiles.size >= PROFILE.mostKept) this.profiles.clear();
    if (!this.profiles.has(key)) this.profiles.set(key, this.grid.profile(from, to, asideM));
    return this.profiles.get(key)!;
  }
}

export const LEVEL_GROUND = new Ground();

const SURFACES = new WeakMap<Terrain, { elevations: Posts; tops: Posts }>();

class Grid {
  readonly elevations: Posts;
  private readonly tops: Posts;
  private readonly cellM: number;
  readonly centre: Vec3;
  /** From the centre to about the furthest edge. */
  readonly reachM: number;
  /** The weights of 1, x, y, x², x·y and y², from the centre. */
  private readonly toColumn: number[];
  private readonly toRow: number[];

  constructor(terrain: Terrain, frame: LocalFrame) {
    if (!SURFACES.has(terrain)) {
      const elevations = new Posts(terrain.elevations, terrain.columns, terrain.rows);
      const tops = terrain.tops ? new Posts(terrain.tops, terrain.columns, terrain.rows) : elevations;
      SURFACES.set(terrain, { elevations, tops });
    }
    ({ elevations: this.elevations, tops: this.tops } = SURFACES.get(terrain)!);

    const centre = (this.centre = frame.toLocal(terrain.origin));
    const fitted = (axis: 0 | 1): number[] => {
      const at = (x: number, y: number): number =>
        gridPlaceOf(terrain, frame.toGeo({ x: centre.x + x * FITTED_M, y: centre.y + y * FITTED_M, z: 0 }))[axis];
      const middle = at(0, 0);
      const slopes = [at(1, 0) - at(-1, 0), at(0, 1) - at(0, -1)];
      const twist = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / 2;
      const bends = [at(1, 0) + at(-1, 0) - 2 * middle, twist, at(0, 1) + at(0, -1) - 2 * middle];
      return [middle, ...slopes.map((it) => it / (2 * FITTED_M)), ...bends.map((it) => it / (2 * FITTED_M ** 2))];
    };
    [this.toColumn, this.toRow] = [fitted(0), fitted(1)];
    this.cellM = 1 / Math.max(...[this.toColumn, this.toRow].map(([, east, north]) => Math.hypot(east!, north!)));
    const halfM = (posts: number, [, east, north]: number[]): number => posts / 2 / Math.hypot(east!, north!);
    this.reachM = Math.max(halfM(terrain.columns, this.toColumn), halfM(terrain.rows, this.toRow));
  }

  placeOf(point: Vec3): Place {
    const { toColumn: c, toRow: r, centre } = this;
    const x = point.x - centre.x;
    const y = point.y - centre.y;
    return {
      column: c[0]! + x * (c[1]! + x * c[3]! + y * c[4]!) + y * (c[2]! + y * c[5]!),
      row: r[0]! + x * (r[1]! + x * r[3]! + y * r[4]!) + y * (r[2]! + y * r[5]!),
    };
  }

  elevationAt(point: Vec3): number {
    const { column, row } = this.placeOf(point);
    return this.elevations.at(column, row);
  }

  /** Each node starts on the ground, and moves by the most that anything strays from the spans on either side of it. */
  profile(from: Vec3, to: Vec3, asideM: number): Profile {
    const lengthM = groundDistance(from, to);
    const spacingM = Math.max(PROFILE.leastSpacingM, this.cellM / PROFILE.spansPerCell);
    const spans = Math.min(PROFILE.mostSpans, Math.max(1, Math.ceil(lengthM / spacingM)));
    const nodesM: number[] = [];
    for (let node = 0; node <= spans; node++) nodesM.push(this.elevationAt(between(from, to, node / spans)));
    const [lowM, highM] = [nodesM.slice(), nodesM.slice()];

    let span = 0;
    let isUnder = true;
    let unknownShare = Infinity;
    const note = (share: number, leastM: number, mostM: number): void => {
      if (Number.isNaN(mostM)) unknownShare = Math.min(unknownShare, (span + share) / spans);
      const chordM = nodesM[span]! + (nodesM[span + 1]! - nodesM[span]!) * share;
      for (let node = span; node <= span + 1; node++) {
        if (nodesM[node]! + mostM - chordM > highM[node]!) highM[node] = nodesM[node]! + mostM - chordM;
        if (isUnder && nodesM[node]! + leastM - chordM < lowM[node]!) lowM[node] = nodesM[node]! + leastM - chordM;
      }
    };
    const lanes = Math.ceil(asideM / this.cellM);
    const tracks = [{ posts: this.elevations, offsetM: 0 }];
    for (let lane = -lanes; lane <= lanes; lane++) {
      if (lane !== 0 || this.tops !== this.elevations)
        tracks.push({ posts: this.tops, offsetM: lane && (lane * asideM) / lanes });
    }
    const [east, north] = lengthM > 0 ? [(from.y - to.y) / lengthM, (to.x - from.x) / lengthM] : [0, 1];
    const placesAlong = tracks.map(({ offsetM }) => {
      const [first, last] = [from, to].map(({ x, y }) => ({ x: x + east * offsetM, y: y + north * offsetM, z: 0 }));
      return nodesM.map((_, node) => this.placeOf(between(first!, last!, node / spans)));
    });
    for (const [index, places] of placesAlong.entries()) {
      // The polylines bend at the nodes, so each span is traced by itself. It is short enough to be straight on the grid.
      for (span = 0; span < spans; span++) tracks[index]!.posts.trace(places[span]!, places[span + 1]!, note);
      isUnder = false;
    }
    if (lanes > 0) {
      // A saddle has no peak, so between the lanes only a post, or an end of the strip, can be higher than they are.
      const [left, right] = [placesAlong[1]!, placesAlong.at(-1)!];
      for (span = 0; span < spans; span++) this.tops.within(left[span]!, left[span + 1]!, right[span]!, note);
      for (const node of [0, spans]) {
        span = Math.min(node, spans - 1);
        this.tops.trace(left[node]!, right[node]!, (_, leastM, mostM) => note(node - span, leastM, mostM));
      }
    }
    return { lowM, highM, unknownAt: unknownShare <= 1 ? between(from, to, unknownShare) : undefined };
  }
}

const GROUNDS = new WeakMap<Terrain, WeakMap<LocalFrame, Ground>>();

export function groundOf({ ground }: Site, frame: LocalFrame): Ground {
  if (ground.kind === 'level') return LEVEL_GROUND;
  if (!GROUNDS.has(ground)) GROUNDS.set(ground, new WeakMap());
  const byFrame = GROUNDS.get(ground)!;
  if (!byFrame.has(frame)) byFrame.set(frame, new Ground(ground, frame));
  return byFrame.get(frame)!;
}
