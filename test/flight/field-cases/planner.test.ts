// Planning that hangs, is slow, or is overtaken by events.
import { expect, test } from 'vitest';
import { eastward, embedded, row } from '../rig.js';
import { closing, expectAllHomeApart, expectLandedWith } from '../support.js';
import { fromPadM, isHome } from '../truth.js';

const MISSION_COUNT = 44;
const start = closing(embedded);
const longLine = (count, more = {}) =>
  start({ line: eastward(500 * count), drones: row(count, 10, () => ({ radiusM: 255 })), ...more });

test('with a planner that hangs, a recall on the way out still brings every drone home', async () => {
  const asked = [];
  const planningMs = (task) => (asked.push(task), task === 'plan' ? 0 : Infinity);
  const rig = await longLine(2, { planningMs });
  await rig.dispatch();
  await rig.until(() => rig.swarm.copters.every((copter) => fromPadM(copter) > 20));
  rig.station.recall();
  expect(await rig.finished(6)).toMatchObject({ notHome: [] });
  expect(asked.filter((task) => task !== 'plan')).not.toEqual([]);
  expectAllHomeApart(rig);
});

test('a way home does not wait for a slow search for healing', async () => {
  const asked = [];
  const planningMs = (task) => (asked.push(task), task === 'amend' ? 300_000 : 500);
  const rig = await longLine(3, { planningMs });
  const plan = await rig.dispatch();
  const [near, , far] = plan.stations.map(({ sysid }) => rig.swarm.copter(sysid));
  await rig.next('arrived', { sysid: near.sysid });
  near.pilotSwitch('LAND');
  await rig.until(() => asked.includes('amend'), 1);
  expect(far.velocity.x).toBeGreaterThan(5);
  rig.station.recall(far.sysid);
  await rig.until(() => far.velocity.x < -5, 0.5);
  await rig.until(() => isHome(far), 4);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
});

test('a drone that never comes to rest is given a way home all the same', async () => {
  const rig = await start({ line: eastward(1000), drones: row(1, 4, () => ({ radiusM: 510 })) });
  const copter = rig.swarm.copter(1);
  await rig.dispatch();
  await rig.until(() => fromPadM(copter) > 100);
  // Round a circle of 1.2 m, at 1.2 m/s.
  const stop = rig.swarm.onStep((ms) => copter.push({ x: 1.2 * Math.cos(ms / 1000), y: 1.2 * Math.sin(ms / 1000) }));
  rig.station.recall();
  await rig.until(() => fromPadM(copter) < 50, 1);
  stop();
  copter.push({});
  await rig.finished(3);
  expectAllHomeApart(rig);
});

test.each([
  ['before the recall reaches it', () => true],
  ['once it has stopped for a new route', (copter) => copter.mode !== 'AUTO' && Math.abs(copter.velocity.x) < 0.3],
  ['as its new mission is sent', (_, uploads) => uploads > 0],
])('an outage that starts %s, and ends as it lands, does not send it out again', async (_, isTime) => {
  const drones = row(1, 4, () => ({ radiusM: 410, copter: { params: { BATT_CAPACITY: 3500 } } }));
  const rig = await start({ line: eastward(800), drones });
  const copter = rig.swarm.copter(1);
  await rig.dispatch();
  await rig.until(() => fromPadM(copter) > 80);
  let uploads = 0;
  const passUploads = rig.swarm.radio.drop(
    ({ direction, messageId }) => direction === 'uplink' && messageId === MISSION_COUNT && ++uploads > 0,
  );
  rig.station.recall();
  await rig.until(() => isTime(copter, uploads), 1);
  copter.setSilent(true);
  await rig.clock.advance(20_000);
  copter.pilotSwitch('AUTO');
  await rig.until(() => fromPadM(copter) < 2 && copter.position.altitudeM < 9);
  copter.setSilent(false);
  passUploads();
  let furthestM = 0;
  rig.swarm.onStep(() => (furthestM = Math.max(furthestM, fromPadM(copter))));
  await rig.allDown(3);
  expect(furthestM).toBeLessThan(5);
  expectAllHomeApart(rig);
  expectLandedWith(copter, 0.1);
});
