import { CARRIERS, CRC_EXTRA } from './dialect.js';
import type { Frame } from './types.js';
import {
  asBuffer,
  checksum,
  CHECKSUM_BYTES,
  FLAG_SIGNED,
  HEADER_V1_BYTES,
  HEADER_V2_BYTES,
  SIGNATURE_BYTES,
  START_V1,
  START_V2,
} from './wire.js';

/** The frame that starts at `at`. One of an unknown id is only a candidate, since its checksum cannot be verified. */
export function frameAt(bytes: Buffer, at: number): Frame | 'incomplete' | 'invalid' {
  if (at >= bytes.length) return 'incomplete';
  const v2 = bytes[at] === START_V2;
  if (!v2 && bytes[at] !== START_V1) return 'invalid';
  const payloadAt = at + (v2 ? HEADER_V2_BYTES : HEADER_V1_BYTES);
  if (payloadAt > bytes.length) return 'incomplete';
  const flags = v2 ? bytes[at + 2]! : 0;
  if (flags > FLAG_SIGNED) return 'invalid';
  const checksumAt = payloadAt + bytes[at + 1]!;
  const end = checksumAt + CHECKSUM_BYTES + (flags ? SIGNATURE_BYTES : 0);
  if (end > bytes.length) return 'incomplete';
  const msgid = msgidAt(bytes, at);
  const crcExtra = CRC_EXTRA.get(msgid);
  const claimed = bytes[checksumAt]! | (bytes[checksumAt + 1]! << 8);
  if (crcExtra !== undefined && checksum(bytes, at + 1, checksumAt, crcExtra) !== claimed) return 'invalid';
  if (crcExtra === undefined && !someExtraFits(bytes, at + 1, checksumAt, claimed)) return 'invalid';
  const seqAt = at + (v2 ? 4 : 2);
  return {
    version: v2 ? 2 : 1,
    seq: bytes[seqAt]!,
    sysid: bytes[seqAt + 1]!,
    compid: bytes[seqAt + 2]!,
    msgid,
    signed: flags !== 0,
    known: crcExtra !== undefined,
    bytes: at === 0 && end === bytes.length ? bytes : bytes.subarray(at, end),
  };
}

function msgidAt(bytes: Buffer, at: number): number {
  return bytes[at] === START_V2 ? bytes[at + 7]! | (bytes[at + 8]! << 8) | (bytes[at + 9]! << 16) : bytes[at + 5]!;
}

/** A definition adds only 8 bits to a 16-bit checksum, so without it 255 of 256 false frames can still be told. */
function someExtraFits(bytes: Buffer, start: number, end: number, claimed: number): boolean {
  return EXTRA_EFFECTS.has(checksum(bytes, start, end, 0) ^ claimed);
}

/** The checksum is linear: what an extra byte changes does not depend on what came before. */
const NOTHING = Buffer.alloc(0);
const EXTRA_EFFECTS = new Set(
  Array.from({ length: 256 }, (_, extra) => checksum(NOTHING, 0, 0, extra) ^ checksum(NOTHING, 0, 0, 0)),
);

/** Where the first verified frame starts in [from, to), or -1. */
export function findKnownFrame(bytes: Buffer, from: number, to: number): number {
  for (let at = from; at < to; at++) {
    const frame = frameAt(bytes, at);
    if (typeof frame !== 'string' && frame.known) return at;
  }
  return -1;
}

/**
 * Cuts one sender's bytes into frames. After any failure it resumes one byte on, so noise costs no intact frame, and
 * it never holds more than one frame's worth of bytes.
 */
export class Framer {
  /** Bytes that were part of no frame. */
  noiseBytes = 0;
  unknownFrames = 0;
  private held: Buffer = NOTHING;
  /** The last thing read was a frame, so what follows is very likely one too. */
  private inStep = true;

  /** The frames are views of `chunk`. Those of unknown ids are among them, with `known` false. */
  push(chunk: Uint8Array): Frame[] {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : asBuffer(chunk);
    const frames: Frame[] = [];
    let at = 0;
    while (at < bytes.length) {
      const frame = frameAt(bytes, at);
      if (frame === 'incomplete') {
        if (!this.isOvertaken(bytes, at)) break;
      } else if (frame !== 'invalid' && this.isCredible(frame, bytes, at)) {
        if (!frame.known) this.unknownFrames++;
        frames.push(frame);
        at += frame.bytes.length;
        this.inStep = true;
        continue;
      }
      at++;
      this.noiseBytes++;
      this.inStep = false;
    }
    this.held = at < bytes.length ? Buffer.from(bytes.subarray(at)) : NOTHING;
    return frames;
  }

  /**
   * A false start may claim 280 bytes, which on a quiet link is many seconds of heartbeats. It is given up as soon as
   * a whole frame is seen inside it, unless it is a message in which one may rightly lie.
   */
  private isOvertaken(bytes: Buffer, at: number): boolean {
    if (at + HEADER_V2_BYTES > bytes.length || (this.inStep && CARRIERS.has(msgidAt(bytes, at)))) return false;
    return findKnownFrame(bytes, at + 1, bytes.length) >= 0;
  }

  private isCredible(frame: Frame, bytes: Buffer, at: number): boolean {
    const end = at + frame.bytes.length;
    if (!frame.known) return (this.inStep || frame.version === 2) && findKnownFrame(bytes, at + 1, end) < 0;
    // The checksum leaves out the signature, so a frame that was cut off there would swallow the start of the next.
    return !frame.signed || findKnownFrame(bytes, end - SIGNATURE_BYTES, end) < 0;
  }
}
