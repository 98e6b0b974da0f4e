// The heights of a TIFF, row by row. The geotiff package would decode every strip of a window whole and at once.
import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import { BaseDecoder, getDecoder, type GeoTIFFImage, type TypedArray } from 'geotiff';
import { HoverlineError } from '../../errors.js';
import { LIMITS, megabytes } from '../limits.js';
import { refusal } from '../refusal.js';
import { breathe } from './breathe.js';
import type { DataFile } from './data-file.js';
import { unpackLzw } from './lzw.js';
import { badTerrain, landOrVoid } from './raster.js';

/** From a stored figure to metres. */
export interface Scaling {
  noData: number;
  scale: number;
  offsetM: number;
}

const COMPRESSION = { none: 1, lzw: 5, deflate: 8, oldDeflate: 32946, packBits: 32773, zstd: 50000 };
const FLOAT_PREDICTOR = 3;
const SEPARATE_PLANES = 2;
/** By the sample's format and its bits. */
const ARRAYS: Record<string, new (bytes: ArrayBuffer) => TypedArray> = {
  '1/8': Uint8Array,
  '1/16': Uint16Array,
  '1/32': Uint32Array,
  '2/8': Int8Array,
  '2/16': Int16Array,
  '2/32': Int32Array,
  '3/32': Float32Array,
  '3/64': Float64Array,
};
const RESAVE = 'save it again with gdal_translate -ot Float32 -co TILED=YES -co COMPRESS=DEFLATE';

/** Undoes the predictor of a block that is unpacked already. */
class Unpredictor extends BaseDecoder {
  override decodeBlock = (bytes: ArrayBufferLike): ArrayBufferLike => bytes;
}

export class TiffRows {
  private readonly compression: number;
  private readonly predictor: number;
  private readonly sampleBytes: number;
  private readonly samplesOf: (bytes: ArrayBuffer) => TypedArray;
  /** Of a strip or a tile. */
  private readonly width: number;
  private readonly height: number;
  private readonly across: number;
  /** Of one band. */
  private readonly blocks: number;
  /** A second band, which is 0 at voids, lies beside each height or in blocks of its own. */
  private readonly alpha: 'none' | 'beside' | 'apart';
  private readonly offsets: ArrayLike<number>;
  private readonly byteCounts: ArrayLike<number>;
  /** The window's part of one row of blocks. */
  private band: { key: string; metres: Float32Array } | undefined;

  constructor(
    private readonly file: DataFile,
    private readonly image: GeoTIFFImage,
    private readonly scaling: Scaling,
  ) {
    // Every tag has been read already, though the library's types know that only of some.
    const tags = image.fileDirectory as { getValue(name: string): unknown };
    this.compression = Number(tags.getValue('Compression') ?? COMPRESSION.none);
    this.predictor = this.compression === COMPRESSION.none ? 1 : Number(tags.getValue('Predictor') ?? 1);
    this.sampleBytes = image.getBitsPerSample() / 8;
    [this.width, this.height] = [image.getTileWidth(), image.getTileHeight()];
    this.across = Math.ceil(image.getWidth() / this.width);
    this.blocks = this.across * Math.ceil(image.getHeight() / this.height);
    const isApart = tags.getValue('PlanarConfiguration') === SEPARATE_PLANES;
    this.alpha = image.getSamplesPerPixel() === 1 ? 'none' : isApart ? 'apart' : 'beside';
    this.offsets = (tags.getValue(image.isTiled ? 'TileOffsets' : 'StripOffsets') ?? []) as number[];
    this.byteCounts = (tags.getValue(image.isTiled ? 'TileByteCounts' : 'StripByteCounts') ?? []) as number[];

    const Samples = ARRAYS[`${image.getSampleFormat()}/${image.getBitsPerSample()}`];
    if (!Samples)
      throw badTerrain(file.path, `its kind of ${image.getBitsPerSample()}-bit figure is not read; ${RESAVE}`);
    this.samplesOf = (bytes) => new Samples(bytes);
    this.check();
  }

  private check(): void {
    const { file, compression, predictor, offsets, byteCounts } = this;
    if (!Object.values(COMPRESSION).includes(compression) || (predictor === 2 && this.sampleBytes === 8)) {
      throw badTerrain(file.path, `its compression (${compression}, predictor ${predictor}) is not read; ${RESAVE}`);
    }
    const blocks = this.blocks * (this.alpha === 'apart' ? 2 : 1);
    if (!(blocks >= 1 && offsets.length >= blocks && byteCounts.length >= blocks)) throw this.damaged();
    for (let block = 0; block < blocks; block++) {
      if (offsets[block]! + byteCounts[block]! > file.size) throw this.damaged();
    }
    if (!this.isPlain && this.width * this.height * this.perPost * this.sampleBytes > LIMITS.terrainBlockBytes) {
      const limit = megabytes(LIMITS.terrainBlockBytes);
      throw refusal(
        'file-too-large',
        file.path,
        `a strip or tile unpacks to more than the limit of ${limit}; ${RESAVE}`,
      );
    }
  }

  /** Any part of a row can be read by itself. */
  private get isPlain(): boolean {
    return this.compression === COMPRESSION.none && this.across === 1 && this.alpha === 'none';
  }

  /** Samples in a block. */
  private get perPost(): number {
    return this.alpha === 'beside' ? 2 : 1;
  }

  private damaged(): HoverlineError {
    return badTerrain(this.file.path, 'the file is cut short or damaged; get it again');
  }

