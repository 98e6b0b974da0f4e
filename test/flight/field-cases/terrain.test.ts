// What the station decides in flight, on hills. Heights are judged over the simulator's own ground.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeGroundFile } from '../../../firmware-sim/ground-file.js';
import { eastward, embedded } from '../rig.js';
import { closing, endOf, expectNoFailsafeCancelled } from '../support.js';
import { distanceM, elevationsOf, fromPadM, local, place } from '../truth.js';

const start = closing(embedded);
const FILE = { halfM: 600 };
const PROPOSE = { flight: { authority: 'propose' } };

/** The line runs east along y = 0, and the pads stand at y = −200. */
const GROUNDS = {
  'on a slope': (x, y) => 600 + 0.3 * x + 0.2 * y,
  'over a ridge': (_, y) => 584 + 45 * Math.exp(-(((y + 100) / 45) ** 2)),
  'below the pads': (_, y) => 10 - 60 / (1 + Math.exp(-(y + 100) / 28)),
};
const RIDGE = GROUNDS['over a ridge'];

const onHills = (ground, count, lengthM, more = {}, copter = {}) =>
  start({
    ground,
    terrainFile: FILE,
    line: eastward(lengthM),
    drones: Array.from({ length: count }, (_, index) => ({ pad: [index * 16, -200], copter })),
    ...more,
  });

/** The station's terrain is `errorM` higher than the truth, everywhere but round the pads. */
function misjudged(ground, errorM) {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-terrain-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const told = (x, y) => ground(x, y) + errorM * Math.min(1, Math.max(0, (y + 180) / 30));
  const path = writeGroundFile(join(folder, 'out.tif'), place([0, 0]), elevationsOf(told), FILE);
  return { terrainFile: false, settings: { terrain: [path] } };
}

function expectSafelyHome(rig, withinM = 2, leastHeightM = 10) {
  const { copters } = rig.swarm;
  expect(copters.filter((copter) => copter.armed || fromPadM(copter) > withinM).map(({ sysid }) => sysid)).toEqual([]);
  expect(copters.flatMap(({ strikes }) => strikes)).toEqual([]);
  expect(Math.min(...copters.map((copter) => copter.leastHeightM))).toBeGreaterThan(leastHeightM);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(rig.said('error')).toEqual([]);
}

const faultsSaid = (rig) => rig.events.flatMap(({ data }) => data?.fault ?? []);

describe.each(Object.keys(GROUNDS).flatMap((name) => [0, 2].map((wanderM) => [name, wanderM])))(
  '%s, with %i m of wander',
  (name, wanderM) => {
    const copter = wanderM > 0 ? { gps: { wanderM }, heightDrift: { metres: 1 } } : {};
    const withinM = wanderM > 0 ? 5 + 3 * wanderM : 2;

    test('a pause, a restart, a heal, a relief and a recall keep over the ground', async () => {
      const rig = await onHills(GROUNDS[name], 5, 120, {}, copter);
      const plan = await rig.dispatch();
      const [first, second] = plan.stations.map(({ sysid }) => rig.swarm.copter(sysid));
      await rig.until(
        () => local(first.position).y > -140 && rig.swarm.copters.every((it) => !it.armed || it.heightM > 15),
      );
      rig.station.pause();
      await rig.clock.advance(20_000);
      expect(Math.hypot(first.velocity.x, first.velocity.y)).toBeLessThan(1);
      await rig.stopStation();
      rig.startStation();
      await rig.clock.advance(6000);
      for (const { id } of rig.station.snapshot().proposals) rig.station.decide(id, true);
      rig.station.resume();
      await rig.next('covered');
      expect(rig.darkM()).toBe(0);

      rig.station.recall(first.sysid);
      await rig.next('healing');
      await rig.next('covered');
      second.setCharge(0.55);
      await rig.next('landed', { sysid: second.sysid });
      expect(rig.said('relief').map(({ message }) => message)).toContainEqual(expect.stringMatching(/been relieved/));
      expect(rig.darkM()).toBe(0);
      const { ends } = await rig.recall();
      expect(new Set(ends.map(({ end }) => end))).toEqual(new Set(['home']));
      expectSafelyHome(rig, withinM);
      expect([...faultsSaid(rig), ...rig.said('dropped-out'), ...rig.said('giving-way')]).toEqual([]);
    });

    test('a drone gives way to a pilot without nearing the ground', async () => {
      const rig = await onHills(GROUNDS[name], 2, 120, { settings: PROPOSE }, copter);
      const [near, far] = (await rig.cover()).stations.map(({ sysid }) => rig.swarm.copter(sysid));
      const toward = (axis) => (near.position[axis] - far.position[axis]) / 20;
      far.pilotFly({ x: toward('x'), y: toward('y'), z: toward('z') });
      await rig.next('giving-way', { sysid: near.sysid, minutes: 1 });
      await rig.clock.advance(20_000);
      rig.station.recall(far.sysid);
      await rig.shown(near.sysid, ({ state }) => state === 'on-station', 3);
      await rig.recall();
      expectSafelyHome(rig, withinM, 12);
    });
  },
);

