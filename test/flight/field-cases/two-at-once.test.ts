// An order or a fault, on top of another.
import { expect, test } from 'vitest';
import { eastward, embedded, row } from '../rig.js';
import { closing, endOf, expectAllHomeApart, expectLandedWith, outcomes } from '../support.js';
import { apartM, fromPadM, isHome } from '../truth.js';

const start = closing(embedded);
const wait = (rig, seconds) => rig.clock.advance(1000 * seconds);
const LANDS_FOR_BATTERY = { BATT_FS_LOW_ACT: 1, BATT_FS_CRT_ACT: 1 };

/** One station, that far north of the pads. */
async function northward(distanceM, { count = 1, drone = {} } = {}) {
  const line = [0, 60].map((x) => [x, distanceM]);
  const rig = await start({ line, drones: row(count, 10, () => drone) });
  return [rig, rig.swarm.copter(1)];
}

test.each([
  ['late', (copter) => copter.setDelay(4000)],
  ['mute', (copter) => copter.setMute(true)],
])("rtl to a %s drone leaves its battery failsafe's landing in charge", async (_, impair) => {
  const [rig, copter] = await northward(1200, { drone: { copter: { params: LANDS_FOR_BATTERY } } });
  await rig.cover(300);
  impair(copter);
  await wait(rig, 10);
  copter.collapseVoltage();
  await rig.until(() => copter.mode === 'LAND');
  await wait(rig, 1);
  rig.station.returnToLaunch();
  await rig.until(() => !copter.airborne);
  expect([copter.crashed, copter.mode]).toEqual([false, 'LAND']);
});

test('a drone that returns by order is still landed when its voltage collapses', async () => {
  const [rig, copter] = await northward(1200);
  await rig.cover(300);
  rig.station.returnToLaunch();
  await wait(rig, 5);
  copter.collapseVoltage();
  expect(endOf(await rig.allDown(), copter).end).toBe('elsewhere');
  expect(copter.crashed).toBe(false);
});

test.each([
  ['heard late', (copter) => copter.setDelay(6000), 1000],
  ['already flagged for a low battery', (copter) => copter.setCharge(0.9), 0],
])('an RC failsafe that crosses a resume is put back, on a drone that is %s', async (_, impair, afterMs) => {
  const params = afterMs === 0 ? { BATT_LOW_MAH: 9000 } : {};
  const [rig, copter] = await northward(250, { drone: { copter: { params } } });
  await rig.dispatch(300);
  await rig.until(() => fromPadM(copter) > 80);
  rig.station.pause();
  await wait(rig, 10);
  impair(copter);
  await wait(rig, 12);
  if (afterMs === 0) rig.swarm.radio.set({ delayMs: 400 });
  copter.setRcLink(false);
  await (afterMs === 0 ? wait(rig, 0.2) : rig.until(() => copter.mode === 'RTL', 1));
  rig.station.resume();
  await rig.until(() => !copter.armed, 3);
  expect([copter.mode, isHome(copter)]).toEqual(['RTL', true]);
});

test('a drone that misses a recall as it takes off comes home, and is not landed on its way', async () => {
  const [rig, copter] = await northward(250);
  await rig.dispatch(300);
  await rig.until(() => copter.mode === 'AUTO' && copter.armed);
  copter.setDeaf(true);
  rig.station.recall();
  await wait(rig, 25);
  expect(rig.said('launched')).toHaveLength(1);
  copter.setDeaf(false);
  await rig.allDown();
  expectAllHomeApart(rig);
});

test('a paused swarm stays paused when its last drone must come home', async () => {
  const [rig] = await northward(250, { count: 2 });
  const { sorties, spares } = await rig.cover(600);
  rig.station.pause();
  rig.swarm.copter(sorties[0].sysid).setCharge(0.27);
  await wait(rig, 40);
  expect(rig.station.snapshot().paused).toBe(true);
  expect(rig.swarm.copter(spares[0].sysid).armCount).toBe(0);
});

test('a battery that fails early does not end a hold that has no set length', async () => {
  const rig = await start({ line: eastward(140), drones: row(2, 10) });
  await rig.cover();
  await wait(rig, 15);
  rig.swarm.copter(1).setCharge(0.27);
  await wait(rig, 300);
  const { success, coveredFraction } = await rig.recall();
  expect(success).toBe(false);
  expect(coveredFraction).toBeLessThan(0.1);
});

test('a hold with no set length that lasts as planned is a success', async () => {
  const rig = await start({ line: eastward(140), drones: row(2, 10) });
  await rig.cover();
  expect(await rig.finished(30)).toMatchObject({ success: true });
});

