// Flights among zones. The simulated copters carry no fence, so only the ground station keeps them out.
import { expect, test } from 'vitest';
import { box, gapTo } from '../../planning/zones.js';
import { eastward, embedded } from '../rig.js';
import { alongTheLine } from '../scenarios/failsafes.js';
import { closing, expectAllHomeApart, expectNoFailsafeCancelled } from '../support.js';
import { local, place } from '../truth.js';

const start = closing(embedded);

/** Starts a scene with these boxes as its zones, and meters how near each copter truly comes to any. */
async function among(boxes, scene) {
  const features = Object.entries(boxes).map(([name, loop]) => {
    const ring = [...loop, loop[0]].map(place).map(({ lat, lon }) => [lon, lat]);
    return { type: 'Feature', properties: { name }, geometry: { type: 'Polygon', coordinates: [ring] } };
  });
  const rig = await start({
    ...scene,
    settings: { ...scene.settings, noFly: [{ type: 'FeatureCollection', features }] },
  });
  const shapes = Object.values(boxes).map((loop) => ({ kind: 'polygon', outline: loop.map(place), holes: [] }));
  const gap = gapTo({ keep: 'out', shapes, floorM: null, ceilingM: null }, local);
  const gapsM = new Map(rig.swarm.copters.map((copter) => [copter, Infinity]));
  rig.swarm.onStep(() => {
    for (const [copter, leastM] of gapsM) gapsM.set(copter, Math.min(leastM, gap(local(copter.position))));
  });
  return { rig, nearestM: (copters = rig.swarm.copters) => Math.min(...copters.map((copter) => gapsM.get(copter))) };
}

const PROPOSE = { flight: { authority: 'propose' } };

test('a failsafe, the heal after it and a recall keep out of the zones', async () => {
  const { rig, nearestM } = await among(
    { barn: box(20, -70, 60, -50), road: box(150, -6, 260, 6) },
    { line: eastward(300), drones: Array.from({ length: 7 }, (_, index) => ({ pad: [index * 10, -120] })) },
  );
  const plan = await rig.cover();
  expect(rig.darkM()).toBe(0);
  const beside = plan.stations.find(({ offsetM }) => offsetM < -16);
  expect(plan.rtlCrossings.map(({ sysid }) => sysid)).not.toContain(beside.sysid);
  const failed = rig.swarm.copter(beside.sysid);
  failed.setRcLink(false);
  await rig.until(() => rig.darkM() > 0, 1);
  await rig.until(() => !failed.armed && rig.darkM() === 0, 6);
  await rig.recall();
  expectAllHomeApart(rig);
  expectNoFailsafeCancelled(rig);
  expect(nearestM()).toBeGreaterThan(5);
});

test.each([4, 8, 12, 16])('a recall %i s after the first take-off goes back round the zone', async (afterS) => {
  const { rig, nearestM } = await among(
    { barn: box(-40, -100, 120, -70) },
    { line: eastward(140), drones: [{ pad: [30, -150] }, { pad: [50, -150] }] },
  );
  await rig.dispatch();
  await rig.until(() => rig.swarm.copters.some(({ position }) => position.altitudeM > 11));
  await rig.clock.advance(2000 * afterS);
  await rig.recall();
  expectAllHomeApart(rig);
  expect(nearestM()).toBeGreaterThan(8);
});

// With the ceiling at their height and little room below, the cheapest refuges are to the sides.
test.each([1, -1])('a drone gives way on the side that has no zone (side %i)', async (side) => {
  const { rig, nearestM } = await among(
    { school: box(0, side * 4, 70, side * 60) },
    {
      line: eastward(140),
      drones: [0, 1].map((index) => ({ pad: [40 + 60 * index, -side * 60], altitudeM: 15 })),
      settings: { ...PROPOSE, rules: { zoneMarginM: 3, ceilingM: 15 } },
    },
  );
  const [near, far] = alongTheLine(rig, await rig.cover());
  // The pilot aims a little to the open side, which invites a step towards the zone.
  const [x, y] = [near.position.x - far.position.x, near.position.y - side * 1.5 - far.position.y];
  far.pilotFly({ x: x / 25, y: y / 25, z: 0 });
  await rig.next('giving-way', { sysid: near.sysid, minutes: 1 });
  await rig.clock.advance(25_000);
  far.pilotSwitch('RTL');
  await rig.shown(near.sysid, ({ state }) => state === 'on-station', 3);
  await rig.recall();
  expectAllHomeApart(rig);
  expect(nearestM([near])).toBeGreaterThan(1);
});