async function beyondTheRidge(more = {}, copterOptions = {}) {
  const rig = await onHills(RIDGE, 1, 60, more, copterOptions);
  await rig.cover();
  return { rig, copter: rig.swarm.copter(1) };
}
const modesOf = ({ modeChanges }) => modeChanges.map(({ to }) => to);
const hangs = (task) => (task === 'plan' ? 0 : Infinity);

test('the journal holds the terrain once, and resumes without its file', async () => {
  const site = misjudged(RIDGE, 0);
  const { rig } = await beyondTheRidge(site);
  await rig.stopStation();
  expect(readFileSync(rig.said('dispatched')[0].data.journal, 'utf8').match(/"counts"/g)).toHaveLength(1);
  rmSync(site.settings.terrain[0]);
  rig.scene.settings = {};
  rig.startStation();
  await rig.clock.advance(6000);
  await rig.recall();
  expectSafelyHome(rig);
});

describe('an RTL that would hit the ridge', () => {
  test("is a recall where it is the operator's order", async () => {
    const { rig, copter } = await beyondTheRidge();
    const [result] = rig.station.returnToLaunch();
    expect(result).toMatchObject({ outcome: 'done', message: expect.stringMatching(/would hit the ground.*recalled/) });
    await rig.finished();
    expect(modesOf(copter)).not.toContain('RTL');
    expectSafelyHome(rig);
  });

  test('is not sent to a drone that is not heard', async () => {
    const { rig, copter } = await beyondTheRidge();
    rig.swarm.radio.set({ downlink: { blackout: true } });
    await rig.clock.advance(6000);
    expect(rig.station.returnToLaunch()).toMatchObject([{ outcome: 'not-heard' }]);
    await rig.clock.advance(10_000);
    rig.swarm.radio.set({});
    await rig.finished();
    expect(modesOf(copter)).not.toContain('RTL');
    expectSafelyHome(rig);
  });

  test("is said at once where it is a failsafe's, and the advice saves the drone", async () => {
    const { rig, copter } = await beyondTheRidge();
    copter.setRcLink(false);
    await rig.until(() => copter.mode === 'RTL', 1);
    await rig.clock.advance(1500);
    expect(rig.alerts(1).at(-1).message).toMatch(/would hit the ground.*Order recall 1/);
    expect(copter.mode).toBe('RTL');
    expectNoFailsafeCancelled(rig);
    rig.station.recall(1);
    await rig.finished();
    expectSafelyHome(rig, 2, 5);
  });

  test('is flown from a height that clears it, where no route can be planned', async () => {
    const { rig, copter } = await beyondTheRidge({ planningMs: hangs });
    copter.pilotFly({ x: 1, y: 0, z: 0 });
    await rig.clock.advance(5000);
    rig.station.recall(1);
    await rig.finished();
    expect(modesOf(copter)).toContain('RTL');
    expectSafelyHome(rig);
  });

  test('is still ordered from the near side', async () => {
    const rig = await onHills(RIDGE, 1, 60);
    await rig.dispatch();
    const copter = rig.swarm.copter(1);
    await rig.until(() => local(copter.position).y > -150);
    rig.station.returnToLaunch();
    await rig.finished();
    expect(modesOf(copter)).toContain('RTL');
    expectSafelyHome(rig);
  });
});

test('a paused drone that is blown behind a crag does not rejoin its route through it', async () => {
  const crag = (x, y) => 584 + 50 * Math.exp(-((x - 70) ** 2 + (y + 140) ** 2) / 25 ** 2);
  const rig = await onHills(crag, 1, 60);
  const copter = rig.swarm.copter(1);
  await rig.dispatch();
  await rig.until(() => local(copter.position).y > -195 && copter.heightM > 18);
  rig.station.pause();
  await rig.clock.advance(10_000);
  copter.push({ x: 115 - local(copter.position).x });
  await rig.clock.advance(50_000);
  rig.station.resume();
  await rig.until(() => copter.mode === 'AUTO', 2);
  expect(rig.said('verified')).toHaveLength(2);
});

