import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { build, common, decode, minimal } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { keyFromPassphrase, Signer } from '../../src/mavlink/signing.js';
import { speaker } from './rig.js';
import { chunked, unknownFrame, version1Heartbeat } from './wire-samples.js';

const readAll = (chunks, framer = new Framer()) => chunks.flatMap((chunk) => framer.push(chunk));
const knownBytes = (frames) => frames.filter(({ known }) => known).map(({ bytes }) => bytes.toString('hex'));
const hex = (buffers) => buffers.map((bytes) => bytes.toString('hex'));

const startLike = fc.oneof(fc.constantFrom(0xfd, 0xfe, 0, 1), fc.nat(255));
const noise = fc.array(startLike, { maxLength: 40, size: 'max' }).map(Buffer.from);
const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });

describe('framer', () => {
  it('decodes all of 100 frames after half a frame full of start bytes, in chunks of any size', () => {
    const say = speaker(1);
    const torn = say(build(common.StatusText, { text: '\xfd\xfe'.repeat(25) })).subarray(0, 30);
    const good = Array.from({ length: 100 }, () => say());
    for (const size of [1, 2, 3, 5, 7, 20, 21, 22, 64, 281, 5000]) {
      expect(knownBytes(readAll(chunked(Buffer.concat([torn, ...good]), [size])))).toEqual(hex(good));
    }
  });

  it('counts an unknown and an undecodable message between heartbeats, and carries on', () => {
    const say = speaker(1);
    const spoilt = say();
    spoilt[12] ^= 1;
    const framer = new Framer();
    const frames = framer.push(Buffer.concat([say(), unknownFrame(), say(), spoilt, say()]));
    expect(frames.map(({ known }) => known)).toEqual([true, false, true, true]);
    expect(framer).toMatchObject({ unknownFrames: 1, noiseBytes: spoilt.length });
  });

  it('accepts MAVLink 1', () => {
    const [frame] = new Framer().push(version1Heartbeat(4));
    expect(frame).toMatchObject({ version: 1, sysid: 4, compid: 1, seq: 9 });
    expect(decode(frame, minimal.Heartbeat)).toMatchObject({ type: 2, autopilot: 3, systemStatus: 3 });
  });

  it('does not sit on a heartbeat because noise before it claims to be long', () => {
    expect(readAll([Buffer.from([0xfd, 255, 0]), speaker(1)()])).toHaveLength(1);
  });

  it('does not take a frame inside a file transfer for one on the link', () => {
    const payload = [...speaker(9)(), ...Array(100).fill(7)];
    const outer = speaker(1)(build(common.FileTransferProtocol, { payload }));
    expect(knownBytes(readAll(chunked(outer, [1])))).toEqual(hex([outer]));
  });

  it('does not let a frame that is torn in its signature swallow the next', () => {
    const say = speaker(1, 1, new Signer(keyFromPassphrase('k'), () => 0));
    const [torn, whole] = [say().subarray(0, -5), say()];
    expect(knownBytes(readAll([torn, whole]))).toEqual(hex([whole]));
  });

  it('finds every intact frame, and no other, among noise and torn frames', () => {
    const piece = fc.record({ noise, tornAt: fc.nat(30), lat: fc.integer() });
    const property = fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), sizes, (pieces, cuts) => {
      const say = speaker(1);
      const position = (lat) => say(build(common.GlobalPositionInt, { lat, hdg: 0xfdfe }));
      const good = pieces.map(({ lat }) => position(lat));
      const stream = pieces.flatMap(({ noise, tornAt }, index) => [
        position(0).subarray(0, tornAt),
        noise,
        good[index],
      ]);
      const flush = Buffer.alloc(280);
      expect(knownBytes(readAll(chunked(Buffer.concat([...stream, flush]), cuts)))).toEqual(hex(good));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('accounts for every byte of any input, and holds back less than one frame', () => {
    const property = fc.property(fc.array(noise, { maxLength: 60, size: 'max' }), (chunks) => {
      const framer = new Framer();
      const framed = readAll(chunks, framer).reduce((sum, { bytes }) => sum + bytes.length, 0);
      const held = Buffer.concat(chunks).length - framed - framer.noiseBytes;
      expect(held).toBeGreaterThanOrEqual(0);
      expect(held).toBeLessThan(280);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});
