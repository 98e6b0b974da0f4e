import { describe, expect, it } from 'vitest';
import { build, common, minimal } from '../../src/mavlink/codec.js';
import { keyFromPassphrase } from '../../src/mavlink/signing.js';
import { LinkFeed } from '../../src/rtk/link-feed.js';
import { OverloadWatch } from '../../src/rtk/overload-watch.js';
import { RtcmFramer } from '../../src/rtk/rtcm.js';
import { commandTo, rig, speaker } from '../mavlink/rig.js';
import { BASE_POSITION, observation, reassembled } from './rtcm-samples.js';

const RADIO_BYTES_PER_S = 5760;
const LIGHT = [260, 180, 240, 200];
const HEAVY = [700, 520, 640, 1000];

function feeding(options = { bytesPerS: RADIO_BYTES_PER_S }) {
  const all = rig(options);
  const { clock, network, link } = all;
  const feed = new LinkFeed(network.broadcasters()[0], clock);
  const watch = new OverloadWatch(feed);
  const [offered, notices] = [[], []];
  /** An epoch each second, with the base's position last. */
  async function run(seconds, lengths, during = () => clock.advance(1000)) {
    for (let second = 1; second <= seconds; second++) {
      for (const frame of [
        ...lengths.map((length, index) => observation(length, offered.length + index)),
        BASE_POSITION,
      ]) {
        offered.push({ frame, atMs: clock.now() });
        feed.offer(frame);
      }
      await during(second);
      if (second % 5 === 0) notices.push(...[watch.judge() ?? []].flat());
    }
  }
  const packets = () => link.sent(common.GpsRtcmData);
  const delivered = () => new RtcmFramer().push(reassembled(packets()));
  return { ...all, feed, watch, offered, notices, run, packets, delivered };
}

const bytesOf = (packets) => packets.reduce((sum, { bytes }) => sum + bytes.length, 0);
const busiestSecond = (packets) =>
  Math.max(
    ...packets.map(({ atMs }) => bytesOf(packets.filter((each) => each.atMs >= atMs && each.atMs < atMs + 1000))),
  );