  async readRow(row: number, left: number, right: number): Promise<Float32Array> {
    const [blockRow, length] = [Math.floor(row / this.height), right - left + 1];
    const rowInBlock = row - blockRow * this.height;
    if (this.isPlain) return this.readPlain(blockRow, rowInBlock * this.width + left, length);
    const key = [blockRow, left, right].join();
    if (this.band?.key !== key) this.band = { key, metres: await this.readBand(blockRow, left, right) };
    return this.band.metres.slice(rowInBlock * length, (rowInBlock + 1) * length);
  }

  release(): Promise<void> {
    this.band = undefined;
    return this.file.close();
  }

  private async readPlain(block: number, first: number, length: number): Promise<Float32Array> {
    const { sampleBytes } = this;
    const metres = new Float32Array(length);
    if (this.byteCounts[block] === 0) return metres.fill(NaN);
    if (this.byteCounts[block]! < (first + length) * sampleBytes) throw this.damaged();
    const bytes = await this.file.read(this.offsets[block]! + first * sampleBytes, length * sampleBytes);
    this.scale(this.samplesOf(this.inOrder(bytes).buffer), metres, 0);
    return metres;
  }

  private async readBand(blockRow: number, left: number, right: number): Promise<Float32Array> {
    const { width, height } = this;
    const length = right - left + 1;
    const rows = Math.min(height, this.image.getHeight() - blockRow * height);
    const spent = this.band?.metres;
    this.band = undefined;
    const metres = (spent?.length === length * rows ? spent : new Float32Array(length * rows)).fill(NaN);
    for (let column = left - (left % width); column <= right; column += width) {
      const block = blockRow * this.across + column / width;
      // A sparse file leaves out the blocks that hold nothing.
      if (this.byteCounts[block] === 0 || (this.alpha === 'apart' && this.byteCounts[block + this.blocks] === 0))
        continue;
      const [samples, alphas] = await this.readBands(block, rows);
      const [from, to] = [Math.max(left, column) - column, Math.min(right + 1, column + width) - column];
      for (let row = 0; row < rows; row++) {
        const [first, at] = [row * width + from, row * length + column + from - left];
        this.scale(samples.subarray(first, first + to - from), metres, at);
        for (let post = 0; alphas && post < to - from; post++) if (alphas[first + post] === 0) metres[at + post] = NaN;
      }
      await breathe();
    }
    return metres;
  }

  private async readBands(block: number, rows: number): Promise<[heights: TypedArray, alphas?: TypedArray]> {
    const samples = await this.readBlock(block, rows);
    if (this.alpha === 'none') return [samples];
    if (this.alpha === 'apart') return [samples, await this.readBlock(block + this.blocks, rows)];
    const count = samples.length / 2;
    const alphas = samples.slice(0, count);
    for (let post = 0; post < count; post++) {
      alphas[post] = samples[2 * post + 1]!;
      samples[post] = samples[2 * post]!;
    }
    return [samples.subarray(0, count), alphas];
  }

  private async readBlock(block: number, rows: number): Promise<TypedArray> {
    const { width, height, sampleBytes, predictor, perPost } = this;
    const rowBytes = width * perPost * sampleBytes;
    const [size, wholeSize] = [rows * rowBytes, height * rowBytes];
    if (this.byteCounts[block]! > 2 * wholeSize + 1024) throw this.damaged();
    const packed = await this.file.read(this.offsets[block]!, this.byteCounts[block]!);
    const bitsPerSample = new Array<number>(perPost).fill(8 * sampleBytes);
    const layout = { tileWidth: width, tileHeight: rows, bitsPerSample, planarConfiguration: 1 };
    try {
      const unpacked = await this.unpack(packed, wholeSize, { ...layout, predictor: 1 });
      if (unpacked.length < size) throw this.damaged();
      const isWhole = unpacked.buffer.byteLength === size;
      const bytes = Buffer.from(
        (isWhole ? unpacked : new Uint8Array(unpacked.subarray(0, size))).buffer as ArrayBuffer,
      );
      // The predictor for floats leaves them little-endian in any file.
      if (predictor !== FLOAT_PREDICTOR) this.inOrder(bytes);
      await new Unpredictor({ ...layout, predictor }).decode(bytes.buffer);
      return this.samplesOf(bytes.buffer);
    } catch {
      throw this.damaged();
    }
  }

  private async unpack(packed: Buffer, size: number, layout: BaseDecoder['parameters']): Promise<Uint8Array> {
    switch (this.compression) {
      case COMPRESSION.none:
        return packed;
      case COMPRESSION.lzw:
        return unpackLzw(packed, size);
      case COMPRESSION.deflate:
      case COMPRESSION.oldDeflate:
        return promisify(inflate)(packed, { maxOutputLength: size, chunkSize: size + 64 });
      default:
        return new Uint8Array(await (await getDecoder(this.compression, layout)).decode(packed.buffer));
    }
  }

  /** Makes them little-endian, in place. */
  private inOrder<Bytes extends Buffer>(bytes: Bytes): Bytes {
    if (this.image.littleEndian || this.sampleBytes === 1) return bytes;
    return bytes[`swap${(8 * this.sampleBytes) as 16 | 32 | 64}`]();
  }

  private scale(samples: TypedArray, metres: Float32Array, at: number): void {
    const { scale, offsetM } = this.scaling;
    const noData = samples instanceof Float32Array ? Math.fround(this.scaling.noData) : this.scaling.noData;
    for (let index = 0; index < samples.length; index++) {
      const sample = samples[index]!;
      metres[at + index] = sample === noData ? NaN : landOrVoid(sample * scale + offsetM);
    }
  }
}
