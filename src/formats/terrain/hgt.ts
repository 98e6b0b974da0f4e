// SRTM tiles: big-endian 16-bit metres, in rows from the north, in a file that is named for its south-west corner.
import { basename } from 'node:path';
import { tileNameOf } from '../../site/terrain.js';
import type { LatLon } from '../../site/types.js';
import { counted } from '../refusal.js';
import { DataFile } from './data-file.js';
import { badTerrain, DEGREES, landOrVoid, type Footprint, type Raster, type Source } from './raster.js';
import { zipEntries, type ZipEntry } from './zip.js';

const SIDES = [1201, 3601];

export const isZip = (path: string): boolean => /\.zip$/i.test(path);

/** The south-west corner that a file's name gives, as in S36E149.hgt or s36e149.SRTMGL1.hgt.zip. */
export function cornerOf(path: string): LatLon | undefined {
  const name = basename(path).toUpperCase();
  const [, northing, lat, easting, lon] = /(?<![A-Z\d])([NS])(\d\d)([EW])(\d{3})(?!\d)/.exec(name) ?? [];
  const corner = { lat: (northing === 'S' ? -1 : 1) * Number(lat), lon: (easting === 'W' ? -1 : 1) * Number(lon) };
  return corner.lat >= -90 && corner.lat < 90 && Math.abs(corner.lon) <= 180 ? corner : undefined;
}

function square(west: number, north: number, stepDeg: number, side: number): Footprint {
  const [perColumn, perRow] = [[stepDeg, 0] as const, [0, -stepDeg] as const];
  return { projection: DEGREES, firstPost: [west, north], perColumn, perRow, columns: side, rows: side };
}

export function tileSource(path: string, corner: LatLon): Source {
  return { path, footprint: square(corner.lon + 0.5, corner.lat + 0.5, 1, 1), open: () => openTile(path, corner) };
}

async function tileIn(file: DataFile, corner: LatLon): Promise<ZipEntry> {
  const entries = await zipEntries(file).finally(() => file.close());
  const tiles = entries.filter(({ name }) => /\.hgt$/i.test(name) && !basename(name).startsWith('.'));
  const tile = tiles.find(({ name }) => tileNameOf(cornerOf(name) ?? corner) === tileNameOf(corner));
  if (tile) return tile;
  const held = tiles[0] ? `${tiles[0].name.slice(-60)}, not ${tileNameOf(corner)}.hgt` : 'no .hgt file';
  throw badTerrain(file.path, `the archive holds ${held}; unpack it, and give what is in it`);
}

async function openTile(path: string, corner: LatLon): Promise<Raster> {
  const file = await DataFile.at(path);
  const entry = isZip(path) ? await tileIn(file, corner) : undefined;
  const { size } = entry ?? file;
  const side = SIDES.find((posts) => 2 * posts ** 2 === size);
  if (!side) {
    const sizes = SIDES.map((posts) => (2 * posts ** 2).toLocaleString('en')).join(' or ');
    const cause = size < 2 * SIDES.at(-1)! ** 2 ? 'it is cut short, or is no tile' : 'it is too large for one';
    const has = `${entry ? 'it unpacks to' : 'it has'} ${counted(size, 'byte')}`;
    throw badTerrain(path, `${has}, and an SRTM tile has ${sizes}, so ${cause}; get it again`);
  }
  let unpacked: Buffer | undefined;
  return {
    path,
    ...square(corner.lon, corner.lat + 1, 1 / (side - 1), side),
    async readRow(row, left, right) {
      const [offset, length] = [2 * (row * side + left), right - left + 1];
      const bytes = entry ? (unpacked ??= await entry.unpack()).subarray(offset) : await file.read(offset, 2 * length);
      return new Float32Array(length).map((_, index) => landOrVoid(bytes.readInt16BE(2 * index)));
    },
    release() {
      unpacked = undefined;
      return file.close();
    },
  };
}
