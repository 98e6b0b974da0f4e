import { describe, expect, it } from 'vitest';
import { Airwaves } from '../../firmware-sim/airwaves.js';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';

const FRAME_BYTES = 20;

function frameNumbered(number) {
  const bytes = Buffer.alloc(FRAME_BYTES);
  bytes.writeUInt32LE(number);
  return bytes;
}

/** Copter 1 and a station, each keeping what reaches it. */
function rig(faults, { seed = 1, ...linkOptions } = {}) {
  const clock = createSteppedClock(0);
  const radio = new Airwaves(clock, seed);
  radio.set(faults);
  const arrived = { uplink: [], downlink: [] };
  const note = (direction, bytes) =>
    arrived[direction].push({ number: bytes.readUInt32LE(), atMs: clock.now(), bytes });
  const antenna = radio.addAntenna(1, (bytes) => note('uplink', bytes));
  const link = radio.link(linkOptions);
  link.data$.subscribe(({ bytes }) => note('downlink', bytes));
  const senders = { uplink: (bytes) => link.write(bytes), downlink: (bytes) => radio.broadcast(antenna, bytes) };

  /** Returns what arrived of them. */
  async function send(direction, count, everyMs = 10) {
    for (let number = 0; number < count; number++) {
      senders[direction](frameNumbered(number));
      await clock.advance(everyMs);
    }
    await clock.advance(5000);
    return arrived[direction].splice(0);
  }
  return { clock, radio, antenna, link, send };
}

const numbers = (frames) => frames.map(({ number }) => number);
const upTo = (count) => [...Array(count).keys()];
const sorted = (values) => values.toSorted((a, b) => a - b);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const gapsIn = (values) => values.slice(1).flatMap((value, index) => value - values[index] - 1 || []);