test('a drone that is switched off on the pad of another still holds it off', async () => {
  const rig = await start({ line: eastward(140), drones: row(2, 10) });
  const [homing, parked] = rig.swarm.copters;
  await rig.cover(600);
  rig.station.recall(2);
  await rig.until(() => parked.position.altitudeM < 8);
  for (let step = 0; step < 120; step++) {
    parked.pilotFly({ x: 0.4 * (homing.pad.x - parked.position.x), y: 0.4 * (homing.pad.y - parked.position.y), z: 0 });
    await wait(rig, 0.25);
  }
  parked.pilotSwitch('LAND');
  await rig.until(() => !parked.armed);
  rig.station.recall();
  await wait(rig, 40);
  parked.kill();
  await rig.until(() => !homing.armed, 30);
  expect(apartM(homing.position, parked.position)).toBeGreaterThan(1.5);
  expectLandedWith(homing, 0.04);
});

test('a drone that is taken back and then heard late still comes home', async () => {
  const [rig, copter] = await northward(250);
  await rig.cover(300);
  copter.pilotFly({ x: 0, y: -4, z: 0 });
  await wait(rig, 5);
  rig.station.resume(1);
  await wait(rig, 1);
  copter.setDelay(4000);
  await wait(rig, 40);
  rig.station.recall();
  await rig.allDown(5);
  expectAllHomeApart(rig);
});

test.each([
  ['lands it', (_, copter) => copter.pilotSwitch('LAND')],
  ['hands it back', (rig) => rig.station.recall(1)],
])('a pilot who descends fast and then %s has not crashed', async (_, end) => {
  const [rig, copter] = await northward(0, { drone: { altitudeM: 40 } });
  await rig.cover(300);
  copter.pilotFly({ x: 0, y: 0, z: -5 });
  await rig.until(() => copter.position.altitudeM < 25);
  end(rig, copter);
  expect(['home', 'elsewhere']).toContain(endOf(await rig.allDown(5), copter).end);
  expect(rig.said('contingency')).toEqual([]);
});

test('an order that cannot be carried out is not called done', async () => {
  const [rig, copter] = await northward(400);
  await rig.dispatch(300);
  await rig.next('launched');
  copter.setDelay(4000);
  await rig.fault(1, 'late');
  expect(outcomes(rig.station.pause(1))).toEqual({ 1: 'not-heard' });
  copter.setDelay(0);
  copter.setGpsFix(false);
  await rig.fault(1, 'no-position');
  expect(outcomes(rig.station.returnToLaunch(1))).toEqual({ 1: 'left-to-pilot' });
});

test('a yes to healing one gap launches nothing for another', async () => {
  const rig = await start({ line: eastward(140), drones: row(3, 10), settings: { flight: { authority: 'propose' } } });
  const { sorties, spares } = await rig.cover(900);
  const [first, second] = sorties.map(({ sysid }) => rig.swarm.copter(sysid));
  first.setSilent(true);
  const { data } = await rig.next('proposal');
  rig.station.pause();
  rig.station.decide(data.id, true);
  second.setRcLink(false);
  await wait(rig, 5);
  first.setSilent(false);
  await wait(rig, 120);
  rig.station.resume();
  await wait(rig, 60);
  expect(rig.swarm.copter(spares[0].sysid).armCount).toBe(0);
  expect(rig.station.proposals()).toHaveLength(1);
});

test('a restart just after arming, with the clock set back an hour, still ends', async () => {
  const rig = await start({ line: eastward(140), drones: row(2, 30) });
  await rig.dispatch(60);
  await rig.until(() => rig.swarm.copters.some(({ armed }) => armed));
  rig.swarm.radio.set({ blackout: true });
  await rig.stopStation();
  await wait(rig, 15);
  rig.swarm.radio.set({ blackout: false });
  rig.startStation({ ...rig.clock, now: () => rig.clock.now() - 3_600_000 });
  expect(await rig.allDown(10)).toMatchObject({ notHome: [] });
});

test('a wreck that is found still armed ends its flight, unknown, with a warning about its motors', async () => {
  const [rig, copter] = await northward(100);
  await rig.cover(300);
  copter.setSilent(true);
  copter.stopMotors();
  await wait(rig, 20);
  copter.setSilent(false);
  expect(endOf(await rig.finished(3), copter).end).not.toBe('home');
  expect(copter.armed).toBe(true);
  expect(rig.alerts(1)).toContainEqual(expect.objectContaining({ message: expect.stringMatching(/still armed/) }));
});
