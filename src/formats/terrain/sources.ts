// From the user's paths to the files that may hold heights.
import { accessSync, constants } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { HoverlineError } from '../../errors.js';
import { unreadable } from '../input.js';
import { LIMITS } from '../limits.js';
import { counted, refusal } from '../refusal.js';
import { cornerOf, isZip, tileSource } from './hgt.js';
import { badTerrain, NOT_TERRAIN, type Source } from './raster.js';

export interface Sources {
  sources: Source[];
  /** TIFF files in a folder that hold no heights. */
  passedOver: string[];
}

/** Deep enough for MAVProxy's cache, and an end to links that loop. */
const DEEPEST_FOLDER = 3;

const isTiff = (path: string): boolean => /\.(?:geo)?tiff?$/i.test(path);
const isHgt = (path: string): boolean => /\.hgt$/i.test(path);

export function assertReadable(paths: readonly string[]): void {
  for (const path of paths) {
    try {
      accessSync(path, constants.R_OK);
    } catch (error) {
      throw unreadable(path, error);
    }
  }
}

async function tiffSource(path: string): Promise<Source> {
  // Its libraries take a while to load, and most runs need none of them.
  const raster = await (await import('./geotiff.js')).openGeoTiff(path);
  return { path, footprint: raster, open: () => Promise.resolve(raster) };
}

async function namedSource(path: string): Promise<Source> {
  if (!isHgt(path) && !isZip(path)) return tiffSource(path);
  const corner = cornerOf(path);
  if (!corner) {
    const remedy = isZip(path) ? 'unpack it, and give what is in it' : 'give it back its name';
    throw badTerrain(path, `an SRTM tile is named for its south-west corner, such as S36E149.hgt; ${remedy}`);
  }
  const source = tileSource(path, corner);
  await source.open();
  return source;
}

async function filesIn(top: string): Promise<string[]> {
  const files: string[] = [];
  let entryCount = 0;
  async function walk(folder: string, depth: number): Promise<void> {
    const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
      if (depth === 0) throw unreadable(folder, error);
      return [];
    });
    if ((entryCount += entries.length) > LIMITS.terrainFolderEntries) {
      const limit = counted(LIMITS.terrainFolderEntries, 'file');
      throw refusal('file-too-large', top, `it holds more than the limit of ${limit}; name the folder of the tiles`);
    }
    for (const entry of entries.filter(({ name }) => !name.startsWith('.'))) {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? await stat(path).catch(() => undefined) : entry;
      if (kind?.isFile()) files.push(path);
      else if (kind?.isDirectory() && depth < DEEPEST_FOLDER) await walk(path, depth + 1);
    }
  }
  await walk(top, 0);
  return files.sort();
}

async function folderSources(folder: string): Promise<Sources> {
  const files = await filesIn(folder);
  const unpacked = new Set(files.filter(isHgt).map((path) => `${path}.zip`.toLowerCase()));
  const sources = files.flatMap((path) => {
    const isTile = isHgt(path) || (isZip(path) && /hgt/i.test(basename(path)) && !unpacked.has(path.toLowerCase()));
    const corner = isTile && cornerOf(path);
    return corner ? tileSource(path, corner) : [];
  });
  const tiffs = files.filter(isTiff);
  if (tiffs.length > LIMITS.terrainTiffs) {
    const limit = counted(LIMITS.terrainTiffs, 'TIFF file');
    throw refusal('file-too-large', folder, `it holds more than the limit of ${limit}; give only those near the site`);
  }
  const refusals = new Map<string, HoverlineError>();
  for (const path of tiffs) {
    try {
      sources.push(await tiffSource(path));
    } catch (error) {
      if (!(error instanceof HoverlineError && error.code === NOT_TERRAIN)) throw error;
      refusals.set(path, error);
    }
  }
  if (sources.length > 0) return { sources, passedOver: [...refusals.keys()] };
  const cause = 'the folder holds no SRTM tile (such as S36E149.hgt or .hgt.zip) and no GeoTIFF; check the path';
  throw [...refusals.values()][0] ?? badTerrain(folder, cause);
}

export async function sourcesAt(paths: readonly string[]): Promise<Sources> {
  assertReadable(paths);
  const found: Sources[] = [];
  for (const path of paths) {
    const kind = await stat(path);
    if (!kind.isDirectory() && !kind.isFile()) throw badTerrain(path, 'it is neither a file nor a folder; name one');
    found.push(kind.isFile() ? { sources: [await namedSource(path)], passedOver: [] } : await folderSources(path));
  }
  const byPath = new Map(found.flatMap(({ sources }) => sources).map((source) => [resolve(source.path), source]));
  return { sources: [...byPath.values()], passedOver: found.flatMap(({ passedOver }) => passedOver) };
}
