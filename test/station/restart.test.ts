import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createGroundStation } from '../../src/station/station.js';
import { flyWithKill } from '../flight/kills.js';
import { eastward, embedded, MINUTE_MS, row } from '../flight/rig.js';
import { closing, expectAllHomeApart } from '../flight/support.js';

const start = closing(embedded);
const three = () => start({ line: eastward(200), drones: row(3, 4) });
const launched = (rig) => rig.swarm.copters.filter(({ armCount }) => armCount > 0).length;

test.each([2, 9, 11, 13, 19])('a kill at seeded moment %i repeats no launch and forgets no drone', async (seed) => {
  const flight = await flyWithKill(seed);
  expect(flight).toMatchObject({ unasked: [], repeated: [], forgotten: [], notHome: [] });
  expect(flight.closestM).toBeGreaterThanOrEqual(5);
});

test.each([true, false])('a restart asks before it launches those that had not left (%s)', async (accepted) => {
  const rig = await three();
  await rig.dispatch(20);
  await rig.next('launched');
  await rig.stopStation();
  rig.startStation();
  const { data } = await rig.next('proposal');
  await rig.clock.advance(MINUTE_MS);
  expect(data.kind).toBe('resume-launch');
  expect(launched(rig)).toBe(1);
  rig.station.decide(data.id, accepted);
  expect(await rig.finished()).toMatchObject({ covered: accepted, notHome: [] });
  expect(launched(rig)).toBe(accepted ? 3 : 1);
  expectAllHomeApart(rig);
});

test('the hold goes on counting through a restart, past a torn record', async () => {
  const rig = await three();
  await rig.cover(100);
  const { journal } = rig.station.flightFiles();
  await rig.stopStation();
  const before = readFileSync(journal, 'utf8');
  appendFileSync(journal, '{"atMs":1,"type":"recal');
  await rig.clock.advance(40_000);
  rig.startStation();
  expect(rig.station.snapshot().holdLeftS).toBeCloseTo(60, 0);
  expect(await rig.finished()).toMatchObject({ success: true });
  expect(readFileSync(journal, 'utf8').startsWith(before)).toBe(true);
  expectAllHomeApart(rig);
});

test('a drone that its pilot took while the station was down is left alone', async () => {
  const rig = await three();
  await rig.cover(30);
  await rig.stopStation();
  const taken = rig.swarm.copter(1);
  taken.pilotSwitch('LOITER');
  const commands = taken.commands.length;
  rig.startStation();
  await rig.clock.advance(4 * MINUTE_MS);
  expect(rig.view(1).phase).toBe('taken-over');
  expect(taken.commands).toHaveLength(commands);
});

test('a journal of a later format is refused, and left as it is', async () => {
  const rig = await three();
  await rig.dispatch();
  const { journal } = rig.station.flightFiles();
  await rig.stopStation();
  const later = readFileSync(journal, 'utf8').replace('"version":2', '"version":3');
  writeFileSync(journal, later);
  expect(() => rig.startStation()).toThrow(/format version 3.*Upgrade/);
  expect(readFileSync(journal, 'utf8')).toBe(later);
});

test('two stations cannot share a state folder', async () => {
  const rig = await three();
  expect(() => createGroundStation({ stateDir: rig.stateDir })).toThrow(
    /another Hoverline .* is using this state folder/,
  );
});

test('a closed station leaves no timer running', async () => {
  const rig = await three();
  await rig.cover();
  await rig.close();
  expect(rig.clock.pendingTimers).toBe(0);
});

test("yesterday's journal launches nothing, though one of its drones is in the air", async () => {
  const rig = await start({ line: eastward(70), drones: row(2, 10) });
  const plan = await rig.cover();
  const { journal } = rig.station.flightFiles();
  await rig.stopStation();
  const aDayEarlier = (_, atMs) => `"atMs":${atMs - 24 * 60 * MINUTE_MS}`;
  writeFileSync(journal, readFileSync(journal, 'utf8').replaceAll(/"atMs":(\d+)/g, aDayEarlier));
  const flying = rig.swarm.copter(plan.stations[0].sysid);
  // Yesterday it had been switched on for longer than it has today.
  writeFileSync(journal, readFileSync(journal, 'utf8').replaceAll(/"bootMs":\d+/g, `"bootMs":${60 * MINUTE_MS}`));
  const commands = flying.commands.length;
  rig.startStation();
  await rig.clock.advance(2 * MINUTE_MS);
  expect(rig.said('proposal')).toEqual([]);
  expect(launched(rig)).toBe(1);
  expect(flying.commands).toHaveLength(commands);
});

test('drones that are found on the ground are sent no command', async () => {
  const rig = await start({
    line: eastward(70),
    drones: row(1, 10, () => ({ copter: { params: { BATT_CAPACITY: 3000 } } })),
  });
  const copter = rig.swarm.copter(1);
  await rig.cover();
  await rig.stopStation();
  await rig.until(() => !copter.armed);
  copter.swapBattery();
  const commands = copter.commands.length;
  rig.startStation();
  await rig.finished();
  expect(copter.commands).toHaveLength(commands);
  expect(rig.said('taken-over')).toEqual([]);
});
