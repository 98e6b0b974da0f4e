// From the user's elevation files to the terrain of one job.
import { basename } from 'node:path';
import { packGrid, type Terrain } from '../../site/terrain.js';
import type { LatLon } from '../../site/types.js';
import { LIMITS } from '../limits.js';
import { refusal } from '../refusal.js';
import { compareFiles } from './agreement.js';
import { breathe } from './breathe.js';
import { Gaps, listed } from './gaps.js';
import { Grid } from './grid.js';
import { overlapOf } from './lattice.js';
import { layersOver } from './layer.js';
import { TO_DEGREES } from './raster.js';
import { sourcesAt } from './sources.js';
import { surfacesOf, type Part } from './surfaces.js';
import { windowOf, type Area } from './window.js';

/** How far the posts of a terrain may be from their places in the data, at the corners of its window. */
const PLACING_ERROR = { metres: 1, cells: 0.1 };

const pathsOf = ({ layer, box }: Part): string[] => [
  ...new Set(layer.tiles.filter((tile) => overlapOf(tile.box, box)).map(({ raster }) => raster.path)),
];
const namesOf = (paths: string[]): string[] => paths.map((path) => basename(path));

function spacingText(spacingM: [number, number]): string {
  return `${[...new Set(spacingM.map((metres) => Number(metres.toPrecision(2))))].join(' by ')} m apart`;
}

function assertNotTooFine(part: Part): void {
  const { left, right, top, bottom } = part.box;
  const posts = (right - left + 1) * (bottom - top + 1);
  if (posts <= LIMITS.terrainPosts) return;
  const excess = `${posts.toLocaleString('en')} of its posts, over the limit of ${LIMITS.terrainPosts.toLocaleString('en')}`;
  const remedy = 'thin it first, as with gdalwarp -r max and a larger -tr';
  throw refusal('terrain-too-large', listed(pathsOf(part)), `the job spans ${excess}; ${remedy}`);
}

/** Does all that reads no heights. */
async function layOut(paths: readonly string[], area: Area) {
  const { sources, passedOver } = await sourcesAt(paths);
  const window = windowOf(area);
  const gaps = new Gaps(paths, sources, window);
  await gaps.assertFilesCover(area);
  const layers = await layersOver(sources, window);
  if (layers.length === 0) throw gaps.missing(window[0]!, 'in the middle of the site');
  const grid = new Grid(layers, window);
  const parts = layers.flatMap((layer): Part[] => {
    const box = layer.boxOver(grid.outline);
    return box ? [{ layer, box }] : [];
  });
  parts.forEach(assertNotTooFine);
  const { errorM, ...placing } = grid.placing();
  if (!(errorM <= Math.max(PLACING_ERROR.metres, PLACING_ERROR.cells * Math.min(...grid.spacingM)))) {
    const cause = `its projection bends too much over so large a job; ${TO_DEGREES}`;
    throw refusal('terrain-too-large', listed(layers[0]!.tiles.map(({ raster }) => raster.path)), cause);
  }
  return { gaps, layers, window, grid, parts, placing, passedOver };
}

/** Refuses quickly what a plan would refuse later: a path or a file that is bad, and a line that the files miss. */
export async function checkTerrain(paths: readonly string[], line?: readonly LatLon[]): Promise<void> {
  if (paths.length > 0) await (line ? layOut(paths, { line, pads: [] }) : sourcesAt(paths));
}

/** The ground that a job may need, and what the operator should know of it. The files are read anew each time. */
export async function terrainFor(paths: readonly string[], area: Area): Promise<{ terrain: Terrain; notes: string[] }> {
  const { gaps, layers, window, grid, parts, placing, passedOver } = await layOut(paths, area);
  const warnings = await compareFiles(layers, window);
  const { elevationsM, topsM, used } = await surfacesOf(grid, parts);
  const elevations = packGrid(elevationsM);
  await breathe();
  const sources = namesOf(used.flatMap(pathsOf));
  const terrain: Terrain = {
    kind: 'terrain',
    sources,
    ...placing,
    elevations,
    ...(topsM && { tops: packGrid(topsM) }),
  };
  await breathe();
  await gaps.assertKnown(terrain, area);

  const from = used.map(
    (part) => `${listed(namesOf(pathsOf(part)))} (posts ${spacingText(part.layer.lattice.spacingM)})`,
  );
  const filled = from.length > 1 ? `, and where that has none from ${listed(from.slice(1))}` : '';
  const thinned = ` The plan uses posts ${spacingText(grid.spacingM)}, and routes clear the highest point between them.`;
  const notes = [`Ground heights are from ${from[0]}${filled}.${grid.stride > 1 ? thinned : ''}`];
  if (passedOver.length > 0) notes.push(`Not elevation data, and not used: ${listed(namesOf(passedOver))}.`);
  return { terrain, notes: [...notes, ...warnings] };
}

/** The ground for at least `marginM` round these places, as far as the files reach. Each place must have a height. */
export async function readTerrain(
  paths: readonly string[],
  places: readonly LatLon[],
  marginM?: number,
): Promise<Terrain> {
  return (await terrainFor(paths, { line: [], pads: places, marginM })).terrain;
}
