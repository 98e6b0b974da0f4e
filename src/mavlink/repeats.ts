import { TIMING } from './timing.js';
import type { Frame } from './types.js';

/** The last four bytes are the checksum and some payload, or else some of the signature. */
const tailOf = (bytes: Buffer): number => bytes.readInt32LE(bytes.length - 4);

/** One sender's latest frames, by sequence number, to tell a second copy from a new frame. */
export class RecentFrames {
  private readonly prints = new Int32Array(256);
  private readonly seenAtMs = new Float64Array(256).fill(-Infinity);

  has({ seq, msgid, bytes }: Frame, nowMs: number): boolean {
    return this.prints[seq] === (tailOf(bytes) ^ msgid) && nowMs - this.seenAtMs[seq]! < TIMING.network.duplicateMs;
  }

  add({ seq, msgid, bytes }: Frame, nowMs: number): void {
    this.prints[seq] = tailOf(bytes) ^ msgid;
    this.seenAtMs[seq] = nowMs;
  }
}

/** Our own latest frames. Ids cannot tell their echo from another station's frames, since most stations are 255/190. */
export class SentFrames {
  private newer = new Set<string>();
  private older = new Set<string>();
  private turnedAtMs = -Infinity;

  has(bytes: Buffer): boolean {
    const key = bytes.toString('latin1');
    return this.newer.has(key) || this.older.has(key);
  }

  add(bytes: Buffer, nowMs: number): void {
    if (nowMs - this.turnedAtMs > TIMING.network.echoMs) {
      this.older = this.newer;
      this.newer = new Set();
      this.turnedAtMs = nowMs;
    }
    this.newer.add(bytes.toString('latin1'));
  }
}
