import { describe, expect, it } from 'vitest';
import { build, common } from '../../src/mavlink/codec.js';
import { commandTo, rig, speaker, STATION_HEARTBEAT } from './rig.js';
import { unknownFrame } from './wire-samples.js';

const bytesOf = (entries) => entries.map((entry) => entry.bytes ?? entry.frame.bytes);

describe('beside another ground station', () => {
  it('forwards telemetry untouched, unknown messages too, and no noise', () => {
    const { link, second, out } = rig();
    const sent = [speaker(1)(), unknownFrame({ seq: 1 })];
    const falseFrame = unknownFrame({ seq: 2 });
    falseFrame[falseFrame.length - 1] ^= 0x55;
    link.hear(Buffer.concat([...sent, falseFrame]));
    expect(bytesOf(out.written)).toEqual(sent);
    expect(second.written).toEqual([]);
  });

  it('routes its command to one vehicle, its heartbeat to all, and shows both though it too is 255/190', () => {
    const { link, second, out, foreign, frames } = rig();
    link.hear(speaker(1)(), 'one');
    link.hear(speaker(2)(), 'two');
    const say = speaker(255, 190);
    const [heartbeat, command] = [say(STATION_HEARTBEAT), say(commandTo(2))];
    out.hear(Buffer.concat([heartbeat, command]));
    expect(link.written).toMatchObject([
      { bytes: heartbeat, peer: undefined },
      { bytes: command, peer: 'two' },
    ]);
    expect(bytesOf(second.written)).toEqual([heartbeat]);
    expect(bytesOf(foreign)).toEqual([heartbeat, command]);
    expect(frames).toHaveLength(2);
  });

  it.each([
    ['our own ids', 255, 190],
    ['the ids of MAVSDK', 245, 190],
    ['a script that sends no heartbeat', 254, 1],
    ['a companion computer', 1, 191],
  ])('downstream of a router, tells our echo from a command under %s', async (_, sysid, compid) => {
    const { clock, link, network, foreign, frames, traffic } = rig();
    link.written$.subscribe(({ bytes }) => clock.schedule(() => link.hear(bytes), 3000));
    link.hear(speaker(1)());
    network.send(1, commandTo(1, 176));
    await clock.advance(40_000);
    expect(foreign).toEqual([]);
    const theirs = speaker(sysid, compid)(commandTo(1, 20));
    link.hear(theirs);
    expect(bytesOf(foreign)).toEqual([theirs]);
    expect(frames).toHaveLength(1);
    expect(traffic.filter(({ direction }) => direction === 'in')).toHaveLength(2);
  });

  it('closes no loop when both sides hand everything back', async () => {
    const { clock, link, out, frames, foreign } = rig();
    out.written$.subscribe(({ bytes }) => clock.schedule(() => out.hear(bytes), 2500));
    link.written$.subscribe(({ bytes }) => link.hear(bytes));
    link.hear(speaker(1)());
    out.hear(speaker(250, 190)(commandTo(1)));
    await clock.advance(20_000);
    expect([frames.length, foreign.length, link.sent(common.CommandLong).length]).toEqual([1, 1, 1]);
  });

  it('gives the recorder each frame once, in both directions', () => {
    const { link, second, out, network, traffic } = rig();
    const [heartbeat, theirs] = [speaker(1)(), speaker(255, 190)(commandTo(1, 20))];
    link.hear(heartbeat);
    second.hear(heartbeat);
    network.send(1, commandTo(1));
    out.hear(theirs);
    expect(traffic).toMatchObject([
      { direction: 'in', bytes: heartbeat },
      { direction: 'out', bytes: link.written[0].bytes },
      { direction: 'in', bytes: theirs },
    ]);
  });

  it('never records, shows or forwards a signing key', () => {
    const { link, out, network, traffic, frames, foreign } = rig();
    const setup = build(common.SetupSigning, { targetSystem: 1, secretKey: Array(32).fill(0x5a) });
    link.hear(speaker(1)());
    out.hear(speaker(255, 190)(setup));
    link.hear(speaker(254, 190)(setup));
    expect(link.written).toEqual([]);
    network.send(1, setup);
    const seen = Buffer.concat(bytesOf([...traffic, ...frames, ...foreign, ...out.written]));
    expect(seen.includes(Buffer.alloc(8, 0x5a))).toBe(false);
  });
});
