import type { Place } from '../../site/posts.js';
import type { LatLon } from '../../site/types.js';
import { roughDistanceM } from '../coordinates.js';
import type { Footprint, MapPoint } from './raster.js';

/** Columns and rows, with both ends included. */
export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export function boxAround(places: readonly Place[]): Box {
  const [columns, rows] = [places.map(({ column }) => column), places.map(({ row }) => row)];
  return { left: Math.min(...columns), right: Math.max(...columns), top: Math.min(...rows), bottom: Math.max(...rows) };
}

export function cornersOf({ left, right, top, bottom }: Box, spare = 0): Place[] {
  return [left - spare, right + spare].flatMap((column) =>
    [top - spare, bottom + spare].map((row) => ({ column, row })),
  );
}

/** The least box of whole posts that holds this one. */
export function outwards({ left, right, top, bottom }: Box): Box {
  return { left: Math.floor(left), right: Math.ceil(right), top: Math.floor(top), bottom: Math.ceil(bottom) };
}

export function overlapOf(a: Box, b: Box): Box | undefined {
  const [left, right] = [Math.max(a.left, b.left), Math.min(a.right, b.right)];
  const [top, bottom] = [Math.max(a.top, b.top), Math.min(a.bottom, b.bottom)];
  return left <= right && top <= bottom ? { left, right, top, bottom } : undefined;
}

/** The same file once round the earth to either side, for a job across the map's cut. */
export function copiesOf<Shape extends Footprint>(footprint: Shape): Shape[] {
  const { projection, firstPost } = footprint;
  const shifts = projection.period ? [0, -projection.period, projection.period] : [0];
  return shifts.map((shift) => ({ ...footprint, firstPost: [firstPost[0] + shift, firstPost[1]] }));
}

/** A file's columns and rows, carried on beyond its edges and across any cut in the map near one place. */
export class Lattice {
  private readonly nearX: number;

  constructor(
    readonly footprint: Footprint,
    private readonly near: LatLon,
  ) {
    [this.nearX] = footprint.projection.toMap(near);
  }

  placeOf(place: LatLon): Place {
    const { projection } = this.footprint;
    const [x, y] = projection.toMap(place);
    const turns = projection.period ? projection.period * Math.round((x - this.nearX) / projection.period) : 0;
    return this.placeAt([x - turns, y]);
  }

  placeAt([x, y]: MapPoint): Place {
    const { firstPost, perColumn, perRow } = this.footprint;
    const [east, north] = [x - firstPost[0], y - firstPost[1]];
    const area = perColumn[0] * perRow[1] - perRow[0] * perColumn[1];
    return {
      column: (east * perRow[1] - north * perRow[0]) / area,
      row: (north * perColumn[0] - east * perColumn[1]) / area,
    };
  }

  pointAt({ column, row }: Place): MapPoint {
    const { firstPost, perColumn, perRow } = this.footprint;
    const along = (axis: 0 | 1): number => firstPost[axis] + column * perColumn[axis] + row * perRow[axis];
    return [along(0), along(1)];
  }

  latLonOf(place: Place): LatLon {
    return this.footprint.projection.toLatLon(this.pointAt(place));
  }

  /** The ground that the file answers for. */
  get extent(): Box {
    return { left: -0.5, right: this.footprint.columns - 0.5, top: -0.5, bottom: this.footprint.rows - 0.5 };
  }

  /** Whether the file has any of the box round these places. */
  meets(places: readonly LatLon[]): boolean {
    return overlapOf(this.extent, boxAround(places.map((place) => this.placeOf(place)))) !== undefined;
  }

  /** Between columns, and between rows. */
  get spacingM(): [number, number] {
    const { column, row } = this.placeOf(this.near);
    const apartM = (other: Place) => roughDistanceM(this.latLonOf({ column, row }), this.latLonOf(other));
    return [apartM({ column: column + 1, row }), apartM({ column, row: row + 1 })];
  }
}

export function meets(footprint: Footprint, places: readonly LatLon[]): boolean {
  return copiesOf(footprint).some((copy) => new Lattice(copy, places[0]!).meets(places));
}
