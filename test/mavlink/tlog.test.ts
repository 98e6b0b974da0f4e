import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { build, common } from '../../src/mavlink/codec.js';
import { keyFromPassphrase, Signer } from '../../src/mavlink/signing.js';
import { encodeTlogRecord, readTlog, TlogReader } from '../../src/mavlink/tlog.js';
import { speaker } from './rig.js';
import { chunked, unknownFrame, version1Heartbeat } from './wire-samples.js';

const START_MS = Date.UTC(2025, 5, 1);
const record = (bytes, index) => encodeTlogRecord({ atMs: START_MS + index * 250, bytes });
const summary = ({ atMs, frame }) => [(atMs - START_MS) / 250, frame.seq];
const heartbeats = (count, say = speaker(1)) => Array.from({ length: count }, (_, index) => record(say(), index));
const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });

function readAll(chunks, reader = new TlogReader()) {
  return [...chunks.flatMap((chunk) => reader.push(chunk)), ...reader.end()];
}

describe('tlog', () => {
  it('writes big-endian microseconds and then the frame', () => {
    const bytes = speaker(1)();
    const written = encodeTlogRecord({ atMs: START_MS + 0.25, bytes });
    expect(written.readBigUInt64BE()).toBe(BigInt(START_MS) * 1000n + 250n);
    expect(written.subarray(8)).toEqual(bytes);
  });

  it('streams a file whose last record is torn', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'hoverline-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'a.tlog'), Buffer.concat(heartbeats(5000)).subarray(0, -3));
    const reader = new TlogReader();
    let count = 0;
    for await (const { atMs } of readTlog(join(folder, 'a.tlog'), reader)) count += atMs === START_MS + count * 250;
    expect([count, reader.skippedBytes]).toEqual([4999, 26]);
  });

  it('reads MAVLink 1, and passes over unknown messages and signing keys', () => {
    const say = speaker(1);
    const key = say(build(common.SetupSigning, { secretKey: [1, 2, 3] }));
    const reader = new TlogReader();
    const records = readAll([version1Heartbeat(1), unknownFrame(), key, say()].map(record), reader);
    expect(records.map(({ frame }) => frame.version)).toEqual([1, 2]);
    expect(reader).toMatchObject({ unknownRecords: 1, skippedBytes: 0 });
  });

  it.each([0, 1, 3, 5])("gives record %i a neighbour's time when its stamp is damaged", (index) => {
    const records = heartbeats(6);
    records[index][2] ^= 0x10;
    const times = readAll(records).map(({ atMs }) => atMs - START_MS);
    expect(times).toHaveLength(6);
    expect(Math.max(...times.map((ms, at) => Math.abs(ms - at * 250)))).toBe(250);
  });

  it('keeps a real pause between two flights', () => {
    const say = speaker(1);
    const indexes = [0, 1, 2, 1e6, 1e6 + 1, 1e6 + 2];
    const records = readAll(indexes.map((index) => record(say(), index)));
    expect(records.map((entry) => summary(entry)[0])).toEqual(indexes);
  });

  it('keeps every intact record, with its time, among torn and corrupt ones', () => {
    const damage = fc.oneof(
      fc.constant({}),
      fc.record({ tornAt: fc.nat(27) }),
      fc.record({ flipAt: fc.integer({ min: 8, max: 28 }) }),
      fc.record({ junk: fc.uint8Array({ maxLength: 50 }) }),
    );
    const property = fc.property(fc.array(damage, { size: 'medium' }), sizes, fc.boolean(), (damages, cuts, signed) => {
      const say = speaker(1, 1, signed ? new Signer(keyFromPassphrase('k'), () => START_MS) : undefined);
      const stream = heartbeats(damages.length, say).map((bytes, index) => {
        const { tornAt, flipAt, junk = Buffer.alloc(0) } = damages[index];
        if (flipAt) bytes[flipAt] ^= 0xff;
        return Buffer.concat([junk, bytes.subarray(0, tornAt)]);
      });
      const intact = damages.flatMap(({ tornAt, flipAt }, index) => ((tornAt ?? flipAt) >= 0 ? [] : [[index, index]]));
      expect(readAll(chunked(Buffer.concat(stream), cuts)).map(summary)).toEqual(intact);
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });

  it('finds nothing in random bytes, and skips them all', () => {
    const property = fc.property(fc.uint8Array({ maxLength: 2000, size: 'max' }), sizes, (bytes, cuts) => {
      const reader = new TlogReader();
      expect(readAll(chunked(bytes, cuts), reader)).toEqual([]);
      expect(reader.skippedBytes).toBe(bytes.length);
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
  });
});
