// Drones whose way home is in doubt.
import { expect, test } from 'vitest';
import { eastward, embedded, row } from '../rig.js';
import { closing, expectAllHomeApart, expectLandedWith } from '../support.js';
import { fromPadM, isHome } from '../truth.js';

const start = closing(embedded);

/** One drone, for a short line that far to the east. */
const farOut = (distanceM, more = {}) =>
  start({
    line: eastward(60).map(([x, y]) => [x + distanceM, y]),
    drones: row(1, 4),
    ...more,
  });
const FROM_THE_WEST = { speedMps: 6, fromDeg: 270 };

function turnedForHome(rig, copter) {
  let furthestM = 0;
  return rig.until(() => (furthestM = Math.max(furthestM, copter.position.x)) > copter.position.x + 50, 20);
}

test('3.5 km from home when 6 m/s rises against it, it raises an alert at once and lands while it has charge', async () => {
  const rig = await farOut(3500);
  const copter = rig.swarm.copter(1);
  await rig.cover(60);
  rig.swarm.setWind(FROM_THE_WEST);
  await turnedForHome(rig, copter);
  await rig.fault(1, 'home-in-doubt');
  await rig.shown(1, () => rig.alerts(1).length > 0, 0.1);
  const { success } = await rig.finished(30);
  expectLandedWith(copter, 0.03);
  expect(success && !isHome(copter)).toBe(false);
});

test('2 km from home when 6 m/s rises against it, it leaves in time to keep its reserve', async () => {
  const rig = await farOut(2000);
  const copter = rig.swarm.copter(1);
  await rig.cover();
  rig.swarm.setWind(FROM_THE_WEST);
  await rig.finished(20);
  expect(fromPadM(copter)).toBeLessThan(5);
  expectLandedWith(copter, 0.2);
});

test('a headwind that stops all progress on the way out is an alert, and the drone comes back', async () => {
  const rig = await farOut(600);
  const copter = rig.swarm.copter(1);
  await rig.dispatch();
  await rig.until(() => fromPadM(copter) > 100);
  rig.swarm.setWind({ speedMps: 10, fromDeg: 90 });
  await rig.shown(1, ({ phase }) => phase === 'homebound', 1);
  await rig.until(() => fromPadM(copter) < 20, 2);
  rig.swarm.setWind(undefined);
  expect(await rig.finished()).toMatchObject({ success: false, notHome: [] });
  expect(rig.alerts(1)).not.toEqual([]);
  expectAllHomeApart(rig);
  expectLandedWith(copter, 0.2);
});

test.each([100, 1500])('a pack whose voltage collapses %i m from home is brought down in time', async (distanceM) => {
  const rig = await farOut(distanceM);
  const copter = rig.swarm.copter(1);
  await rig.cover();
  copter.collapseVoltage();
  await rig.shown(1, () => rig.alerts(1).length > 0, 0.5);
  expect(rig.view(1).faults.map(({ code }) => code)).toContainEqual(expect.stringMatching(/^voltage-/));
  await rig.finished(5);
  expectLandedWith(copter, 0.5);
});

test('a drone whose heartbeat says CRITICAL, and that does nothing about it, is brought home', async () => {
  const rig = await farOut(100);
  const copter = rig.swarm.copter(1);
  await rig.cover();
  // With the stock action, which is none, only the heartbeat shows this failsafe.
  copter.setParam('BATT_LOW_MAH', Math.round(copter.chargeMah) - 20);
  await rig.fault(1, 'autopilot-critical');
  await rig.finished(3);
  expect(rig.alerts(1)).not.toEqual([]);
  expectAllHomeApart(rig);
});
