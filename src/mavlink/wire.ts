/** The layout of a frame. */
export const START_V1 = 0xfe;
export const START_V2 = 0xfd;
export const HEADER_V1_BYTES = 6;
export const HEADER_V2_BYTES = 10;
export const CHECKSUM_BYTES = 2;
export const SIGNATURE_BYTES = 13;
export const MAX_PAYLOAD_BYTES = 255;
export const FLAG_SIGNED = 1;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0x8408 : crc >> 1;
  return crc;
});

/** CRC-16/MCRF4XX. node-mavlink's takes no end offset, and every candidate frame would cost a slice. */
export function checksum(bytes: Uint8Array, start: number, end: number, crcExtra: number): number {
  let crc = 0xffff;
  for (let at = start; at < end; at++) crc = (crc >> 8) ^ CRC_TABLE[(crc ^ bytes[at]!) & 0xff]!;
  return (crc >> 8) ^ CRC_TABLE[(crc ^ crcExtra) & 0xff]!;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
