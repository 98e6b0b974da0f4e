import { open, stat, type FileHandle } from 'node:fs/promises';
import { unreadable } from '../input.js';
import { badTerrain } from './raster.js';

/** A file that is read in pieces, and is held open only from a read until `close`. */
export class DataFile {
  private handle: FileHandle | undefined;

  private constructor(
    readonly path: string,
    readonly size: number,
  ) {}

  static async at(path: string): Promise<DataFile> {
    try {
      return new DataFile(path, (await stat(path)).size);
    } catch (error) {
      throw unreadable(path, error);
    }
  }

  /** The bytes have an ArrayBuffer to themselves. */
  async read(offset: number, length: number): Promise<Buffer<ArrayBuffer>> {
    const cutShort = () => badTerrain(this.path, 'the file is cut short or damaged; get it again');
    if (!(offset >= 0 && length >= 0 && offset + length <= this.size)) throw cutShort();
    const bytes = Buffer.from(new ArrayBuffer(length));
    for (let filled = 0, count; filled < length; filled += count) {
      try {
        this.handle ??= await open(this.path, 'r');
        count = (await this.handle.read(bytes, filled, length - filled, offset + filled)).bytesRead;
      } catch (error) {
        throw unreadable(this.path, error);
      }
      if (count === 0) throw cutShort();
    }
    return bytes;
  }

  async close(): Promise<void> {
    const { handle } = this;
    this.handle = undefined;
    await handle?.close();
  }
}
