import { describe, expect, it } from 'vitest';
import { HoverlineError } from '../../src/errors.js';
import { build, common, minimal } from '../../src/mavlink/codec.js';
import { ARM, collect, commandTo, rig, seededRandom, speaker } from './rig.js';
import { unknownFrame } from './wire-samples.js';

const DOWN = { kind: 'down', error: new HoverlineError('link-down', 'Down.'), fatal: false };
const itemFor = (targetSystem) => build(common.MissionItemInt, { targetSystem, targetComponent: 1, frame: 3 });

describe('heartbeats', () => {
  it('go to every peer of every link at 1 Hz, as 255/190, numbered by link', async () => {
    const { clock, link, second, out, network } = rig();
    const startMs = clock.now();
    link.hear(speaker(1)());
    network.send(1, commandTo(1));
    await clock.advance(3000);
    for (const each of [link, second, out]) {
      const beats = each.sent(minimal.Heartbeat).filter(({ header }) => header.sysid !== 1);
      expect(beats.map(({ atMs }) => atMs - startMs)).toEqual([0, 1000, 2000, 3000]);
      expect(beats[0]).toMatchObject({ type: 6, peer: undefined, header: { version: 2, sysid: 255, compid: 190 } });
      const ours = each.written.filter(({ frame }) => frame.sysid === 255);
      expect(ours.map(({ frame }) => frame.seq)).toEqual(ours.map((_, index) => index));
    }
  });

  it('stop at close, with every timer and exchange', async () => {
    const { clock, link, network } = rig({ bytesPerS: 100 });
    link.hear(speaker(1)());
    const pending = Promise.allSettled([1, 2, 3].map(() => network.command({ sysid: 1, command: ARM })));
    await network.close();
    expect((await pending).map(({ reason }) => reason.code)).toEqual(['aborted', 'aborted', 'aborted']);
    expect([clock.pendingTimers, link.state$.value.kind]).toEqual([0, 'closed']);
  });
});

describe('routing', () => {
  it('follows a vehicle to another UDP port, and its commands reach no other', () => {
    const { link, second, network } = rig();
    const one = speaker(1);
    link.hear(one(), 'port 1');
    link.hear(speaker(2)(), 'port 2');
    network.send(1, commandTo(1));
    link.hear(one(), 'port 3');
    link.hear(speaker(1, 154)(build(minimal.Heartbeat, { type: 26, autopilot: 8 })), 'a gimbal');
    network.send(1, commandTo(1));
    network.send(3, commandTo(3));
    expect(link.written.map(({ peer }) => peer)).toEqual(['port 1', 'port 3']);
    expect(second.written).toEqual([]);
  });

  it('frames each peer by itself', () => {
    const { link, frames } = rig();
    const [one, two] = [speaker(1)(), speaker(2)()];
    link.hear(one.subarray(0, 9), 'x');
    link.hear(two.subarray(0, 15), 'y');
    link.hear(one.subarray(9), 'x');
    link.hear(two.subarray(15), 'y');
    expect(frames.map(({ frame }) => frame.sysid)).toEqual([1, 2]);
  });

  it('takes an aircraft on two links for one, keeps to one link, and fails over', async () => {
    const { clock, link, second, out, network, frames } = rig();
    const say = speaker(1);
    async function speakOn(links, seconds) {
      for (let tick = 0; tick < seconds * 4; tick++) {
        const bytes = say();
        for (const each of links) each.hear(bytes);
        await clock.advance(250);
      }
    }
    await speakOn([link, second], 2);
    await speakOn([second, link], 2);
    expect(frames).toHaveLength(16);
    expect(out.written.filter(({ frame }) => frame.sysid === 1)).toHaveLength(16);
    expect(network.system(1)).toMatchObject({ link: 'a', lossFraction: 0 });
    await speakOn([second], 2);
    network.send(1, commandTo(1));
    expect([link, second].map((each) => each.sent(common.CommandLong).length)).toEqual([0, 1]);
    expect(network.links().map(({ systems }) => systems)).toEqual([[], [1], []]);
    second.state$.next(DOWN);
    expect(network.system(1).link).toBe('a');
  });

  it('sends over a named route on request', () => {
    const { link, second, network } = rig();
    link.hear(speaker(1)());
    network.send(1, commandTo(1), { via: { link: 'b', peer: 'there' } });
    expect([link.written.length, second.written[0].peer]).toEqual([0, 'there']);
  });

  it('counts unknown messages and noise, and the link lives', () => {
    const { link, network, frames } = rig();
    const say = speaker(1);
    link.hear(Buffer.concat([say(), unknownFrame({ seq: 200 }), Buffer.from('noise'), say()]));
    expect(frames).toHaveLength(2);
    expect(network.links()[0]).toMatchObject({ frames: 3, unknownFrames: 1, noiseBytes: 5 });
  });
});

