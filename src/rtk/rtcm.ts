const PREAMBLE = 0xd3;
const HEADER_BYTES = 3;
const CRC_BYTES = 3;
/** Ten bits. The six before them are reserved, and zero. */
const MAX_PAYLOAD_BYTES = 1023;
/** Some casters keep a connection alive with frames too short to hold a message number. */
const LEAST_PAYLOAD_BYTES = 2;

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 16;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x800000 ? (crc << 1) ^ 0x1864cfb : crc << 1;
  return crc;
});

/** CRC-24Q, which is zero over a frame that ends in its own. */
function crc24q(bytes: Buffer, start: number, end: number): number {
  let crc = 0;
  for (let at = start; at < end; at++) crc = ((crc << 8) & 0xffffff) ^ CRC_TABLE[(crc >> 16) ^ bytes[at]!]!;
  return crc;
}

export const messageNumber = (frame: Buffer): number => frame.readUInt16BE(HEADER_BYTES) >> 4;

/** Finds the intact RTCM 3 frames in a stream that may also hold damaged ones, NMEA and a receiver's own protocol. */
export class RtcmFramer {
  private rest = Buffer.alloc(0);

  push(chunk: Buffer): { frames: Buffer[]; skippedBytes: number } {
    const bytes = Buffer.concat([this.rest, chunk]);
    const frames: Buffer[] = [];
    let framedBytes = 0;
    // The search goes on past an unfinished frame: its length may be false, and must not hold back those behind it.
    let unfinishedAt = bytes.length;
    for (let at = bytes.indexOf(PREAMBLE); at >= 0; at = bytes.indexOf(PREAMBLE, at + 1)) {
      const payloadBytes = at + HEADER_BYTES <= bytes.length ? bytes.readUInt16BE(at + 1) : 0;
      if (payloadBytes > MAX_PAYLOAD_BYTES) continue;
      const end = at + HEADER_BYTES + payloadBytes + CRC_BYTES;
      if (end > bytes.length) unfinishedAt = Math.min(unfinishedAt, at);
      else if (crc24q(bytes, at, end) === 0) {
        if (payloadBytes >= LEAST_PAYLOAD_BYTES) frames.push(bytes.subarray(at, end));
        framedBytes += end - at;
        unfinishedAt = bytes.length;
        at = end - 1;
      }
    }
    this.rest = bytes.subarray(unfinishedAt);
    return { frames, skippedBytes: unfinishedAt - framedBytes };
  }
}
