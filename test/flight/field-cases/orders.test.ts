// Orders that are given at a bad moment, or to a drone that cannot take them.
import { expect, test } from 'vitest';
import { eastward, embedded, row } from '../rig.js';
import { pauseLoseLeaderResume } from '../scenarios/failsafes.js';
import { closing, expectAllHomeApart, outcomes } from '../support.js';

const ARM = 400;
const start = closing(embedded);
const three = (more = {}) => start({ line: eastward(200), drones: row(3, 3), ...more });

test.each([1.5, 7, 12])("a pause %i s into the launch, the leader's dead radio and a resume", async (afterS) => {
  await pauseLoseLeaderResume(await three(), afterS);
});

test.each([
  ['before any is armed', (rig) => rig.said('verified').length > 0],
  ['as the first is armed', (rig) => rig.swarm.copters.some(({ armed }) => armed)],
])('drones that are paused on their pads, %s, still take off in turn', async (_, isTime) => {
  const rig = await three();
  await rig.dispatch(5);
  await rig.until(() => isTime(rig));
  rig.station.pause();
  await rig.clock.advance(45_000);
  rig.station.resume();
  expect(await rig.finished()).toMatchObject({ success: true });
  expectAllHomeApart(rig);
});

test('a drone that is paused on its pad, and resumed as its neighbour arms, does not take off beside it', async () => {
  const rig = await three();
  const { copters } = rig.swarm;
  const [{ sysid }] = (await rig.dispatch(5)).sorties;
  await rig.until(() => rig.swarm.copter(sysid).mode === 'GUIDED');
  rig.station.pause(sysid);
  const pausedMs = rig.clock.now();
  await rig.until(() => copters.some(({ armed }) => armed) || rig.clock.now() > pausedMs + 60_000);
  rig.station.resume(sysid);
  expect(await rig.finished()).toMatchObject({ success: true });
  expectAllHomeApart(rig);
});

test('a swarm that is paused, and resumed drone by drone, runs on or says that it is paused', async () => {
  const rig = await three();
  await rig.cover(30);
  rig.station.pause();
  await rig.clock.advance(5000);
  expect(rig.station.snapshot().paused).toBe(true);
  for (const { sysid } of rig.fleet) rig.station.resume(sysid);
  await rig.clock.advance(1000);
  if (rig.station.snapshot().paused) rig.station.resume();
  expect(await rig.finished(5)).toMatchObject({ success: true });
  expectAllHomeApart(rig);
});

test.each([0.1, 1.6, 3])(
  'drones that are recalled %f s after the order to arm stay down, or land at once',
  async (afterS) => {
    const rig = await start({ line: eastward(200), drones: row(3, 40) });
    const { copters } = rig.swarm;
    await rig.dispatch();
    await rig.until(() => copters.some(({ commands }) => commands.at(-1)?.command === ARM));
    await rig.clock.advance(1000 * afterS);
    rig.station.recall();
    let highestM = 0;
    rig.swarm.onStep(() => (highestM = Math.max(highestM, ...copters.map(({ position }) => position.altitudeM))));
    await rig.clock.advance(25_000);
    expect(highestM).toBeLessThan(4);
    expectAllHomeApart(rig);
    expect(await rig.finished(1)).toMatchObject({ success: false, notHome: [] });
  },
);

test("a recall says each drone's outcome: done, not heard, or left to its pilot", async () => {
  const rig = await three();
  const [, silent, flown] = rig.swarm.copters;
  await rig.cover();
  silent.setSilent(true);
  flown.pilotSwitch('LOITER');
  await rig.clock.advance(8000);
  expect(outcomes(rig.station.recall(2))).toEqual({ 2: 'not-heard' });
  const results = rig.station.recall();
  expect(outcomes(results)).toEqual({ 1: 'done', 2: 'not-heard', 3: 'left-to-pilot' });
  for (const { sysid, message } of results) expect(message).toContain(`${sysid}`);
  await rig.clock.advance(10_000);
  expect(flown.mode).toBe('LOITER');
});

test('an order to a drone that is known to be deaf is not called done', async () => {
  const rig = await three();
  await rig.cover();
  rig.swarm.copter(1).setDeaf(true);
  await rig.fault(1, 'deaf');
  expect(outcomes(rig.station.recall(1))).toEqual({ 1: 'not-heard' });
});
