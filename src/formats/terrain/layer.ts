import type { LatLon } from '../../site/types.js';
import { breathe } from './breathe.js';
import { boxAround, copiesOf, cornersOf, Lattice, meets, outwards, overlapOf, type Box } from './lattice.js';
import type { Raster, Source } from './raster.js';

/** Posts that are this share of their spacing apart are the same post. */
const SAME_POST = 0.01;

interface Tile {
  raster: Raster;
  /** In the layer's columns and rows. */
  box: Box;
}

/** Files whose posts lie on one lattice, read as one so that they join without a seam. */
export class Layer {
  readonly tiles: Tile[] = [];
  /** Its files fill with 0 what they lack, and do not say so. */
  isZeroVoid = false;

  constructor(readonly lattice: Lattice) {}

  /** Takes the file if its posts are on the lattice. */
  take(raster: Raster, own: Lattice): boolean {
    if (raster.projection.definition !== this.lattice.footprint.projection.definition) return false;
    const first = this.lattice.placeAt(raster.firstPost);
    const [left, top] = [Math.round(first.column), Math.round(first.row)];
    const fits = cornersOf(own.extent).every((corner) => {
      const { column, row } = this.lattice.placeAt(own.pointAt(corner));
      return Math.hypot(column - left - corner.column, row - top - corner.row) < SAME_POST;
    });
    const box = { left, top, right: left + raster.columns - 1, bottom: top + raster.rows - 1 };
    if (fits) this.tiles.push({ raster, box });
    return fits;
  }

  /** Its posts in and just round the box of these places, as far as its files reach. */
  boxOver(places: readonly LatLon[]): Box | undefined {
    const wanted = outwards(boxAround(places.map((place) => this.lattice.placeOf(place))));
    const parts = this.tiles.flatMap(({ box }) => overlapOf(box, wanted) ?? []);
    return parts.length > 0 ? boxAround(parts.flatMap((part) => cornersOf(part))) : undefined;
  }

  /** Visits the wanted rows of a box in order. Where files overlap, as a surface and a bare-earth model do, the higher counts. */
  async scan(
    window: Box,
    visit: (row: number, metres: Float32Array) => void,
    isWanted: (row: number) => boolean = () => true,
  ): Promise<void> {
    const parts = this.tiles.flatMap((tile) => {
      const part = overlapOf(tile.box, window);
      return part ? { ...tile, part } : [];
    });
    const metres = new Float32Array(window.right - window.left + 1);
    try {
      for (let row = window.top; row <= window.bottom; row++) {
        for (const { raster, part } of parts) if (row === part.bottom + 1) await raster.release();
        if (!isWanted(row)) continue;
        metres.fill(NaN);
        for (const { raster, box, part } of parts) {
          if (row < part.top || row > part.bottom) continue;
          const own = await raster.readRow(row - box.top, part.left - box.left, part.right - box.left);
          raise(metres.subarray(part.left - window.left), own);
        }
        if (this.isZeroVoid) voidZeros(metres);
        visit(row, metres);
        await breathe();
      }
    } finally {
      for (const { raster } of parts) await raster.release();
    }
  }
}

function raise(metres: Float32Array, others: Float32Array): void {
  for (let index = 0; index < others.length; index++) {
    if (others[index]! > metres[index]! || Number.isNaN(metres[index])) metres[index] = others[index]!;
  }
}

function voidZeros(metres: Float32Array): void {
  for (let index = 0; index < metres.length; index++) if (metres[index] === 0) metres[index] = NaN;
}

/** The layers that have any of the box round these places, the finest first. */
export async function layersOver(sources: readonly Source[], places: readonly LatLon[]): Promise<Layer[]> {
  const layers: Layer[] = [];
  for (const source of sources) {
    await breathe();
    if (!meets(source.footprint, places)) continue;
    for (const raster of copiesOf(await source.open())) {
      const lattice = new Lattice(raster, places[0]!);
      if (!lattice.meets(places) || layers.some((layer) => layer.take(raster, lattice))) continue;
      layers.push(new Layer(lattice));
      layers.at(-1)!.take(raster, lattice);
    }
  }
  const cellM2 = ({ lattice: { spacingM } }: Layer): number => spacingM[0] * spacingM[1];
  return layers.filter((layer) => layer.boxOver(places)).sort((a, b) => cellM2(a) - cellM2(b));
}
