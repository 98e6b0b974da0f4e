// Made-up ground as a file that a station can read.
import { writeFileSync } from 'node:fs';
import { Ground } from './ground.js';
import type { ElevationAt } from './types.js';

const TYPE = { short: 3, long: 4, double: 12 } as const;
type Field = [tag: number, type: keyof typeof TYPE, values: number[]];

const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
/** Degrees of WGS84, and a pixel is an area. */
const GEO_KEYS = [1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326];

function bytesOf([, type, values]: Field): Buffer {
  const array = { short: Uint16Array, long: Uint32Array, double: Float64Array }[type].from(values);
  return Buffer.from(array.buffer);
}

/** The pixels come first, then the fields' longer values, then the directory. */
function tiffOf(pixels: Buffer, fields: Field[]): Buffer {
  const values: Buffer[] = [];
  const directory = Buffer.alloc(2 + ENTRY_BYTES * fields.length + 4);
  let offset = HEADER_BYTES + pixels.length;
  let at = directory.writeUInt16LE(fields.length);
  for (const field of fields) {
    const bytes = bytesOf(field);
    directory.writeUInt16LE(field[0], at);
    directory.writeUInt16LE(TYPE[field[1]], at + 2);
    directory.writeUInt32LE(field[2].length, at + 4);
    if (bytes.length <= 4) bytes.copy(directory, at + 8);
    else {
      directory.writeUInt32LE(offset, at + 8);
      values.push(bytes);
      offset += bytes.length;
    }
    at += ENTRY_BYTES;
  }
  const header = Buffer.from('II*\0\0\0\0\0', 'latin1');
  header.writeUInt32LE(offset, 4);
  return Buffer.concat([header, pixels, ...values, directory]);
}

/** A GeoTIFF of the square that reaches `halfM` from `centre`. */
export function writeGroundFile(
  path: string,
  centre: { lat: number; lon: number },
  elevationAt: ElevationAt,
  { halfM = 1200, cellM = 10 } = {},
): string {
  const corner = new Ground(centre).locate({ x: cellM, y: cellM, z: 0 });
  const [stepLat, stepLon] = [corner.lat - centre.lat, corner.lon - centre.lon];
  const middle = Math.ceil(halfM / cellM);
  const size = 2 * middle + 1;
  const [north, west] = [centre.lat + middle * stepLat, centre.lon - middle * stepLon];
  const metres = new Float32Array(size * size).map((_, index) =>
    elevationAt(north - Math.floor(index / size) * stepLat, west + (index % size) * stepLon),
  );
  const pixels = Buffer.from(metres.buffer);
  const fields = {
    width: [256, 'long', [size]],
    height: [257, 'long', [size]],
    bitsPerSample: [258, 'short', [32]],
    uncompressed: [259, 'short', [1]],
    blackIsZero: [262, 'short', [1]],
    stripOffsets: [273, 'long', [HEADER_BYTES]],
    samplesPerPixel: [277, 'short', [1]],
    rowsPerStrip: [278, 'long', [size]],
    stripByteCounts: [279, 'long', [pixels.length]],
    floatingPoint: [339, 'short', [3]],
    pixelScale: [33550, 'double', [stepLon, stepLat, 0]],
    tiePoint: [33922, 'double', [0, 0, 0, west - stepLon / 2, north + stepLat / 2, 0]],
    geoKeys: [34735, 'short', GEO_KEYS],
  } satisfies Record<string, Field>;
  writeFileSync(path, tiffOf(pixels, Object.values(fields)));
  return path;
}
