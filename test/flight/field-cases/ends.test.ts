// What is said of each drone's end, and of the hold.
import { expect, test } from 'vitest';
import { eastward, embedded, row } from '../rig.js';
import { closing, endOf, expectAllHomeApart } from '../support.js';
import { apartM, fromPadM } from '../truth.js';

const start = closing(embedded);
const alone = () => start({ line: eastward(120), drones: row(1, 4, () => ({ radiusM: 65 })) });

test.each([
  ['with its radio working', 'stopMotors', ['crashed']],
  ['with its radio dead', 'kill', ['crashed', 'unknown']],
])('a drone that falls on its pad from 12 m, %s, has not landed at home', async (_, fall, ends) => {
  const rig = await alone();
  const copter = rig.swarm.copter(1);
  await rig.cover(5);
  await rig.until(() => fromPadM(copter) < 2 && copter.position.altitudeM < 12);
  copter[fall]();
  const outcome = await rig.finished();
  expect(outcome).toMatchObject({ success: false, covered: true, notHome: [1] });
  expect(ends).toContain(endOf(outcome, copter).end);
  expect(apartM(endOf(outcome, copter).position, copter.position)).toBeLessThan(2);
  expect(rig.alerts(1)).not.toEqual([]);
  expect(rig.said('landed').filter(({ data }) => data.home)).toEqual([]);
});

test('a drone that loses GPS has the cause named, and its landing is not taken for one at home', async () => {
  const rig = await alone();
  const copter = rig.swarm.copter(1);
  await rig.cover(60);
  const lostAt = copter.position;
  copter.setGpsFix(false);
  expect((await rig.fault(1, 'no-position')).message).toMatch(/GPS|position estimate/);
  const outcome = await rig.finished();
  expect(fromPadM(copter)).toBeGreaterThan(50);
  expect(outcome).toMatchObject({ success: false, notHome: [1] });
  expect(['unknown', 'elsewhere']).toContain(endOf(outcome, copter).end);
  expect(apartM(endOf(outcome, copter).position, lostAt)).toBeLessThan(10);
  expect(rig.alerts(1)).not.toEqual([]);
});

test('a drone that flies on its second GPS is recalled, and lands at home', async () => {
  const rig = await start({
    line: eastward(120),
    drones: row(1, 4, () => ({ radiusM: 65, copter: { secondGps: true } })),
  });
  const copter = rig.swarm.copter(1);
  await rig.cover();
  copter.setFirstGpsFix(false);
  await rig.clock.advance(15_000);
  expect(rig.station.recall(1)).toMatchObject([{ sysid: 1, outcome: 'done' }]);
  const outcome = await rig.finished(3);
  expectAllHomeApart(rig);
  expect(endOf(outcome, copter)).toMatchObject({ end: 'home' });
});

test("the operator's own land, 20 m from the pad, is shown as ordered and as away from the pad", async () => {
  const rig = await alone();
  const copter = rig.swarm.copter(1);
  await rig.dispatch();
  await rig.until(() => fromPadM(copter) > 12);
  expect(rig.station.landHere(1)).toMatchObject([{ sysid: 1, outcome: 'done' }]);
  await rig.shown(1, ({ mode }) => mode === 'LAND');
  expect(rig.view(1)).toMatchObject({ state: 'ordered', phase: 'homebound' });
  const outcome = await rig.finished();
  expect(fromPadM(copter)).toBeGreaterThan(12);
  expect(rig.said('taken-over')).toEqual([]);
  expect(rig.said('landed')).toMatchObject([{ data: { home: false, end: 'elsewhere' } }]);
  expect(outcome).toMatchObject({ success: false, notHome: [1] });
  expect(apartM(endOf(outcome, copter).position, copter.position)).toBeLessThan(2);
});

async function heldWithOneRecalled(recallAfterS, flight = {}) {
  const rig = await start({ line: eastward(140), drones: row(2, 10), settings: { flight } });
  const plan = await rig.cover(90);
  await rig.clock.advance(1000 * recallAfterS);
  rig.station.recall(plan.stations[1].sysid);
  const outcome = await rig.finished();
  expectAllHomeApart(rig);
  return outcome;
}

test('a line that is covered for one moment of the hold is no success, and the share is stated', async () => {
  const outcome = await heldWithOneRecalled(1);
  expect(outcome).toMatchObject({ success: false, covered: true, notHome: [] });
  // The drone that stays covers 80 m of the 140 at most.
  expect(outcome.coveredFraction).toBeLessThan(0.62);
  expect(outcome.message).toMatch(/\d%/);
});

test('a line that is covered for nearly all of the hold is a success', async () => {
  const outcome = await heldWithOneRecalled(85);
  expect(outcome.success).toBe(true);
  expect(outcome.coveredFraction).toBeGreaterThan(0.9);
  expect(outcome.coveredFraction).toBeLessThan(1);
});

test('the share that makes a success can be set', async () => {
  expect(await heldWithOneRecalled(45, { leastCoveredFraction: 0.4 })).toMatchObject({ success: true });
});

test('drones that the wind keeps armed on their pads do not keep their neighbours from landing', async () => {
  const rig = await start({ line: eastward(200), drones: row(3, 3), wind: { speedMps: 7, fromDeg: 0 } });
  await rig.cover();
  const { ends, message } = await rig.recall();
  expect(message).toMatch(/Still armed, so keep clear of the propellers: drones 1, 2/);
  expect(rig.events.filter(({ data }) => data?.fault === 'down-armed')).toHaveLength(3);
  expect(ends.map(({ end }) => end)).toEqual(['home', 'home', 'home']);
  expect(rig.said('traffic')).toEqual([]);
});

test('a drone that flies into a hill which the site does not show has crashed, and no spare follows it', async () => {
  const ground = (_, y) => 584 + 45 * Math.exp(-(((y + 100) / 30) ** 2));
  const drones = [0, 8].map((x) => ({ pad: [x, -200] }));
  const rig = await start({ ground, terrainFile: false, line: eastward(50), drones });
  await rig.dispatch();
  const { data } = await rig.next('finished');
  expect(data).toMatchObject({ success: false, ends: [{ end: 'crashed' }] });
  expect(rig.swarm.copters.map(({ launchCount, strikes }) => [launchCount, strikes.length]).sort()).toEqual([
    [0, 0],
    [1, 1],
  ]);
});