test.each([
  [
    'a downdraught',
    {},
    (copter, { clock }) =>
      [...Array(12).keys()].forEach((step) =>
        clock.schedule(() => copter.mode === 'AUTO' && copter.push({ z: -1 - step }), 1000 * step),
      ),
  ],
  ['its barometer', { heightDrift: { metres: 14, overS: 300 } }, () => {}],
])('a drone that %s takes near the ground climbs, and comes home higher', async (_, options, befall) => {
  const { rig, copter } = await beyondTheRidge({}, options);
  befall(copter, rig);
  await rig.fault(1, 'too-low', 6);
  copter.push({});
  await rig.next('returning');
  let overRidgeM = Infinity;
  await rig.until(() => {
    if (Math.abs(local(copter.position).y + 100) < 40) overRidgeM = Math.min(overRidgeM, copter.heightM);
    return local(copter.position).y < -160;
  });
  expect(overRidgeM).toBeGreaterThan(15);
  expect(endOf(await rig.finished(), copter).end).toBe('home');
  expectSafelyHome(rig, 2, 5);
});

describe.each([-6, 6])('on a hillside that the terrain puts %i m out', (errorM) => {
  const ended = async (ground, befall) => {
    const rig = await onHills(ground, 1, 60, misjudged(ground, errorM));
    await rig.cover();
    const copter = rig.swarm.copter(1);
    befall(copter, rig);
    await rig.next('landed');
    expect(copter.airborne).toBe(false);
    return { rig, copter, end: rig.said('landed')[0].data.end };
  };

  test('a fall is a crash', async () => {
    expect((await ended(GROUNDS['on a slope'], (copter) => copter.stopMotors())).end).toBe('crashed');
  });

  test('flying into the hill is a crash', async () => {
    const { copter, end } = await ended(RIDGE, (it) => it.setRcLink(false));
    expect([copter.strikes.length, end]).toEqual([1, 'crashed']);
  });

  test('a slow landing far below the pad is a landing, and raises no alarm on its way', async () => {
    const { rig, end } = await ended(GROUNDS['below the pads'], (_, { station }) => station.landHere());
    expect([end, faultsSaid(rig)]).toEqual(['elsewhere', []]);
  });
});

describe('a drone that must land', () => {
  test('leaves a steep bank for the flat ground beside it', async () => {
    const bank = (_, y) => 584 + 0.6 * Math.min(20, Math.max(-20, y));
    const rig = await onHills(bank, 1, 60);
    await rig.cover();
    const copter = rig.swarm.copter(1);
    copter.setCharge(0.11);
    await rig.until(() => !copter.airborne);
    expect(Math.abs(local(copter.position).y)).toBeGreaterThan(20);
    expect(copter.crashed).toBe(false);
  });

  test('does not come down through a zone that it was above', async () => {
    const ring = [
      [-20, -30],
      [90, -30],
      [90, 30],
      [-20, 30],
      [-20, -30],
    ]
      .map(place)
      .map(({ lat, lon }) => [lon, lat]);
    const geometry = { type: 'Polygon', coordinates: [ring] };
    const noFly = [
      {
        type: 'FeatureCollection',
        features: [{ type: 'Feature', properties: { name: 'yard', ceiling: '8 m' }, geometry }],
      },
    ];
    const rig = await onHills(GROUNDS['below the pads'], 1, 60, { settings: { noFly } });
    await rig.cover();
    const copter = rig.swarm.copter(1);
    expect(Math.abs(local(copter.position).y)).toBeLessThan(30);
    copter.setCharge(0.11);
    await rig.until(() => !copter.airborne);
    expect(Math.abs(local(copter.position).y)).toBeGreaterThan(30);
  });
});

test('a stranger that took off from a hilltop is traffic at its true height', async () => {
  const rig = await onHills(RIDGE, 1, 60, { strangers: [{ pad: [30, -100] }], settings: PROPOSE });
  await rig.cover();
  const [ours, stranger] = rig.swarm.copters;
  stranger.pilotTakeOff(12);
  await rig.until(() => stranger.heightM > 10);
  stranger.pilotFly({ x: 0, y: 4, z: 0 });
  await rig.until(() => local(stranger.position).y > -50);
  const toward = (axis) => (ours.position[axis] - stranger.position[axis]) / 25;
  stranger.pilotFly({ x: toward('x'), y: toward('y'), z: toward('z') });
  await rig.next('giving-way', { minutes: 1 });
  await rig.clock.advance(12_000);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
});

test('a drone whose pad on a slope is taken lands beside it, with its heights still above where it took off', async () => {
  const rig = await onHills(GROUNDS['on a slope'], 2, 120);
  await rig.cover();
  const [squatter, owner] = rig.swarm.copters;
  rig.station.recall(1);
  await rig.until(() => fromPadM(squatter) < 1 && squatter.heightM < 14);
  squatter.pilotSwitch('LOITER');
  squatter.push({ x: 16 });
  await rig.clock.advance(15_000);
  squatter.pilotSwitch('LAND');
  await rig.next('landed', { sysid: 1 });
  expect(endOf(await rig.recall(), owner).end).toBe('home');
  expect(distanceM(owner.position, squatter.position)).toBeGreaterThan(1.8);
  expect([owner.crashed, owner.strikes]).toEqual([false, []]);
});
