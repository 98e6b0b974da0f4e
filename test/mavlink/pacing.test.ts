import { describe, expect, it } from 'vitest';
import { build, common } from '../../src/mavlink/codec.js';
import { commandTo, rig, speaker } from './rig.js';

const PORT_BYTES_PER_S = 5760;
const RADIO_BUFFER_BYTES = 2048;
const ITEM = build(common.MissionItemInt, { targetSystem: 1, targetComponent: 1, frame: 3 });
const targetFor = (targetSystem, alt) => build(common.SetPositionTargetGlobalInt, { targetSystem, alt });
const bytesIn = (written) => written.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** A serial link with more to upload than it can carry, behind a radio that reports on its buffer every second. */
function congested({ airBytesPerS, radio, report = (txbuf) => txbuf }) {
  const bench = rig({ bytesPerS: PORT_BYTES_PER_S, radio });
  const { clock, link, network } = bench;
  const modem = { heldBytes: 0, lostBytes: 0, report };
  const say = speaker(51, 68);
  link.hear(speaker(1)());
  link.written$.subscribe(({ bytes }) => {
    if (modem.heldBytes + bytes.length > RADIO_BUFFER_BYTES) modem.lostBytes += bytes.length;
    else modem.heldBytes += bytes.length;
  });
  /** Returns the bytes a second that were written. */
  async function run(seconds) {
    const from = link.written.length;
    for (let tenth = 1; tenth <= seconds * 10; tenth++) {
      for (let item = 0; item < 15; item++) network.send(1, ITEM, { priority: 'transfer', expiresInMs: 300 });
      await clock.advance(100);
      modem.heldBytes = Math.max(0, modem.heldBytes - airBytesPerS / 10);
      const txbuf = modem.report(Math.round(100 * (1 - modem.heldBytes / RADIO_BUFFER_BYTES)));
      if (tenth % 10 === 0 && txbuf !== undefined) link.hear(say(build(common.RadioStatus, { rssi: 200, txbuf })));
    }
    return bytesIn(link.written.slice(from)) / seconds;
  }
  return { ...bench, modem, run };
}

describe('a radio that is slower than its port', () => {
  it.each([800, 2000, 4000])('is kept busy at %d bytes/s, and never overflows once it has said so', async (air) => {
    const { modem, run } = congested({ airBytesPerS: air });
    await run(8);
    modem.lostBytes = 0;
    expect(await run(40)).toBeGreaterThan(air * 0.7);
    expect(modem.lostBytes).toBe(0);
  });

  it('is handed commands and position targets at once, while uploads wait', async () => {
    const { clock, link, network, run } = congested({ airBytesPerS: 300 });
    await run(10);
    const fromMs = clock.now();
    network.send(1, commandTo(1));
    network.send(1, targetFor(1, 30));
    await clock.advance(20);
    const sent = [common.CommandLong, common.SetPositionTargetGlobalInt].flatMap((type) => link.sent(type));
    expect(sent.map(({ atMs }) => atMs - fromMs < 20)).toEqual([true, true]);
  });

  it('no longer holds the link back once its reports have stopped', async () => {
    const { modem, run } = congested({ airBytesPerS: 800 });
    await run(10);
    modem.report = () => undefined;
    await run(11);
    expect(await run(5)).toBeGreaterThan(PORT_BYTES_PER_S * 0.95);
  });
});

it('takes no notice of a radio that never fills in its buffer', async () => {
  const { run } = congested({ airBytesPerS: Infinity, report: () => 0 });
  expect(await run(10)).toBeGreaterThan(PORT_BYTES_PER_S * 0.95);
});

it.each([
  [2000, 2000],
  [50_000, PORT_BYTES_PER_S],
])('with radio.bytesPerS at %d, a serial link carries %d', async (bytesPerS, capacity) => {
  const { network, run } = congested({ airBytesPerS: Infinity, radio: { bytesPerS } });
  expect((await run(10)) / capacity).toBeCloseTo(1, 1);
  expect(network.system(1).bytesPerS).toBe(capacity);
});

it("sends only a drone's newest position target, in the place of the one that waited", async () => {
  const { clock, link, network } = rig({ bytesPerS: 500 });
  for (const sysid of [1, 2]) link.hear(speaker(sysid)());
  network.send(1, commandTo(1));
  for (const alt of [10, 20, 30]) for (const sysid of [1, 2]) network.send(sysid, targetFor(sysid, alt + sysid));
  await clock.advance(2000);
  expect(link.sent(common.SetPositionTargetGlobalInt).map(({ alt }) => alt)).toEqual([31, 32]);
});
