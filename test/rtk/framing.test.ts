import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fragment } from '../../src/rtk/fragments.js';
import { messageNumber, RtcmFramer } from '../../src/rtk/rtcm.js';
import { BASE_POSITION, damaged, framed, observation, reassembled } from './rtcm-samples.js';

describe('the RTCM framer', () => {
  it("reads the standard's example, and not one that has any bit wrong", () => {
    expect(framed(BASE_POSITION.subarray(3, -3))).toEqual(BASE_POSITION);
    expect(new RtcmFramer().push(BASE_POSITION)).toEqual({ frames: [BASE_POSITION], skippedBytes: 0 });
    expect(messageNumber(BASE_POSITION)).toBe(1005);
    const next = observation(40);
    for (let bit = 0; bit < BASE_POSITION.length * 8; bit++) {
      const bytes = Buffer.concat([damaged(BASE_POSITION, bit >> 3, bit & 7), next]);
      expect(new RtcmFramer().push(bytes)).toEqual({ frames: [next], skippedBytes: BASE_POSITION.length });
    }
  });

  it('finds every intact frame among noise and cut frames, however the stream is divided', () => {
    const frame = fc.integer({ min: 8, max: 1029 }).map((length) => observation(length));
    const noise = fc.oneof(
      fc.uint8Array({ maxLength: 200 }),
      frame.map((bytes) => bytes.subarray(0, bytes.length >> 1)),
      fc.constantFrom(Buffer.from([0xd3, 3, 0xff]), Buffer.from('$GNGGA,,,,,,0,00,99.99,,,,,,*56\r\n'), framed([])),
    );
    const pairs = fc.array(fc.tuple(noise, frame), { minLength: 1, maxLength: 6 });
    const finds = fc.property(pairs, fc.integer({ min: 1, max: 1500 }), (sent, step) => {
      const [stream, framer, found] = [Buffer.concat(sent.flat()), new RtcmFramer(), []];
      for (let at = 0; at < stream.length; at += step)
        found.push(...framer.push(stream.subarray(at, at + step)).frames);
      expect(found.map((each) => each.toString('hex'))).toEqual(sent.map(([, each]) => each.toString('hex')));
    });
    fc.assert(finds, { seed: 1, numRuns: 200 });
  });
});

describe('fragments', () => {
  it.each([
    [179, [179]],
    [180, [180, 0]],
    [360, [180, 180, 0]],
    [540, [180, 180, 180, 0]],
    [720, [180, 180, 180, 180]],
    [721, [180, 180, 180, 180, 1]],
    [900, [180, 180, 180, 180, 180, 0]],
    [1029, [180, 180, 180, 180, 180, 129]],
  ])('of %i bytes are %j', (length, lengths) => {
    expect(fragment(observation(length), 0).packets.map(({ data }) => data.length)).toEqual(lengths);
  });

  it('of every length are put together again, each as soon as its last has come', () => {
    let sequence = 0;
    for (let length = 8; length <= 1029; length++) {
      const frame = observation(length);
      const { packets, nextSequence } = fragment(frame, sequence);
      expect(packets.every(({ flags }) => flags < 256)).toBe(true);
      expect(reassembled(packets).equals(frame), `${length} bytes`).toBe(true);
      sequence = nextSequence;
    }
  });

  it('of two messages are not joined when 31 short ones lie between them', () => {
    const short = Array(31).fill(BASE_POSITION);
    let sequence = 0;
    const packets = [observation(300, 1), ...short, observation(300, 2)].flatMap((frame) => {
      const made = fragment(frame, sequence);
      sequence = made.nextSequence;
      return made.packets;
    });
    expect(reassembled(packets.slice(1))).toEqual(Buffer.concat([...short, observation(300, 2)]));
  });
});
