// Nothing in a slope map, or in a file of feet, need say that it is no ground in metres. Another file of the place can.
import { basename } from 'node:path';
import type { LatLon } from '../../site/types.js';
import { refusal } from '../refusal.js';
import { Grid } from './grid.js';
import { overlapOf } from './lattice.js';
import { Layer } from './layer.js';
import { fitsFeet, STATE_FEET } from './raster.js';
import { sample } from './sample.js';

const COMPARED_POSTS = { most: 16_000, least: 9 };
/** Over half of what two files share, on level ground. A forest's canopy stands less than `grossM` over bare earth. */
const APART = { notableM: 35, grossM: 75 };

interface Sampled {
  path: string;
  metres: Float64Array;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;

/** Each file as a layer of its own, but for tiles that meet others only at their edges. */
function filesToCompare(layers: readonly Layer[]): Layer[] {
  return layers.flatMap(({ lattice, tiles }) => {
    const isShared = (tile: Layer['tiles'][number]): boolean =>
      tiles.some((other) => {
        const box = other !== tile && overlapOf(tile.box, other.box);
        return box && box.right > box.left && box.bottom > box.top;
      });
    return (layers.length > 1 ? tiles : tiles.filter(isShared)).map((tile) => {
      const layer = new Layer(lattice);
      layer.tiles.push(tile);
      return layer;
    });
  });
}

/** What a file cannot resolve: how far its ground rises in half the way from one of its posts to the next. */
function blurM({ lattice }: Layer, metres: Float64Array, grid: Grid, posts: number[]): number {
  const [acrossM, downM] = grid.spacingM;
  const slopes = posts.map((post) => {
    const riseM = (step: number): number => metres[post + step]! - metres[post]! || 0;
    return Math.hypot(riseM(1) / acrossM, riseM(grid.columns) / downM);
  });
  return (median(slopes) * Math.max(...lattice.spacingM)) / 2;
}

function judge(pair: [Sampled, Sampled], posts: number[], spareM: number): string[] {
  const [a, b] = pair;
  const apartM = median(posts.map((post) => Math.abs(a.metres[post]! - b.metres[post]!)));
  if (apartM <= APART.notableM + spareM) return [];
  const differ = `differ by about ${apartM.toFixed(0)} m where they overlap`;
  if (apartM <= APART.grossM + spareM) {
    const names = `${basename(a.path)} and ${basename(b.path)}`;
    return [`Warning: ${names} ${differ}. Check that both hold heights in metres above sea level.`];
  }
  const [low, high] = pair
    .map(({ path, metres }) => ({ name: basename(path), middleM: median(posts.map((post) => metres[post]!)) }))
    .sort((one, other) => one.middleM - other.middleM);
  const figures = [low!, high!].map(({ name, middleM }) => `${middleM.toFixed(0)} m in ${name}`).join(', and ');
  const remedy = fitsFeet(high!.middleM, low!.middleM)
    ? `${high!.name} looks to be in feet; ${STATE_FEET}`
    : 'leave out the one that is not of heights above sea level, such as a slope map or a canopy model';
  throw refusal('terrain-conflict', `${a.path} and ${b.path}`, `they ${differ} (typically ${figures}); ${remedy}`);
}

/** Holds each file against the finest that has the same ground. Refuses a gross difference, and warns of a lesser. */
export async function compareFiles(layers: readonly Layer[], window: readonly LatLon[]): Promise<string[]> {
  const grid = new Grid(layers, window, COMPARED_POSTS.most);
  const finestM = new Float64Array(grid.columns * grid.rows);
  const finestPaths = new Array<string | undefined>(finestM.length);
  const warnings: string[] = [];
  for (const file of filesToCompare(layers)) {
    const box = file.boxOver(grid.outline);
    if (!box) continue;
    const { path } = file.tiles[0]!.raster;
    const metres = await sample(file, box, grid);
    const shared = new Map<string, number[]>();
    metres.forEach((heightM, post) => {
      // Exactly 0 is the sea, or a warped file's fill.
      if (!heightM) return;
      const finer = finestPaths[post];
      if (finer === undefined) [finestPaths[post], finestM[post]] = [path, heightM];
      else if (!shared.get(finer)?.push(post)) shared.set(finer, [post]);
    });
    for (const [finer, posts] of shared) {
      if (posts.length < COMPARED_POSTS.least) continue;
      const pair: [Sampled, Sampled] = [
        { path: finer, metres: finestM },
        { path, metres },
      ];
      warnings.push(...judge(pair, posts, blurM(file, metres, grid, posts)));
    }
  }
  return warnings.slice(0, 3);
}
