import { expect, test } from 'vitest';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm, padsInRow } from '../../firmware-sim/swarm.js';
import { common } from '../../src/mavlink/codec.js';
import { expectNear } from './behaviours/scenario.js';
import { bench, ground, hover, land, takeoff, waypoint } from './probe.js';

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const hill = (lat, lon) => 500 + Math.max(0, Math.min(40, (ground.toLocal(lat, lon).x - 50) / 2));

test('a wandering GPS moves the truth by its radial RMS and correlation time, and is reported as accuracy', async () => {
  const { probe, copter, wait } = bench({ gps: { wanderM: 2, correlationS: 20 }, params: { BATT_CAPACITY: 100_000 } });
  expect(await probe.request(common.GpsRawInt)).toMatchObject({ hAcc: 2000, vAcc: 3000 });
  await probe.launch([takeoff(20), hover(30, 0, 20)]);
  await wait(40);
  const [truths, reports, gpsHeights] = [[], [], []];
  for (let sample = 0; sample < 300; sample++) {
    await wait(20);
    const { lat, lon } = await probe.request(common.GlobalPositionInt);
    reports.push(ground.toLocal(lat / 1e7, lon / 1e7));
    truths.push(copter.position);
    gpsHeights.push((await probe.request(common.GpsRawInt)).alt / 1000 - 584 - copter.position.z);
  }
  const offM = ({ x, y }) => Math.hypot(x - 30, y);
  const stepsM = truths.slice(1).map(({ x, y }, index) => Math.hypot(x - truths[index].x, y - truths[index].y));
  expectNear(rms(truths.map(offM)), 2, 0.25);
  expectNear(rms(stepsM), 2 * Math.sqrt(2 * (1 - Math.exp(-1))), 0.25);
  expect(rms(reports.map(offM))).toBeLessThan(0.8);
  expectNear(rms(gpsHeights), 3, 0.5);
});

test('a drifting barometer makes it hold the wrong height, which only the GPS shows', async () => {
  const { probe, copter, wait } = bench({ heightDrift: { metres: 2 } });
  await probe.launch([takeoff(20), hover(0, 0, 20)]);
  await wait(70);
  expectNear(copter.heightM, 18, 0.2);
  expectNear((await probe.request(common.GlobalPositionInt)).relativeAlt / 1000, 20, 0.2);
  expectNear((await probe.request(common.GpsRawInt)).alt / 1000, 584 + 18, 0.2);
});

test('a stray sample is out once, and moves nothing', async () => {
  const { probe, copter } = bench({ gpsNoiseM: 0 });
  const eastM = async () => {
    const { lat, lon } = await probe.request(common.GlobalPositionInt);
    return Math.round(Math.abs(ground.toLocal(lat / 1e7, lon / 1e7).x));
  };
  copter.strayOnce({ x: 40 });
  expect([await eastM(), await eastM(), copter.position.x]).toEqual([40, 0, 0]);
});

test("a landing slows 10 m above home's height, so it meets a hilltop at full speed", async () => {
  const { probe, copter, until } = bench({}, { elevationAt: hill });
  await probe.launch([takeoff(60), waypoint(200, 0, 60), land(200, 0)]);
  await until(() => !copter.armed, 120);
  expect(copter).toMatchObject({ crashed: false, strikes: [], position: { z: 540, altitudeM: 40 } });
  expectNear(copter.landings[0].speedMps, 1.5, 0.1);
});

test('a copter that flies into a hill stays there as a wreck', async () => {
  const { probe, copter, wait } = bench({}, { elevationAt: hill });
  await probe.launch([takeoff(20), waypoint(150, 0, 20), hover(0, 0, 60)]);
  await wait(90);
  expect(copter).toMatchObject({ crashed: true, airborne: false, strikes: [copter.position] });
});

test('a pad with no ground under it is refused', () => {
  const options = { scheduler: createSteppedClock(), copters: padsInRow(1, 0), elevationAt: () => NaN };
  expect(() => createSwarm(options)).toThrow('where there is no ground');
});
