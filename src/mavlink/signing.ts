import { createHash, timingSafeEqual } from 'node:crypto';
import type { Frame } from './types.js';
import { SIGNATURE_BYTES } from './wire.js';

const EPOCH_MS = Date.UTC(2015, 0, 1);
const TICKS_PER_MS = 100;
const HASH_BYTES = 6;
const TIMESTAMP_BYTES = 6;
/** The specification's limit on the age of a stream's first frame. */
const NEW_STREAM_TICKS = 60_000 * TICKS_PER_MS;

/** As in MAVProxy and QGroundControl. */
export function keyFromPassphrase(passphrase: string): Buffer {
  return createHash('sha256').update(passphrase).digest();
}

export function signingTimestamp(epochMs: number): number {
  return Math.max(0, Math.floor((epochMs - EPOCH_MS) * TICKS_PER_MS));
}

export type Verdict = 'valid' | 'unsigned' | 'wrong-key' | 'replayed';

export interface SignerOptions {
  linkId?: number;
  /**
   * Judges the age of a new stream by its own system's newest frame, and not by our clock as an autopilot does.
   * A station must: until it has a fix, a vehicle's clock stands where it was last switched off.
   */
  acceptOldStreams?: boolean;
}

/** MAVLink 2 signing under one key. The key is in a private field, which neither JSON nor inspection shows. */
export class Signer {
  readonly #key: Buffer;
  private timestamp = 0;
  private readonly newestByStream = new Map<number, number>();
  private readonly newestBySystem = new Map<number, number>();

  constructor(
    key: Uint8Array,
    /** Milliseconds since 1970. */
    private readonly now: () => number,
    private readonly options: SignerOptions = {},
  ) {
    if (key.length !== 32) throw new RangeError('A signing key has 32 bytes');
    this.#key = Buffer.from(key);
  }

  /** Fills in the last 13 bytes of a frame. `encode` calls it. */
  sign(bytes: Buffer, linkId = this.options.linkId ?? 0): void {
    this.timestamp = Math.max(this.timestamp + 1, signingTimestamp(this.now()));
    const at = bytes.length - SIGNATURE_BYTES;
    bytes[at] = linkId;
    bytes.writeUIntLE(this.timestamp, at + 1, TIMESTAMP_BYTES);
    this.hash(bytes).copy(bytes, bytes.length - HASH_BYTES);
  }

  /** A valid frame moves our timestamp up to its own, so a peer whose clock is ahead accepts our next one. */
  verify({ signed, bytes, sysid, compid }: Frame): Verdict {
    if (!signed) return 'unsigned';
    if (!timingSafeEqual(this.hash(bytes), bytes.subarray(-HASH_BYTES))) return 'wrong-key';
    const at = bytes.length - SIGNATURE_BYTES;
    const stream = (bytes[at]! << 16) | (sysid << 8) | compid;
    const timestamp = bytes.readUIntLE(at + 1, TIMESTAMP_BYTES);
    if (timestamp <= (this.newestByStream.get(stream) ?? this.newStreamFloor(sysid))) return 'replayed';
    this.newestByStream.set(stream, timestamp);
    this.newestBySystem.set(sysid, Math.max(timestamp, this.newestBySystem.get(sysid) ?? 0));
    this.timestamp = Math.max(this.timestamp, timestamp);
    return 'valid';
  }

  private newStreamFloor(sysid: number): number {
    const present = this.options.acceptOldStreams
      ? (this.newestBySystem.get(sysid) ?? 0)
      : Math.max(this.timestamp, signingTimestamp(this.now()));
    return present - NEW_STREAM_TICKS - 1;
  }

  private hash(bytes: Buffer): Buffer {
    return createHash('sha256')
      .update(this.#key)
      .update(bytes.subarray(0, -HASH_BYTES))
      .digest()
      .subarray(0, HASH_BYTES);
  }
}
