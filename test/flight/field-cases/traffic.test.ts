// Aircraft that the station cannot command, and ground that is not level.
import { expect, test } from 'vitest';
import { eastward, embedded, row } from '../rig.js';
import { alongTheLine } from '../scenarios/failsafes.js';
import { closing, expectAllHomeApart, expectLandedWith } from '../support.js';
import { fromPadM } from '../truth.js';

const start = closing(embedded);

test.each(['spare', 'stranger'])('a %s that is flown by hand through the swarm is traffic', async (kind) => {
  const [drones, extra] = [row(3, 10), { pad: [-60, 0] }];
  // With so small a footprint, the plan has no use for the fourth.
  const fleet = kind === 'spare' ? { drones: [...drones, { ...extra, radiusM: 5 }] } : { drones, strangers: [extra] };
  const rig = await start({ line: eastward(200), ...fleet });
  const flown = rig.swarm.copter(4);
  const plan = await rig.cover();
  expect(plan.stations.map(({ sysid }) => sysid)).not.toContain(4);
  const [near, , far] = alongTheLine(rig, plan).map(({ position }) => position);
  flown.pilotTakeOff(20);
  await rig.until(() => flown.position.altitudeM > 19.5, 1);
  expect(rig.view(4).state).toBe('traffic');
  flown.pilotFly({ x: 5, y: (5 * (near.y - flown.position.y)) / (near.x - flown.position.x), z: 0 });
  await rig.until(() => flown.position.x > far.x + 60, 2);
  flown.pilotSwitch('LAND');
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(rig.said('traffic')).not.toEqual([]);
  await rig.shown(4, () => rig.darkM() === 0, 2);
  await rig.recall();
  expectAllHomeApart(rig, rig.swarm.copters.slice(0, 3));
});

test('a crewed aircraft that is coming near raises an alert, and a distant one does not', async () => {
  const rig = await start({ line: eastward(70), drones: row(1, 10) });
  await rig.cover();
  const westward = { x: -50, y: 0, z: 0 };
  rig.swarm.addAircraft({ icao: 1, callsign: 'AIRLINER', position: { x: 2000, y: 9000, z: 3000 }, velocity: westward });
  await rig.clock.advance(15_000);
  expect(rig.alerts()).toEqual([]);
  rig.swarm.addAircraft({ icao: 2, callsign: 'RESCUE1', position: { x: 3000, y: 20, z: 60 }, velocity: westward });
  // It is overhead after 60 s.
  await rig.clock.advance(40_000);
  expect(rig.alerts()).toContainEqual(
    expect.objectContaining({ type: 'traffic', message: expect.stringMatching(/RESCUE1/) }),
  );
});

test.each([
  ['on its way out', 4, (rig, copter) => rig.until(() => fromPadM(copter) > 60)],
  ['on station', 4, (rig) => rig.next('covered')],
  ['on station', 12, (rig) => rig.next('covered')],
])('a drone that is recalled %s is never sent into one that hovers %i m over its pad', async (_, heightM, reach) => {
  const drones = row(1, 4, () => ({ radiusM: 310, copter: { params: { BATT_CAPACITY: 4000 } } }));
  const rig = await start({ line: eastward(600), drones, strangers: [{ pad: [2, -22] }] });
  const [copter, blocker] = rig.swarm.copters;
  await rig.dispatch();
  await rig.until(() => fromPadM(copter) > 15);
  blocker.pilotTakeOff(heightM);
  await reach(rig, copter);
  rig.station.recall();
  await rig.until(() => !copter.airborne);
  expect(blocker.airborne).toBe(true);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expectLandedWith(copter, 0.04);
  // It either passes underneath, or says that it cannot.
  expect(fromPadM(copter) < 2 || rig.alerts(1).length > 0).toBe(true);
});

test.each([
  [
    [0, 5, 10],
    [30, 25, 20],
  ],
  [
    [10, 5, 0],
    [20, 25, 30],
  ],
  [
    [0, 10, 5],
    [20, 20, 20],
  ],
])('pads at %j m above 100 m, with drones to work at %j m, share one datum', async (elevationsM, altitudesM) => {
  const drones = elevationsM.map((padElevationM, index) => ({
    pad: [-20 - 10 * index, 0],
    altitudeM: altitudesM[index],
    copter: { padElevationM, groundAmslM: 100 },
  }));
  const rig = await start({ line: eastward(200), drones });
  const plan = await rig.cover(5);
  expect(rig.darkM()).toBe(0);
  expect(await rig.finished()).toMatchObject({ success: true });
  expectAllHomeApart(rig);
  for (const { sysid, drone } of plan.sorties) expect(drone.padElevationM).toBeCloseTo(100 + elevationsM[sysid - 1], 0);
  expect(plan.notes).toContainEqual(expect.stringMatching(/pad.*\b(10|9\.\d|10\.\d|110|109\.\d|110\.\d) m/i));
});
