// Where the posts of a job's terrain stand: on those of the finest layer, or on every k-th of them.
import { wrapDeg } from '../../autopilot/fence/polygon.js';
import type { Place } from '../../site/posts.js';
import type { Terrain } from '../../site/terrain.js';
import type { LatLon } from '../../site/types.js';
import { boxAround, cornersOf, outwards, overlapOf, type Box, type Lattice } from './lattice.js';
import type { Layer } from './layer.js';
import { fitWarp, valueOf } from './warp.js';

/** The terrain goes into every plan and journal, and to the planner's thread. */
const MOST_POSTS = 250_000;

export class Grid {
  readonly columns: number;
  readonly rows: number;
  /** The finest layer's posts from each of the grid's to the next. */
  readonly stride: number;
  private readonly lattice: Lattice;
  private readonly box: Box;

  /** It leaves out what no layer reaches, so that a small survey is not thinned for the void around it. */
  constructor(layers: readonly Layer[], window: readonly LatLon[], mostPosts = MOST_POSTS) {
    const lattice = (this.lattice = layers[0]!.lattice);
    const reach = layers.flatMap((layer) => {
      const corners = cornersOf(layer.boxOver(window)!);
      return layer.lattice === lattice ? corners : corners.map((it) => lattice.placeOf(layer.lattice.latLonOf(it)));
    });
    const wanted = boxAround(window.map((place) => lattice.placeOf(place)));
    this.box = overlapOf(outwards(wanted), outwards(boxAround(reach)))!;
    const [width, height] = [this.box.right - this.box.left, this.box.bottom - this.box.top];
    const posts = (span: number, stride: number): number => Math.max(1, Math.ceil(span / stride)) + 1;
    let stride = Math.max(1, Math.floor(Math.sqrt((width * height) / mostPosts)));
    while (posts(width, stride) * posts(height, stride) > mostPosts) stride++;
    [this.stride, this.columns, this.rows] = [stride, posts(width, stride), posts(height, stride)];
  }

  latLonOf({ column, row }: Place): LatLon {
    const { box, stride } = this;
    return this.lattice.latLonOf({ column: box.left + column * stride, row: box.top + row * stride });
  }

  /** Of a place on any lattice, with no rounding where that is the grid's own. */
  fromLattice(lattice: Lattice, place: Place): Place {
    return this.thinned(lattice === this.lattice ? place : this.lattice.placeOf(lattice.latLonOf(place)));
  }

  toLattice(lattice: Lattice, { column, row }: Place): Place {
    const { box, stride } = this;
    if (lattice !== this.lattice) return lattice.placeOf(this.latLonOf({ column, row }));
    return { column: box.left + column * stride, row: box.top + row * stride };
  }

  private thinned({ column, row }: Place): Place {
    return { column: (column - this.box.left) / this.stride, row: (row - this.box.top) / this.stride };
  }

  /** The corners, the middles of the sides and the middle. */
  get outline(): LatLon[] {
    const [columns, rows] = [this.columns - 1, this.rows - 1];
    return [0.5, 0, 1].flatMap((u) => [0.5, 0, 1].map((v) => this.latLonOf({ column: u * columns, row: v * rows })));
  }

  get spacingM(): [number, number] {
    const [acrossM, downM] = this.lattice.spacingM;
    return [acrossM * this.stride, downM * this.stride];
  }

  /** How a terrain finds its posts, and how far that is out at worst. */
  placing(): Pick<Terrain, 'origin' | 'toColumn' | 'toRow' | 'columns' | 'rows'> & { errorM: number } {
    const { outline, columns, rows } = this;
    const origin = { lat: outline[0]!.lat, lon: wrapDeg(outline[0]!.lon) };
    const offsets = outline.map(({ lat, lon }) => [wrapDeg(lon - origin.lon), lat - origin.lat] as const);
    const span = (axis: 0 | 1): [number, number] => {
      const half = Math.max(...offsets.map((offset) => Math.abs(offset[axis])));
      return [-half, half];
    };
    const exact = (east: number, north: number): Place =>
      this.thinned(this.lattice.placeOf({ lat: origin.lat + north, lon: wrapDeg(origin.lon + east) }));
    const { toColumn, toRow } = fitWarp(exact, span(0), span(1));
    const [acrossM, downM] = this.spacingM;
    const errorsM = offsets.map((offset) => {
      const { column, row } = exact(...offset);
      return Math.hypot((valueOf(toColumn, ...offset) - column) * acrossM, (valueOf(toRow, ...offset) - row) * downM);
    });
    return { origin, toColumn, toRow, columns, rows, errorM: Math.max(...errorsM) };
  }
}
