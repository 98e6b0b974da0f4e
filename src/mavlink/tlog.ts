import { createReadStream } from 'node:fs';
import { SETUP_SIGNING_ID } from './dialect.js';
import { findKnownFrame, frameAt } from './framer.js';
import type { Frame } from './types.js';
import { asBuffer, SIGNATURE_BYTES } from './wire.js';

/** A record is eight bytes of big-endian microseconds since 1970, then one frame. */
const STAMP_BYTES = 8;
const LATEST_MS = Date.UTC(2200, 0, 1);
/** A record this far in time from both neighbours, which agree with each other, has a damaged stamp. */
const STRAY_MS = 60_000;
/** The first and the last record may rightly stand apart, so they get more room. */
const STRAY_AT_EDGE_MS = 86_400_000;

export interface TlogRecord {
  atMs: number;
  frame: Frame;
}

/** Takes what `Network.traffic$` gives. */
export function encodeTlogRecord({ atMs, bytes }: { atMs: number; bytes: Uint8Array }): Buffer {
  const record = Buffer.allocUnsafe(STAMP_BYTES + bytes.length);
  const atUs = Math.max(0, Math.round(atMs * 1000));
  record.writeUInt32BE(Math.floor(atUs / 2 ** 32), 0);
  record.writeUInt32BE(atUs % 2 ** 32, 4);
  record.set(bytes, STAMP_BYTES);
  return record;
}

/** Reads records from chunks of any size, in constant memory. Damage costs only the records that it touches. */
export class TlogReader {
  /** Bytes that were part of no record. */
  skippedBytes = 0;
  /** Records of messages that no dialect of ours defines. They are passed over. */
  unknownRecords = 0;
  private held: Buffer = Buffer.alloc(0);
  /** A stamp has no checksum, so each record waits for its neighbours to vouch for it. */
  private waiting: TlogRecord[] = [];
  private previousMs: number[] = [];

  push(chunk: Uint8Array): TlogRecord[] {
    return this.read(this.held.length > 0 ? Buffer.concat([this.held, chunk]) : asBuffer(chunk), false);
  }

  end(): TlogRecord[] {
    return this.read(this.held, true);
  }

  private read(bytes: Buffer, isLast: boolean): TlogRecord[] {
    const records: TlogRecord[] = [];
    let at = 0;
    while (at < bytes.length) {
      const frame = recordFrameAt(bytes, at, isLast);
      if (frame === 'incomplete' && !isLast) break;
      if (typeof frame === 'string') {
        at++;
        this.skippedBytes++;
        continue;
      }
      if (!frame.known) this.unknownRecords++;
      else if (frame.msgid !== SETUP_SIGNING_ID) this.waiting.push({ atMs: stampAt(bytes, at), frame });
      if (this.waiting.length > 2) records.push(this.release());
      at += STAMP_BYTES + frame.bytes.length;
    }
    this.held = Buffer.from(bytes.subarray(at));
    while (isLast && this.waiting.length > 0) records.push(this.release());
    return records;
  }

  private release(): TlogRecord {
    const record = this.waiting.shift()!;
    const [previous, earlier] = this.previousMs;
    const next = this.waiting[0]?.atMs;
    const near = previous ?? next;
    const other = previous === undefined ? this.waiting[1]?.atMs : (next ?? earlier);
    if (near !== undefined && other !== undefined && Math.abs(near - other) <= STRAY_MS) {
      const limitMs = previous === undefined || next === undefined ? STRAY_AT_EDGE_MS : STRAY_MS;
      if (Math.min(Math.abs(record.atMs - near), Math.abs(record.atMs - other)) > limitMs) record.atMs = near;
    }
    this.previousMs = previous === undefined ? [record.atMs] : [record.atMs, previous];
    return record;
  }
}

function stampAt(bytes: Buffer, at: number): number {
  return (bytes.readUInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4)) / 1000;
}

/** The longest record, by which a reader must see ahead to tell whether another begins inside this one. */
const LOOK_AHEAD_BYTES = STAMP_BYTES + 280;

function recordFrameAt(bytes: Buffer, at: number, isLast: boolean): Frame | 'incomplete' | 'invalid' {
  const frame = frameAt(bytes, at + STAMP_BYTES);
  if (typeof frame === 'string') return frame;
  if (stampAt(bytes, at) > LATEST_MS) return 'invalid';
  if (frame.known && !frame.signed) return frame;
  // No checksum covers an unknown message or a signature, so either may be a torn record that runs into the next.
  const end = at + STAMP_BYTES + frame.bytes.length;
  if (!isLast && end + LOOK_AHEAD_BYTES > bytes.length) return 'incomplete';
  const from = frame.known ? end - SIGNATURE_BYTES : at + 1;
  return findKnownFrame(bytes, from + STAMP_BYTES, end + STAMP_BYTES) < 0 ? frame : 'invalid';
}

/** Streams a file, or any source of chunks. Pass a reader to see its counts afterwards. */
export async function* readTlog(
  source: string | AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  reader = new TlogReader(),
): AsyncGenerator<TlogRecord> {
  const chunks = typeof source === 'string' ? (createReadStream(source) as AsyncIterable<Buffer>) : source;
  for await (const chunk of chunks) yield* reader.push(chunk);
  yield* reader.end();
}
