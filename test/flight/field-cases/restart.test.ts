// A station that starts again, or whose computer's clock cannot be trusted.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createScheduler } from '../../../src/clock.js';
import { eastward, embedded, MINUTE_MS, row } from '../rig.js';
import { closing, endOf, expectAllHomeApart, expectLandedWith, outcomes } from '../support.js';
import { apartM, place } from '../truth.js';

const start = closing(embedded);
const two = (more?) => start({ line: eastward(140), drones: row(2, 10, more) });

async function restart(rig, wallStepMs = 0) {
  await rig.stopStation();
  await rig.clock.advance(5000);
  rig.startStation({ ...rig.clock, now: () => rig.clock.now() + wallStepMs });
  await rig.clock.advance(10_000);
}

test.each([60, -60])('after the wall clock steps %i min, a restart resumes, and a recall works', async (minutes) => {
  const rig = await two();
  await rig.cover();
  await restart(rig, minutes * MINUTE_MS);
  expect(rig.station.snapshot().drones.map(({ phase }) => phase)).toEqual(['on-station', 'on-station']);
  expect(outcomes(rig.station.recall())).toEqual({ 1: 'done', 2: 'done' });
  expect(await rig.finished(4)).toMatchObject({ notHome: [] });
  expect(rig.said('taken-over')).toEqual([]);
  expectAllHomeApart(rig);
});

test.each([60, -60])('after the wall clock steps %i min, the hold still ends on time', async (minutes) => {
  const rig = await two();
  await rig.cover(90);
  const coveredMs = rig.clock.now();
  await restart(rig, minutes * MINUTE_MS);
  await rig.until(() => rig.darkM() > 0, 3);
  expect((rig.clock.now() - coveredMs) / 1000).toBeGreaterThan(85);
  expect((rig.clock.now() - coveredMs) / 1000).toBeLessThan(110);
  expect(await rig.finished(4)).toMatchObject({ notHome: [] });
  expectAllHomeApart(rig);
});

/** Starts the station on a computer that can be put to sleep. Its timers then wait, and it hears nothing. */
async function onALaptop(rig) {
  const { clock, swarm } = rig;
  let wakesMs = 0;
  const scheduler = createScheduler(clock.now, (fire, delayMs) => {
    const timer = clock.schedule(function () {
      if (clock.now() < wakesMs) this.schedule(undefined, wakesMs - clock.now());
      else fire();
    }, delayMs);
    return () => timer.unsubscribe();
  });
  await rig.stopStation();
  rig.startStation(scheduler);
  rig.station.setLine(rig.scene.line.map(place));
  rig.station.setFleet(rig.fleet);
  swarm.radio.drop(() => clock.now() < wakesMs);
  return function sleep(ms) {
    wakesMs = clock.now() + ms;
    return clock.advance(ms);
  };
}

test('five minutes of sleep count against the hold and the batteries', async () => {
  const rig = await two();
  const sleep = await onALaptop(rig);
  await rig.cover(330);
  const before = rig.view(1).timeLeftS;
  await sleep(5 * MINUTE_MS);
  await rig.clock.advance(10_000);
  expect(Math.abs(rig.station.snapshot().holdLeftS - 20)).toBeLessThan(3);
  expect(before - rig.view(1).timeLeftS).toBeGreaterThan(240);
  await rig.finished(4);
  expectAllHomeApart(rig);
  for (const copter of rig.swarm.copters) expectLandedWith(copter, 0.2);
});

function expectStillSought(rig, lost) {
  const view = rig.view(lost.sysid);
  expect(['idle', 'landed', 'dropped-out']).not.toContain(view.phase);
  expect(apartM(view.lastPosition, lost.position)).toBeLessThan(3);
  const log = rig.station.recentEvents();
  expect(log.map(({ type }) => type)).toEqual(expect.arrayContaining(['dispatched', 'launched', 'covered']));
  expect(log).toContainEqual(expect.objectContaining({ sysid: lost.sysid, type: 'silent' }));
  return view;
}

test('a restart with a drone silent keeps the log and the alert, and that drone is still flying', async () => {
  const rig = await two();
  const lost = rig.swarm.copter(2);
  await rig.cover();
  lost.setSilent(true);
  await rig.next('silent', { sysid: 2 });
  await restart(rig);
  expect(expectStillSought(rig, lost).faults).toContainEqual(expect.objectContaining({ code: 'silent' }));
});

test('a restart after a flight that left a drone in the air still says that it may be flying', async () => {
  const rig = await two();
  const lost = rig.swarm.copter(2);
  await rig.cover();
  lost.setSilent(true);
  expect(endOf(await rig.recall(), lost)).toMatchObject({ end: 'unknown' });
  expect(lost.airborne).toBe(true);
  await restart(rig);
  expect(expectStillSought(rig, lost)).toMatchObject({ state: 'missing', end: 'unknown' });
});

test.each([0.25, 0.5, 0.75])(
  'with a line damaged %f of the way through its journal, it starts and can recall',
  async (share) => {
    const rig = await two();
    await rig.cover();
    const { journal } = rig.station.flightFiles();
    await rig.stopStation();
    const lines = readFileSync(journal, 'utf8').split('\n');
    const at = Math.floor(share * lines.length);
    writeFileSync(journal, lines.with(at, `${lines[at].slice(0, 20)}\0\0\0`).join('\n'));
    rig.startStation();
    await rig.clock.advance(10_000);
    expect(rig.events).toContainEqual(expect.objectContaining({ message: expect.stringMatching(/damaged/) }));
    expect(outcomes(rig.station.recall())).toEqual({ 1: 'done', 2: 'done' });
    await rig.finished(4);
    expectAllHomeApart(rig);
  },
);

test('a drone that was stopped unheard and then given up is still ours when it is heard again', async () => {
  const rig = await start({ line: eastward(110), drones: [0, 20].map((x) => ({ pad: [x, -600] })) });
  await rig.dispatch();
  const [first, stopped] = rig.swarm.copters;
  await rig.until(() => rig.swarm.copters.every(({ velocity }) => velocity.y > 5));
  first.setSilent(true);
  const hear = rig.swarm.radio.drop(
    ({ sysid, direction }) => sysid === stopped.sysid && direction === 'downlink' && stopped.mode === 'GUIDED',
  );
  rig.station.recall(stopped.sysid);
  await rig.until(() => stopped.mode === 'GUIDED');
  await rig.clock.advance(6000);
  rig.station.recall();
  await rig.next('finished');
  expect(stopped.mode).toBe('GUIDED');

  first.setSilent(false);
  await rig.next('resumed');
  await rig.clock.advance(2000);
  hear();
  await rig.until(() => !stopped.armed, 5);
  expect(rig.said('taken-over')).toEqual([]);
});