/** One drone on station beyond a barn, which its pilot then flies to one side. */
async function flownAside(eastMps, scene = {}) {
  const flight = await among(
    { barn: box(-30, -90, 90, -60) },
    { line: eastward(60), drones: [{ pad: [30, -150] }], ...scene },
  );
  const { rig } = flight;
  await rig.cover();
  const copter = rig.swarm.copter(1);
  copter.pilotFly({ x: eastMps, y: 0, z: 0 });
  await rig.clock.advance(40_000);
  copter.pilotFly({ x: 0, y: 0, z: 0 });
  await rig.clock.advance(5000);
  return { ...flight, copter };
}

const hangs = (task) => (task === 'plan' ? 0 : Infinity);

test('with a planner that hangs, a drone is sent straight home only where no zone is in the way', async () => {
  const beside = await flownAside(5, { planningMs: hangs });
  beside.rig.station.recall(1);
  await beside.rig.until(() => beside.copter.mode === 'RTL', 2);
  await beside.rig.allDown();
  expectAllHomeApart(beside.rig);
  expect(beside.nearestM()).toBeGreaterThan(5);

  const behind = await flownAside(0.5, { planningMs: hangs });
  behind.rig.station.recall(1);
  await behind.rig.until(() => !behind.copter.armed, 30);
  expect(behind.copter.modeChanges.map(({ to }) => to)).not.toContain('RTL');
  expect(behind.copter.crashed).toBe(false);
  expect(behind.nearestM()).toBeGreaterThan(5);
});

test('a drone with no route and no straight way home waits, and lands, outside the zone that it was left in', async () => {
  const { rig } = await among(
    { barn: box(-30, -90, 90, -60), yard: box(60, -20, 110, 20) },
    { line: eastward(40), drones: [{ pad: [30, -150] }], planningMs: hangs },
  );
  await rig.cover();
  const copter = rig.swarm.copter(1);
  copter.pilotFly({ x: 3, y: 0, z: 0 });
  await rig.until(() => local(copter.position).x > 72, 2);
  copter.pilotFly({ x: 0, y: 0, z: 0 });
  await rig.clock.advance(5000);
  rig.station.recall(1);
  await rig.clock.advance(40_000);
  const isInYard = ({ x, y }) => x > 60 && x < 110 && Math.abs(y) < 20;
  expect([copter.airborne, isInYard(local(copter.position))]).toEqual([true, false]);
  copter.setCharge(0.1);
  await rig.until(() => !copter.armed);
  expect(isInYard(local(copter.position))).toBe(false);
});

test('a drone that a pilot left in a zone is brought out by the nearest edge, and then round it', async () => {
  const { rig, copter } = await flownAside(0);
  copter.pilotFly({ x: 0, y: -2, z: 0 });
  await rig.until(() => local(copter.position).y < -64, 2);
  copter.pilotFly({ x: 0, y: 0, z: 0 });
  await rig.clock.advance(5000);
  rig.station.recall(1);
  const inside = [];
  rig.swarm.onStep(() => {
    const { x, y } = local(copter.position);
    if (x > -30 && x < 90 && y < -60 && y > -90) inside.push({ x, y });
  });
  await rig.allDown();
  expectAllHomeApart(rig);
  expect(inside).not.toEqual([]);
  expect(inside.filter(({ x, y }) => Math.abs(x - 30) > 5 || y < -70)).toEqual([]);
});

test.each([
  ['on the open side goes back to its route', -60, 0],
  ['behind a zone gets a new route instead', 130, 1],
])('a paused drone that is blown off %s', async (_, eastM, newRoutes) => {
  const { rig } = await among({ barn: box(0, -160, 200, -120) }, { line: eastward(60), drones: [{ pad: [30, -300] }] });
  const copter = rig.swarm.copter(1);
  await rig.dispatch();
  await rig.until(() => local(copter.position).y > -165);
  rig.station.pause();
  await rig.clock.advance(10_000);
  copter.push({ x: eastM, y: -30 });
  await rig.clock.advance(90_000);
  const uploads = () => rig.said('verified').length;
  const before = uploads();
  rig.station.resume();
  await rig.until(() => copter.mode === 'AUTO', 2);
  expect(uploads() - before).toBe(newRoutes);
});
