// Just enough of ZIP to take out one file off the main thread, with its size bounded and its checksum checked.
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { DataFile } from './data-file.js';
import { badTerrain } from './raster.js';

export interface ZipEntry {
  name: string;
  /** As the archive states it. No more than this is unpacked. */
  size: number;
  unpack(): Promise<Buffer>;
}

const END_MARK = Buffer.from('PK\x05\x06', 'latin1');
const END_BYTES = 22;
/** The archive's comment, and then its directory. */
const LONGEST_TAIL_BYTES = 2 * 65_536;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0]);

export async function zipEntries(file: DataFile): Promise<ZipEntry[]> {
  const damaged = () => badTerrain(file.path, 'the archive is cut short, damaged or encrypted; get it again');
  const tailAt = Math.max(0, file.size - LONGEST_TAIL_BYTES);
  const tail = await file.read(tailAt, file.size - tailAt);
  const end = tail.lastIndexOf(END_MARK, -END_BYTES);
  if (end < 0) throw damaged();

  const entryOf = (record: Buffer, name: string): ZipEntry => {
    const [method, packedSize, size] = [record.readUInt16LE(10), record.readUInt32LE(20), record.readUInt32LE(24)];
    const unpack = async (): Promise<Buffer> => {
      const isEncrypted = (record.readUInt16LE(8) & 1) === 1;
      if (isEncrypted || ![STORED, DEFLATED].includes(method) || packedSize > 2 * size) throw damaged();
      const headerAt = record.readUInt32LE(42);
      const header = await file.read(headerAt, 30);
      const packed = await file.read(headerAt + 30 + header.readUInt16LE(26) + header.readUInt16LE(28), packedSize);
      // Framed as gzip, the entry has its checksum checked by zlib.
      const framed = Buffer.concat([GZIP_HEADER, packed, record.subarray(16, 20), record.subarray(24, 28)]);
      const options = { maxOutputLength: size, chunkSize: 2 ** 20 };
      const bytes = method === STORED ? packed : await promisify(gunzip)(framed, options).catch(() => undefined);
      if (bytes?.length !== size) throw damaged();
      return bytes;
    };
    return { name, size, unpack };
  };

  const entries: ZipEntry[] = [];
  for (let at = tail.readUInt32LE(end + 16) - tailAt; entries.length < tail.readUInt16LE(end + 10);) {
    if (at < 0 || at + 46 > end || tail.toString('latin1', at, at + 4) !== 'PK\x01\x02') throw damaged();
    const nameEnd = at + 46 + tail.readUInt16LE(at + 28);
    entries.push(entryOf(tail.subarray(at, at + 46), tail.toString('utf8', at + 46, nameEnd)));
    at = nameEnd + tail.readUInt16LE(at + 30) + tail.readUInt16LE(at + 32);
  }
  return entries;
}
