import { seededRandom } from '../mavlink/rig.js';

/** The example of message 1005 in the RTCM standard. */
export const BASE_POSITION = Buffer.from('d300133ed7d30202980edeef34b4bd62ac0941986f33360b98', 'hex');

/** Bit by bit, to share nothing with the framer's table. */
export function framed(payload) {
  const head = Buffer.from([0xd3, payload.length >> 8, payload.length & 0xff, ...payload]);
  let crc = 0;
  for (const byte of head) {
    for (let bit = 7; bit >= 0; bit--) {
      const carry = (crc >> 23) ^ ((byte >> bit) & 1);
      crc = ((crc << 1) & 0xffffff) ^ (carry ? 0x864cfb : 0);
    }
  }
  return Buffer.from([...head, crc >> 16, (crc >> 8) & 0xff, crc & 0xff]);
}

/** A message 1074 whose whole frame has this length. */
export function observation(frameBytes, seed = frameBytes) {
  const random = seededRandom(seed);
  return framed([0x43, 0x20, ...Array.from({ length: frameBytes - 8 }, () => Math.floor(random() * 256))]);
}

export function damaged(frame, at = frame.length >> 1, bit = 0) {
  const copy = Buffer.from(frame);
  copy[at] ^= 1 << bit;
  return copy;
}

/** What reaches a drone's receiver, by the rules in GPS_RTCM_DATA's definition. test/sitl/rtk.test.ts asks ArduCopter. */
export function reassembled(packets) {
  const blocks = [];
  let held = { sequence: -1, fragments: [] };
  for (const { flags, data, len = data.length } of packets) {
    const bytes = Buffer.from(data.slice(0, len));
    if (flags % 2 === 0) {
      blocks.push(bytes);
      continue;
    }
    const [index, sequence] = [(flags >> 1) & 3, flags >> 3];
    if (held.sequence !== sequence || held.fragments[index]) held = { sequence, fragments: [] };
    held.fragments[index] = bytes;
    const fragments = Array.from(held.fragments);
    if (!fragments.every(Boolean) || (fragments.length < 4 && fragments.at(-1).length === 180)) continue;
    blocks.push(...held.fragments.splice(0));
  }
  return Buffer.concat(blocks);
}