describe.each(['uplink', 'downlink'])('the %s', (direction) => {
  const carry = (faults, count, everyMs?) => rig(faults).send(direction, count, everyMs);

  it('carries every frame, whole and in order, when it has no faults', async () => {
    expect((await carry({}, 100)).map(({ bytes }) => bytes)).toEqual(upTo(100).map(frameNumbered));
  });

  it('loses the stated share, each frame on its own, and counts them', async () => {
    const { radio, send } = rig({ loss: 0.2 });
    const frames = await send(direction, 4000);
    expect(frames.length / 4000).toBeCloseTo(0.8, 1.4);
    expect(mean(gapsIn(numbers(frames)))).toBeCloseTo(1.25, 0.7);
    expect(radio.counts[direction]).toEqual({ frames: 4000, bytes: 4000 * FRAME_BYTES, lost: 4000 - frames.length });
  });

  it('loses frames in bursts of the stated length', async () => {
    const frames = await carry({ bursts: { everyMs: 400, lastsMs: 100 } }, 10_000);
    expect(frames.length / 10_000).toBeCloseTo(0.8, 1);
    expect(mean(gapsIn(numbers(frames))) / 10).toBeCloseTo(1, 0.3);
  });

  it('delays by the stated time', async () => {
    const frames = await carry({ delayMs: 700 }, 50);
    expect(frames.map(({ number, atMs }) => atMs - number * 10)).toEqual(Array(50).fill(700));
  });

  it('jitters without changing the order', async () => {
    const frames = await carry({ delayMs: 100, jitterMs: 200 }, 500, 50);
    const delays = sorted(frames.map(({ number, atMs }) => atMs - number * 50));
    expect(numbers(frames)).toEqual(upTo(500));
    expect([delays[0] >= 100, delays.at(-1) <= 300, delays.at(-1) - delays[0] > 150]).toEqual([true, true, true]);
  });

  it('lets the stated share be overtaken, and loses none by that', async () => {
    const order = numbers(await carry({ reorder: 0.1 }, 2000));
    const overtaken = order.filter((number, index) => number < Math.max(...order.slice(0, index)));
    expect(overtaken.length / 2000).toBeCloseTo(0.1, 1.3);
    expect(sorted(order)).toEqual(upTo(2000));
  });

  it('duplicates the stated share', async () => {
    const order = numbers(await carry({ duplicate: 0.1 }, 2000));
    expect(order.length / 2000).toBeCloseTo(1.1, 1.3);
    expect([...new Set(order)]).toEqual(upTo(2000));
  });

  it('flips one bit in the stated share', async () => {
    const flips = (await carry({ corrupt: 0.1 }, 2000)).map(({ bytes }, number) => {
      const difference = BigInt(`0x${bytes.toString('hex')}`) ^ BigInt(`0x${frameNumbered(number).toString('hex')}`);
      return difference.toString(2).replaceAll('0', '').length;
    });
    expect(Math.max(...flips)).toBe(1);
    expect(mean(flips)).toBeCloseTo(0.1, 1.3);
  });

  it('carries nothing in a blackout, and delivers none of it afterwards', async () => {
    const { radio, send } = rig({ blackout: true });
    expect(await send(direction, 50)).toEqual([]);
    radio.set({});
    expect(numbers(await send(direction, 3))).toEqual(upTo(3));
  });

  it.each([
    ['a cap', { bytesPerS: 1000 }, {}],
    ['its baud rate', {}, { baud: 10_000 }],
  ])('keeps to %s, queues for two seconds, and drops the rest', async (_, faults, linkOptions) => {
    const frames = await rig(faults, linkOptions).send(direction, 1000);
    expect(frames.filter(({ atMs }) => atMs < 10_010)).toHaveLength((10 * 1000) / FRAME_BYTES);
    expect(Math.max(...frames.map(({ number, atMs }) => atMs - number * 10)) / 1000).toBeCloseTo(2, 1);
  });

  it('takes faults of its own, leaving the other direction alone', async () => {
    const { send } = rig({ [direction]: { loss: 1 } });
    expect(await send(direction, 10)).toEqual([]);
    expect(await send(direction === 'uplink' ? 'downlink' : 'uplink', 10)).toHaveLength(10);
  });

  it('drops what a test picks, until told to stop', async () => {
    const { radio, send } = rig({});
    const stop = radio.drop((passage) => passage.direction === direction && passage.bytes[0] === 1);
    expect(numbers(await send(direction, 3))).toEqual([0, 2]);
    stop();
    expect(numbers(await send(direction, 3))).toEqual([0, 1, 2]);
  });

  it('carries nothing for a copter that is silenced, or that the link does not reach', async () => {
    const { antenna, send } = rig({});
    antenna.deaf = antenna.mute = true;
    expect(await send(direction, 3)).toEqual([]);
    expect(await rig({}, { sysids: [2] }).send(direction, 3)).toEqual([]);
  });
});

it('repeats its faults for the same seed only', async () => {
  const faults = { loss: 0.2, jitterMs: 50, reorder: 0.1, duplicate: 0.1, corrupt: 0.1 };
  const run = (seed) => rig(faults, { seed }).send('downlink', 200);
  expect(await run(5)).toEqual(await run(5));
  expect(await run(5)).not.toEqual(await run(6));
});

it('sends to one address, and loses what goes to an address that was given up', async () => {
  const { clock, radio, link } = rig({});
  const heard = [];
  const second = radio.addAntenna(2, (bytes) => heard.push(bytes[0]));
  const oldPeer = second.peer;
  link.write(frameNumbered(1), oldPeer);
  radio.readdress(second);
  link.write(frameNumbered(2), oldPeer);
  link.write(frameNumbered(3), second.peer);
  await clock.advance(100);
  expect(heard).toEqual([1, 3]);
  expect(radio.counts.uplink.frames).toBe(2);
});

it('leaves no timer for frames that were under way when the link closed', async () => {
  const { clock, link } = rig({ delayMs: 500 });
  link.write(frameNumbered(1));
  expect(clock.pendingTimers).toBe(1);
  await link.close();
  expect(clock.pendingTimers).toBe(0);
});
