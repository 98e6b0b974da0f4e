import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { temporaryFolder } from './harness.js';

/** A PNG of one pixel. */
export function png([red, green, blue]) {
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    const framed = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
    framed.writeUInt32BE(data.length);
    framed.writeUInt32BE(crc32(body), body.length + 4);
    return framed;
  };
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.from([0, 0, 0, 1, 0, 0, 0, 1, 8, 2, 0, 0, 0])),
    chunk('IDAT', deflateSync(Buffer.from([0, red, green, blue]))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

export function tileFolder(tiles) {
  const folder = temporaryFolder();
  for (const [name, tile] of Object.entries(tiles)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), tile);
  }
  return folder;
}

/** A PMTiles archive in which the 21 tiles of zooms 0 to 2 are all one image, of under 128 bytes. */
export function tileArchive(tile, tileType = 2) {
  const directory = Buffer.from([1, 0, 21, tile.length, 1]);
  const header = Buffer.alloc(127);
  header.write('PMTiles\x03');
  const tilesAt = header.length + directory.length + 2;
  const sections = [header.length, directory.length, tilesAt - 2, 2, tilesAt, 0, tilesAt, tile.length, 21, 1, 1];
  sections.forEach((value, index) => header.writeBigUInt64LE(BigInt(value), 8 + 8 * index));
  header.set([1, 1, 1, tileType, 0, 2], 96);
  const path = join(temporaryFolder(), 'field map.pmtiles');
  writeFileSync(path, Buffer.concat([header, directory, Buffer.from('{}'), tile]));
  return path;
}
