import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { hover, land, loiter, takeoff, waypoint } from '../probe.js';
import { expectNear, launch, metresFrom, record, scenario, speedOf } from './scenario.js';

const least = (track, measure) => Math.min(...track.map(measure));
const most = (track, measure) => Math.max(...track.map(measure));

export const FLIGHT = [
  scenario('flies a whole mission with the station silent, then disarms and stays in AUTO', async (rig) => {
    const { probe, copter, until, nowS } = rig;
    const out = [takeoff(25), waypoint(0, 20, 25), waypoint(150, 20, 25), waypoint(150, 0, 30)];
    const item = await launch(rig, [...out, loiter(150, 0, 30, 20), waypoint(0, 0, 20), land(0, 0)]);
    const [startS, startMah] = [nowS(), copter.chargeMah];
    const outS = await until(() => item() === 5, 120);
    const outMah = startMah - copter.chargeMah;
    const holdS = await until(() => item() === 6, 30);
    const homeS = await until(() => item() === 7, 60);
    const landS = await until(() => !copter.armed, 90);

    expect(copter).toMatchObject({ mode: 'AUTO', airborne: false, launchCount: 1 });
    expect(metresFrom(copter, 0, 0, 0)).toBeLessThan(1);
    const reached = probe.heard(common.MissionItemReached).map(({ seq }) => seq);
    expect(reached.filter((seq) => seq !== 1)).toEqual([2, 3, 4, 5, 6]);
    return { outS, outMah, holdS, homeS, landS, totalS: nowS() - startS, totalMah: startMah - copter.chargeMah };
  }),

  scenario('climbs, cruises, hovers and descends at the measured speeds and currents', async (rig) => {
    const { probe, copter, until, wait } = rig;
    const currentA = async () => (await probe.request(common.SysStatus)).currentBattery / 100;
    const track = record(rig);
    await launch(rig, [takeoff(40), waypoint(300, 0, 40, 15), land(300, 0)]);

    await until(() => copter.position.z > 20, 30);
    expectNear(copter.velocity.z, 2.5, 0.15);
    expectNear(await currentA(), 30.5, 0.6);
    await until(() => copter.position.x > 170, 60);
    expectNear(speedOf(copter), 10, 0.4);
    expectNear(await currentA(), 30.3, 0.6);
    await until(() => copter.position.x > 299, 30);
    await wait(10);
    expectNear(await currentA(), 28.1, 0.6);
    await until(() => copter.position.z < 25, 40);
    expectNear(copter.velocity.z, -1.5, 0.1);
    expectNear(await currentA(), 26.9, 0.6);
    await until(() => copter.position.z < 8, 30);
    expectNear(copter.velocity.z, -0.5, 0.1);

    const passing = (mps) => track.find((sample) => speedOf(sample) > mps);
    const [slow, fast] = [passing(3), passing(7)];
    const accelerationMps2 = (speedOf(fast) ** 2 - speedOf(slow) ** 2) / (2 * (fast.position.x - slow.position.x));
    expectNear(accelerationMps2, 2.2, 0.4);
    const overshootM = most(track, ({ position }) => position.x) - 300;
    expect(overshootM).toBeGreaterThan(0);
    expect(overshootM).toBeLessThan(1);
    return { overshootM };
  }),

  scenario('rounds a waypoint that has no delay, stops at one that has, and never reaches a hover', async (rig) => {
    const { probe, copter, until, wait } = rig;
    const track = record(rig);
    await launch(rig, [takeoff(10), waypoint(60, 0, 10, 0), waypoint(60, 60, 10, 1), hover(120, 60, 10)]);
    const flightS = await until(() => copter.position.x > 119, 90);
    await wait(10);

    const near = (x, y) => track.filter((sample) => metresFrom(sample, x, y, 10) < 10);
    const cornerMps = least(near(60, 0), speedOf);
    expect(cornerMps).toBeGreaterThan(1.5);
    expect(least(near(60, 60), speedOf)).toBeLessThan(0.5);
    expect(probe.latest(common.MissionItemReached).seq).toBe(3);
    return { flightS, cornerMps, cornerCutM: least(track, (sample) => metresFrom(sample, 60, 0, 10)) };
  }),

  scenario('descends in LOITER with the throttle stick down', async (rig) => {
    const { probe, copter, until } = rig;
    await launch(rig, [takeoff(30), hover(0, 0, 30)]);
    await until(() => copter.position.z > 29, 40);
    await probe.setMode('LOITER');
    await until(() => copter.position.z < 18, 15);
    expectNear(copter.velocity.z, -2.5, 0.2);
  }),

  scenario('holds its height in LOITER for a pilot who centres the stick', async (rig) => {
    const { copter, until, wait } = rig;
    await launch(rig, [takeoff(15), hover(0, 0, 15)]);
    await until(() => copter.position.z > 14.5, 40);
    copter.pilotSwitch('LOITER');
    await wait(15);
    expect(copter.mode).toBe('LOITER');
    expectNear(copter.position.z, 15, 1.5);
  }),

  ...[
    [8, 15],
    [25, 25],
  ].map(([fromM, returnM]) =>
    scenario(`returns straight home at ${returnM} m on an RTL from ${fromM} m`, async (rig) => {
      const { probe, copter, until, wait } = rig;
      await launch(rig, [takeoff(fromM), waypoint(0, 50, fromM), hover(50, 50, fromM)]);
      await until(() => copter.position.x > 49, 90);
      await wait(5);
      const track = record(rig);
      await probe.setMode('RTL');
      const returnS = await until(() => !copter.armed, 120);

      const midway = track.find(({ position }) => position.x < 25).position;
      expectNear(midway.y, midway.x, 1);
      expectNear(midway.z, returnM, 0.5);
      expect(metresFrom(copter, 0, 0, 0)).toBeLessThan(1);
      return { returnS };
    }),
  ),

  scenario(
    'keeps to its route in a wind, and pays for it',
    async (rig) => {
      const { copter, until } = rig;
      const item = await launch(rig, [takeoff(20), waypoint(200, 0, 20), waypoint(200, 100, 20), hover(0, 0, 20)]);
      const track = record(rig);
      await until(() => item() === 2, 40);
      const startMah = copter.chargeMah;
      const upwindS = await until(() => item() === 3, 90);
      const upwindMah = startMah - copter.chargeMah;
      const acrossS = await until(() => item() === 4, 60);
      const across = track.filter(({ position }) => position.y > 5);
      const driftM = most(across, ({ position }) => Math.abs(position.x - 200));
      expect(driftM).toBeLessThan(2);
      return { upwindS, upwindMah, acrossS, driftM };
    },
    { wind: { speedMps: 5, fromDeg: 90 } },
  ),
];
