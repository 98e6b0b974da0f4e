const FRAGMENT_BYTES = 180;
/** The autopilot puts together no more than four fragments. */
const BLOCK_BYTES = 4 * FRAGMENT_BYTES;
const SEQUENCES = 32;
const FRAGMENTED = 1;

/** The fields of one GPS_RTCM_DATA. */
export interface Packet {
  flags: number;
  data: Buffer;
}

/**
 * A frame of over 720 bytes goes as two blocks, which the receiver reads as one stream. Only a fragmented block takes
 * a sequence number: the autopilot keeps the remains of a broken block until it sees another number, and would join
 * them to the next block if short frames had brought the count round.
 */
export function fragment(frame: Buffer, sequence: number): { packets: Packet[]; nextSequence: number } {
  const packets: Packet[] = [];
  for (let start = 0; start < frame.length; start += BLOCK_BYTES) {
    const block = frame.subarray(start, start + BLOCK_BYTES);
    if (block.length < FRAGMENT_BYTES) {
      packets.push({ flags: 0, data: block });
      continue;
    }
    // Only a short fragment or a fourth ends a block, so one of 180, 360 or 540 bytes gets an empty last fragment.
    for (let index = 0; index < 4 && index * FRAGMENT_BYTES <= block.length; index++) {
      const data = block.subarray(index * FRAGMENT_BYTES, (index + 1) * FRAGMENT_BYTES);
      packets.push({ flags: FRAGMENTED | (index << 1) | (sequence << 3), data });
    }
    sequence = (sequence + 1) % SEQUENCES;
  }
  return { packets, nextSequence: sequence };
}
