import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { HoverlineError } from '../errors.js';
import type { BaseMap } from './types.js';

export interface TileSource {
  baseMap: BaseMap;
  /** The local archive or folder. */
  path?: string;
  /** The one outside origin from which the console may load images. */
  origin?: string;
}

const PMTILES_MAGIC = 'PMTiles\x03';
const PMTILES_TILE_TYPE_AT = 99;
/** PNG, JPEG, WebP and AVIF. */
const RASTER_TILE_TYPES = [2, 3, 4, 5];

const refuse = (cause: string) => new HoverlineError('bad-tiles', `The base map (--tiles) ${cause}.`);

function fromAddress(url: string): TileSource {
  const parts = /^(https?:\/\/)(\{s\}\.)?([a-z\d.-]+(?::\d+)?)\//i.exec(url);
  if (
    !parts ||
    ![/\{z\}/, /\{x\}/, /\{-?y\}/].every((place) => place.test(url)) ||
    /\{(?!(?:[szxr]|-?y)\})/.test(url)
  ) {
    throw refuse('is not a tile address: write it as https://HOST/{z}/{x}/{y}.png');
  }
  return { baseMap: { kind: 'address', url }, origin: `${parts[1]}${parts[2] ? '*.' : ''}${parts[3]}` };
}

function fromFolder(path: string): TileSource {
  const zooms = readdirSync(path)
    .filter((name) => /^\d\d?$/.test(name))
    .map(Number);
  if (zooms.length === 0) throw refuse(`${path} holds no tiles: lay them out as ZOOM/X/Y.png, .jpg or .webp`);
  return { baseMap: { kind: 'folder', minZoom: Math.min(...zooms), maxZoom: Math.max(...zooms) }, path };
}

function fromArchive(path: string): TileSource {
  const header = Buffer.alloc(PMTILES_TILE_TYPE_AT + 1);
  const file = openSync(path, 'r');
  try {
    readSync(file, header);
  } finally {
    closeSync(file);
  }
  if (header.toString('latin1', 0, PMTILES_MAGIC.length) !== PMTILES_MAGIC) {
    throw refuse(`${path} is not a PMTiles version 3 archive: convert it with \`pmtiles convert\``);
  }
  if (!RASTER_TILE_TYPES.includes(header[PMTILES_TILE_TYPE_AT]!)) {
    throw refuse(`${path} holds vector tiles, and the console draws only raster tiles: use PNG, JPEG, WebP or AVIF`);
  }
  return { baseMap: { kind: 'pmtiles' }, path };
}

/** Refuses a useless base map at the start, where the console could only show a blank one. */
export function openTileSource(tiles: string | undefined): TileSource {
  if (tiles === undefined) return { baseMap: { kind: 'none' } };
  if (/^https?:/i.test(tiles)) return fromAddress(tiles);
  const path = resolve(tiles);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw refuse(`${path} does not exist: give a .pmtiles file, a folder of tiles or a tile address`);
  return stats.isDirectory() ? fromFolder(path) : fromArchive(path);
}
