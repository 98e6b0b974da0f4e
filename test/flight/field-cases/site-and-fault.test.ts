// A fault that is harmless on a level, calm site, together with hills or wind.
import { expect, test } from 'vitest';
import { eastward, embedded } from '../rig.js';
import { closing } from '../support.js';
import { fromPadM, local } from '../truth.js';

const start = closing(embedded);
const ridge = (_, y) => 584 + 45 * Math.exp(-(((y + 100) / 45) ** 2));
const fallingBy =
  (metres, atY = -100) =>
  (_, y) =>
    600 - metres / (1 + Math.exp(-(y - atY) / 28));
const faultsSaid = (rig) => rig.events.flatMap(({ data }) => data?.fault ?? []);

async function alone(ground, drone = {}, halfM = 600) {
  const rig = await start({
    ground,
    terrainFile: { halfM },
    line: eastward(60),
    drones: [{ pad: [0, -200], ...drone }],
  });
  await rig.cover();
  return { rig, copter: rig.swarm.copter(1) };
}

function expectHomeUnharmed(copter) {
  expect([copter.strikes, copter.crashed, copter.airborne]).toEqual([[], false, false]);
  expect(fromPadM(copter)).toBeLessThan(2);
}

test.each([
  ['level ground', undefined],
  ['a line below the pads', fallingBy(60)],
])('over %s, those downwind of a drone with no position get out of its way', async (_, ground) => {
  const rig = await start({
    ground,
    terrainFile: { halfM: 600 },
    wind: { fromDeg: 270, speedMps: 6 },
    line: eastward(100),
    drones: [0, 16, 32].map((x) => ({ pad: [x, -200], radiusM: 20 })),
  });
  const upwind = rig.swarm.copter((await rig.cover()).stations[0].sysid);
  await rig.clock.advance(40_000);
  upwind.setGpsFix(false);
  await rig.until(() => !upwind.airborne);
  expect(local(upwind.position).x).toBeGreaterThan(100);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
});

test.each([2500, 6000, 12_000])(
  'a stray report that ends a silence of %i ms is no fall, and sends nobody home',
  async (ms) => {
    const { rig, copter } = await alone(fallingBy(60));
    copter.setMute(true);
    await rig.clock.advance(ms);
    copter.setMute(false);
    copter.strayOnce({ z: -15 });
    await rig.clock.advance(10_000);
    expect(faultsSaid(rig).filter((fault) => ['falling', 'too-low'].includes(fault))).toEqual([]);
    expect(rig.view(1).state).toBe('on-station');
  },
);

test('a stray report that is the first after a restart sends nobody home', async () => {
  const { rig, copter } = await alone(fallingBy(60));
  await rig.stopStation();
  rig.startStation();
  const isHeard = () => rig.station.connection.fleet.vehicle(1)?.state.position;
  rig.swarm.onStep(() => copter.strayOnce(isHeard() ? {} : { z: -15 }));
  await rig.clock.advance(10_000);
  expect(faultsSaid(rig)).not.toContain('too-low');
  expect(rig.view(1).state).toBe('on-station');
});

test('a restart remembers how far a barometer has drifted', async () => {
  const { rig, copter } = await alone(ridge, { copter: { heightDrift: { metres: 24, overS: 500 } } });
  await rig.until(() => copter.heightM < 11.5);
  await rig.stopStation();
  rig.startStation();
  await rig.finished();
  expectHomeUnharmed(copter);
  expect(copter.leastHeightM).toBeGreaterThan(5);
});

test('high over a valley, a low drone comes home where that costs less than landing', async () => {
  const { rig, copter } = await alone(fallingBy(100), { pad: [0, -170], altitudeM: 110 });
  copter.setCharge(0.26);
  await rig.finished();
  expectHomeUnharmed(copter);
  expect(copter.landings[0].chargeMah / copter.capacityMah).toBeGreaterThan(0.2);
});

test.each([0.15, 0.3])(
  'a drone left beyond the terrain, down a slope of %f, climbs before it comes back',
  async (slope) => {
    const { rig, copter } = await alone((_, y) => 600 - slope * y, { pad: [0, -60] }, 300);
    copter.pilotFly({ x: 0, y: 5, z: -5 * slope });
    await rig.until(() => local(copter.position).y > 450);
    copter.pilotFly({ x: 0, y: 0, z: 0 });
    await rig.clock.advance(30_000);
    expect(rig.said('landed')).toEqual([]);
    rig.station.recall(1);
    await rig.finished();
    expectHomeUnharmed(copter);
  },
);

test('a drone whose pack fails far below its pad is brought down before it is left to land', async () => {
  const { rig, copter } = await alone(fallingBy(60, -720), { pad: [0, -790], altitudeM: 60 }, 900);
  copter.collapseVoltage();
  await rig.finished();
  expect(faultsSaid(rig)).toContain('voltage-collapsed');
  expect([copter.strikes, copter.crashed, copter.airborne]).toEqual([[], false, false]);
});

test("a drone that is paused on another's way home does not keep the holds from following the wind", async () => {
  const rig = await start({ line: eastward(200), drones: [0, 6, 12].map((x) => ({ pad: [x, -500] })) });
  const { stations, sorties } = await rig.cover();
  const [paused, ...holding] = stations.map(({ sysid }) => rig.swarm.copter(sysid));
  const way = sorties.find(({ sysid }) => sysid === holding[0].sysid).homebound[0].map(local);
  const next = way.findIndex(({ y }) => y < -250);
  const toward = (axis) => ((way[next - 1][axis] + way[next][axis]) / 2 - local(paused.position)[axis]) / 60;
  paused.pilotFly({ x: toward('x'), y: toward('y'), z: toward('z') });
  await rig.clock.advance(60_000);
  paused.pilotFly({ x: 0, y: 0, z: 0 });
  await rig.clock.advance(5000);
  rig.station.resume(paused.sysid);
  rig.station.pause(paused.sysid);
  rig.swarm.setWind({ fromDeg: 180, speedMps: 6.5 });
  await rig.clock.advance(120_000);
  expect(new Set(rig.said('retimed').map(({ sysid }) => sysid))).toEqual(new Set(holding.map(({ sysid }) => sysid)));
  await rig.stopStation();
  await rig.until(() => holding.every(({ airborne }) => !airborne), 30);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
});