describe('corrections on a link', () => {
  it('go once for any number of drones, whole and with no warning, where they fit', async () => {
    const { network, link, run, packets, delivered, offered, notices } = feeding();
    for (let sysid = 1; sysid <= 10; sysid++) link.hear(speaker(sysid)(), `drone ${sysid}`);
    await run(20, LIGHT);
    expect(delivered().frames.sort(Buffer.compare)).toEqual(offered.map(({ frame }) => frame).sort(Buffer.compare));
    expect(new Set(packets().map(({ peer }) => peer))).toEqual(new Set([undefined]));
    expect(notices).toEqual([]);
    expect(network.broadcasters().map(({ name }) => name)).toEqual(['a', 'b']);
  });

  it.each([
    ['a radio', { bytesPerS: RADIO_BYTES_PER_S }, HEAVY, 1440],
    ['a signed radio', { bytesPerS: RADIO_BYTES_PER_S, signingKey: keyFromPassphrase('a') }, HEAVY, 1440],
    ['a capped network', { radio: { bytesPerS: 4000 } }, HEAVY, 1000],
    ['an unlimited network', {}, Array(15).fill(1000), 10_000],
  ])('keep to the budget of %s, and use it', async (_, options, lengths, budget) => {
    const { run, packets } = feeding(options);
    await run(20, lengths);
    expect(busiestSecond(packets())).toBeLessThanOrEqual(budget + 207);
    expect(bytesOf(packets()) / 20).toBeLessThanOrEqual(budget * 1.01);
    expect(bytesOf(packets()) / 20).toBeGreaterThan(budget * 0.9);
  });

  it('count each copy where the link sends one to every peer', async () => {
    const { link, run, packets } = feeding({ radio: { bytesPerS: 20_000 } });
    link.copiesToEachPeer = true;
    for (let sysid = 1; sysid <= 5; sysid++) link.hear(speaker(sysid)(), `drone ${sysid}`);
    await run(20, HEAVY);
    expect((5 * bytesOf(packets())) / 20 / 5000).toBeCloseTo(1, 1);
  });

  it("are dropped whole when stale, but never the base's position, with one warning and one all-clear", async () => {
    const { run, packets, delivered, offered, notices, watch } = feeding();
    await run(30, HEAVY);
    expect(notices).toMatchObject([{ level: 'warning', data: { rtk: 'overloaded', link: 'a' } }]);
    expect(watch.status.overloaded).toBe(true);
    await run(40, LIGHT);
    expect(notices.map(({ data }) => data.rtk)).toEqual(['overloaded', 'keeping-up']);

    const { frames, skippedBytes } = delivered();
    expect(skippedBytes).toBe(0);
    expect(frames.filter((frame) => frame.equals(BASE_POSITION))).toHaveLength(70);
    expect(watch.status).toMatchObject({ sent: frames.length, dropped: offered.length - frames.length });
    const agesMs = packets()
      .filter(({ len }) => len > BASE_POSITION.length)
      .map(
        ({ data, len, atMs }) =>
          atMs - offered.find(({ frame }) => frame.includes(Buffer.from(data.slice(0, len)))).atMs,
      );
    expect(Math.max(...agesMs)).toBeLessThanOrEqual(2000);
  });

  it('hold a command or a heartbeat for no longer than the packet that has left', async () => {
    const { clock, network, link, run } = feeding();
    const startMs = clock.now();
    const askedAtMs = [];
    link.hear(speaker(1)());
    await run(30, HEAVY, async (second) => {
      for (const waitMs of [100 + second, 297, 311]) {
        await clock.advance(waitMs);
        askedAtMs.push(clock.now());
        network.send(1, commandTo(1));
      }
      await clock.advance(292 - second);
    });
    const waitsMs = link.sent(common.CommandLong).map(({ atMs }, index) => atMs - askedAtMs[index]);
    const heartbeatWaitsMs = link.sent(minimal.Heartbeat).map(({ atMs }, index) => atMs - startMs - index * 1000);
    expect([waitsMs.length, heartbeatWaitsMs.length >= 30]).toEqual([90, true]);
    // The queue writes 20 ms ahead of the wire, on which a packet lasts 34 ms.
    expect(Math.max(...waitsMs, ...heartbeatWaitsMs)).toBeLessThanOrEqual(14);
  });

  it('wait for missions, and are not sent late once those are done', async () => {
    const { clock, network, link, feed, packets } = feeding();
    link.hear(speaker(1)());
    for (let round = 0; round < 3; round++) {
      for (let item = 0; item < 140; item++) network.send(1, commandTo(1), { priority: 'transfer' });
      if (round === 0) feed.offer(observation(100));
      await clock.advance(1000);
    }
    await clock.advance(3000);
    expect(link.sent(common.CommandLong)).toHaveLength(420);
    expect([packets(), feed.dropped.messages]).toEqual([[], 1]);
  });

  it('are kept off a link on which one packet would hold up a command', async () => {
    const { run, delivered, notices } = feeding({ bytesPerS: 960 });
    await run(5, [190]);
    expect(delivered().frames).toEqual(Array(5).fill(BASE_POSITION));
    expect(notices).toMatchObject([{ level: 'warning' }]);
  });

  it.each([[{ bytesPerS: RADIO_BYTES_PER_S }], [{}]])("stop while a radio's buffer is filling: %j", async (options) => {
    const { clock, link, run, packets } = feeding(options);
    const radio = speaker(51, 68);
    const reporting = (txbuf) => () => (link.hear(radio(build(common.RadioStatus, { txbuf }))), clock.advance(1000));
    await reporting(60)();
    await run(3, LIGHT, reporting(60));
    expect(packets()).toEqual([]);
    await run(20, LIGHT, reporting(100));
    expect(packets().length).toBeGreaterThan(20);
  });

  it('are not kept for a link that is down, and leave no timer behind', async () => {
    const { clock, network, link, feed, run, packets } = feeding();
    link.state$.next({ kind: 'opening' });
    feed.offer(observation(100));
    link.state$.next({ kind: 'open' });
    await clock.advance(1000);
    expect(packets()).toEqual([]);
    await run(1, HEAVY);
    feed.close();
    await network.close();
    await clock.advance(0);
    expect(clock.pendingTimers).toBe(0);
  });
});