describe('the send queue', () => {
  it('does not deliver an arm command from a dead link on reconnection', async () => {
    const { clock, link, network } = rig({ bytesPerS: 100 });
    const states = collect(network.linkState$);
    link.hear(speaker(1)());
    network.send(1, itemFor(1));
    network.send(1, commandTo(1));
    link.state$.next(DOWN);
    network.send(1, commandTo(1));
    await clock.advance(100);
    link.state$.next({ kind: 'open' });
    await clock.advance(5000);
    expect(link.sent(common.CommandLong)).toEqual([]);
    expect(link.sent(minimal.Heartbeat).length).toBeGreaterThan(3);
    expect(states.filter(({ name }) => name === 'a').map(({ state }) => state.kind)).toEqual(['open', 'down', 'open']);
  });

  it('drops what has expired or been aborted', async () => {
    const { clock, link, network } = rig({ bytesPerS: 100 });
    link.hear(speaker(1)());
    const abort = new AbortController();
    network.send(1, itemFor(1));
    network.send(1, commandTo(1, 1), { expiresInMs: 100 });
    network.send(1, commandTo(1, 2), { signal: abort.signal });
    for (const command of [3, 4]) network.send(1, commandTo(1, command));
    abort.abort();
    await clock.advance(5000);
    expect(link.sent(common.CommandLong).map(({ command }) => command)).toEqual([3]);
  });

  it('keeps to 57,600 baud, and gets a recall to ten drones past a backlog of uploads at once', async () => {
    const { clock, link, network } = rig({ bytesPerS: 5760 });
    const drones = Array.from({ length: 10 }, (_, index) => index + 1);
    for (const sysid of drones) link.hear(speaker(sysid)());
    for (let item = 0; item < 20; item++)
      for (const sysid of drones) network.send(sysid, itemFor(sysid), { priority: 'transfer' });
    await clock.advance(500);
    const recalledMs = clock.now();
    for (const sysid of drones) network.send(sysid, commandTo(sysid, 20));
    await clock.advance(500);
    const recalls = link.sent(common.CommandLong);
    expect(recalls).toHaveLength(10);
    expect(recalls.at(-1).atMs - recalledMs).toBeLessThan(100);
    const bytes = link.written.reduce((sum, { bytes }) => sum + bytes.length, 0);
    expect(bytes / 5760).toBeCloseTo(1, 1);
  });
});

describe('link quality', () => {
  it.each([0, 0.3])('estimates a loss of %d through duplicates and reordering', async (loss) => {
    const { clock, link, network } = rig();
    const [say, random] = [speaker(1), seededRandom(5)];
    for (let count = 0; count < 2000; count++) {
      const bytes = say();
      const copies = random() < loss ? 0 : random() < 0.2 ? 2 : 1;
      for (let copy = 0; copy < copies; copy++) clock.schedule(() => link.hear(bytes), count * 50 + random() * 300);
    }
    await clock.advance(101_000);
    expect(Math.abs(network.system(1).lossFraction - loss)).toBeLessThan(loss ? 0.06 : 0.01);
  });

  it('is unknown at first, and measures the round trip while no commands flow', async () => {
    const { clock, link, network } = rig();
    const say = speaker(1);
    link.hear(say());
    expect(network.system(1)).toMatchObject({ lossFraction: null, latencyMs: null });
    await clock.until(() => link.sent(common.TimeSync).length, 6000);
    await clock.advance(340);
    link.hear(say(build(common.TimeSync, { tc1: 5n, ts1: 77n })));
    expect(network.system(1).latencyMs).toBeNull();
    link.hear(say(build(common.TimeSync, { tc1: 5n, ts1: link.sent(common.TimeSync)[0].ts1 })));
    expect(network.system(1).latencyMs).toBe(340);
  });
});
