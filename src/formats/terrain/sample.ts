import { breathe } from './breathe.js';
import type { Grid } from './grid.js';
import type { Box } from './lattice.js';
import type { Layer } from './layer.js';
import { fitWarp, valueOf } from './warp.js';

const NONE = -1;
/** A sea has a shore. Where no land at all is this low, heights of exactly 0 are the fill of a warped file. */
const SHORE_M = 50;

/** So that a post of the grid that stands on one of the layer's needs none of its neighbours. */
const snapped = (place: number): number => (Math.abs(place - Math.round(place)) < 1e-4 ? Math.round(place) : place);

/**
 * A layer's bilinear heights at the posts of a grid. Each of its own posts answers for the ground up to half way to the
 * next, so that files which only touch leave no gap between them.
 */
export async function sample(layer: Layer, box: Box, grid: Grid): Promise<Float64Array> {
  const count = grid.columns * grid.rows;
  const { toColumn, toRow } = fitWarp(
    (column, row) => grid.toLattice(layer.lattice, { column, row }),
    [0, grid.columns - 1],
    [0, grid.rows - 1],
  );
  const [columns, rows] = [new Float64Array(count), new Float64Array(count)];
  // For each row of the layer, a chain of the posts that lie less than a row from it. A post has a link for each side.
  const firstLinks = new Int32Array(box.bottom - box.top + 1).fill(NONE);
  const nextLinks = new Int32Array(2 * count);
  for (let post = 0; post < count; post++) {
    const [u, v] = [post % grid.columns, Math.floor(post / grid.columns)];
    columns[post] = snapped(valueOf(toColumn, u, v)) - box.left;
    const row = (rows[post] = snapped(valueOf(toRow, u, v)) - box.top);
    for (let near = Math.floor(row), link = 2 * post; near <= Math.ceil(row); near++, link++) {
      if (near < 0 || near >= firstLinks.length) continue;
      nextLinks[link] = firstLinks[near]!;
      firstLinks[near] = link;
    }
    if (u === 0) await breathe();
  }

  const [sumsM, weights, isKnown] = [new Float64Array(count), new Float64Array(count), new Uint8Array(count)];
  let [hasZero, lowestLandM] = [false, Infinity];
  const visit = (layerRow: number, metres: Float32Array): void => {
    const row = layerRow - box.top;
    for (let link = firstLinks[row]!; link !== NONE; link = nextLinks[link]!) {
      const post = link >> 1;
      const down = Math.abs(rows[post]! - row);
      const last = Math.min(metres.length - 1, Math.ceil(columns[post]!));
      for (let column = Math.max(0, Math.floor(columns[post]!)); column <= last; column++) {
        if (Number.isNaN(metres[column])) continue;
        if (metres[column] === 0) hasZero = true;
        else lowestLandM = Math.min(lowestLandM, metres[column]!);
        const across = Math.abs(columns[post]! - column);
        weights[post]! += (1 - across) * (1 - down);
        sumsM[post]! += (1 - across) * (1 - down) * metres[column]!;
        if (across <= 0.5 && down <= 0.5) isKnown[post] = 1;
      }
    }
  };
  await layer.scan(box, visit, (row) => firstLinks[row - box.top] !== NONE);
  if (hasZero && lowestLandM > SHORE_M && lowestLandM < Infinity) {
    layer.isZeroVoid = true;
    return sample(layer, box, grid);
  }
  return sumsM.map((sumM, post) => (isKnown[post] ? sumM / weights[post]! : NaN));
}
