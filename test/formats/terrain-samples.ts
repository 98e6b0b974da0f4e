// Writers of elevation files, which share no code with their readers.
import { closeSync, openSync, writeSync } from 'node:fs';
import { deflateSync } from 'node:zlib';

/** An SRTM tile whose posts have `elevationAt(lat, lon)` near the given places, and `elsewhereM` beyond them. */
export function hgtBytes(corner, elevationAt, { side = 1201, near = [], withinDeg = 0.03, elsewhereM = 0 } = {}) {
  const posts = new Int16Array(side * side).fill(elsewhereM);
  const isNear = (degrees, axis) => near.some((at) => Math.abs(((degrees - at[axis] + 540) % 360) - 180) < withinDeg);
  for (let row = 0; row < side; row++) {
    const lat = corner.lat + 1 - row / (side - 1);
    for (let column = isNear(lat, 'lat') ? 0 : side; column < side; column++) {
      const lon = corner.lon + column / (side - 1);
      if (isNear(lon, 'lon')) posts[row * side + column] = Math.round(elevationAt(lat, lon));
    }
  }
  return Buffer.from(posts.buffer).swap16();
}

function packLzw(bytes) {
  const packed = [];
  let [table, codeBits, pending, pendingBits] = [new Map(), 9, 0, 0];
  const put = (code) => {
    [pending, pendingBits] = [(pending << codeBits) | code, pendingBits + codeBits];
    for (; pendingBits >= 8; pendingBits -= 8) packed.push((pending >>> (pendingBits - 8)) & 255);
  };
  put(256);
  let run = bytes[0];
  for (const byte of bytes.subarray(1)) {
    const longer = table.get(run * 256 + byte);
    if (longer === undefined) {
      put(run);
      table.set(run * 256 + byte, 258 + table.size);
      if (258 + table.size === 4094) {
        put(256);
        [table, codeBits] = [new Map(), 9];
      } else if (258 + table.size === 1 << codeBits) codeBits++;
    }
    run = longer ?? byte;
  }
  [run, 257, 0].forEach(put);
  return Buffer.from(packed);
}

const PACKERS = { 1: (bytes) => bytes, 5: packLzw, 8: (bytes, level) => deflateSync(bytes, { level }) };
const [ASCII, SHORT, LONG, DOUBLE] = [2, 3, 4, 12];
const KINDS = { [ASCII]: Uint8Array, [SHORT]: Uint16Array, [LONG]: Uint32Array, [DOUBLE]: Float64Array };

export const KEYS = { model: 1024, raster: 1025, geographic: 2048, projected: 3072, verticalUnits: 4099 };
export const IN_DEGREES = { [KEYS.model]: 2, [KEYS.geographic]: 4326 };
export const projected = (code) => ({ [KEYS.model]: 1, [KEYS.projected]: code });

function geoKeyTags(keys) {
  const doubles = [];
  const entries = Object.entries(keys).flatMap(([key, value]) =>
    Array.isArray(value)
      ? [Number(key), 34736, value.length, doubles.push(...value) - value.length]
      : [Number(key), 0, 1, value],
  );
  return {
    34735: [SHORT, [1, 1, 0, entries.length / 4, ...entries]],
    ...(doubles.length > 0 && { 34736: [DOUBLE, doubles] }),
  };
}

/**
 * Writes a GeoTIFF a block at a time. `corner` and `step` place its pixels, or else `matrix` does. `keys` are GeoTIFF's
 * by number, with doubles in lists. `valueAt(column, row)` gives what is stored.
 */
export function writeTiff(path, options) {
  const { columns, rows, valueAt, corner, step, matrix, keys, noData, metadata, tags: ownTags } = options;
  const { Samples = Float32Array, tile, stripRows = 7, compression = 1, predictor = 1, bigEndian, bigTiff } = options;
  const inOrder = (array) => {
    const bytes = Buffer.from(array.buffer);
    return bigEndian && array.BYTES_PER_ELEMENT > 1 ? bytes[`swap${8 * array.BYTES_PER_ELEMENT}`]() : bytes;
  };
  const short = (value) => inOrder(Uint16Array.of(value));
  const word = (value) => inOrder(bigTiff ? BigUint64Array.of(BigInt(value)) : Uint32Array.of(value));
  const file = openSync(path, 'w');
  let end = 16;
  const append = (bytes) => (end += writeSync(file, bytes, 0, bytes.length, end)) - bytes.length;

  const [width, height] = tile ? [tile, tile] : [columns, stripRows];
  const [offsets, counts] = [[], []];
  for (let top = 0; top < rows; top += height) {
    for (let left = 0; left < columns; left += width) {
      const block = new Samples(width * (tile ? height : Math.min(height, rows - top)));
      for (let row = 0; row < height && top + row < rows; row++) {
        for (let at = 0; at < width && left + at < columns; at++)
          block[row * width + at] = valueAt(left + at, top + row);
        if (predictor === 2)
          for (let at = width - 1; at > 0; at--) block[row * width + at] -= block[row * width + at - 1];
      }
      const packed = (PACKERS[compression] ?? PACKERS[1])(inOrder(block), options.level);
      offsets.push(append(packed));
      counts.push(packed.length);
    }
  }

  const text = (words) => [ASCII, Buffer.from(`${words}\0`)];
  const items = Object.entries(metadata ?? {}).map(
    ([name, value]) => `<Item name="${name}" sample="0">${value}</Item>`,
  );
  const tags = {
    256: [LONG, [columns]],
    257: [LONG, [rows]],
    258: [SHORT, [8 * Samples.BYTES_PER_ELEMENT]],
    259: [SHORT, [compression]],
    262: [SHORT, [1]],
    317: [SHORT, [predictor]],
    339: [SHORT, [{ U: 1, I: 2, F: 3 }[Samples.name[0]]]],
    ...(tile
      ? { 322: [LONG, [tile]], 323: [LONG, [tile]], 324: [LONG, offsets], 325: [LONG, counts] }
      : { 273: [LONG, offsets], 278: [LONG, [stripRows]], 279: [LONG, counts] }),
    ...(corner && { 33550: [DOUBLE, [step, step, 0]], 33922: [DOUBLE, [0, 0, 0, ...corner, 0]] }),
    ...(matrix && { 34264: [DOUBLE, [...matrix, 0, 0, 0, 0, 0, 0, 0, 1]] }),
    ...(keys && geoKeyTags(keys)),
    ...(metadata && { 42112: text(`<GDALMetadata>${items.join('')}</GDALMetadata>`) }),
    ...(noData !== undefined && { 42113: text(noData) }),
    ...ownTags,
  };
  const wordBytes = word(0).length;
  const entries = Object.entries(tags).flatMap(([tag, [kind, values]]) => {
    const bytes = inOrder(KINDS[kind].from(values));
    const value = bytes.length > wordBytes ? word(append(bytes)) : Buffer.concat([bytes], wordBytes);
    return [short(Number(tag)), short(kind), word(values.length), value];
  });
  const directory = append(Buffer.concat([(bigTiff ? word : short)(entries.length / 4), ...entries, word(0)]));
  const version = bigTiff ? [43, 8, 0] : [42];
  writeSync(file, Buffer.concat([Buffer.from(bigEndian ? 'MM' : 'II'), ...version.map(short), word(directory)]));
  closeSync(file);
  return path;
}
