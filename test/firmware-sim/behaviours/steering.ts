import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { ground, hover, land, loiter, takeoff, waypoint } from '../probe.js';
import { expectNear, launch, metresFrom, record, RESULT, scenario } from './scenario.js';

const PAUSE_CONTINUE = 193;
const HOLD_THEN_HOME = [takeoff(10), loiter(30, 0, 10, 20), waypoint(0, 0, 10), land(0, 0)];
const NEW_ROUTE = [waypoint(30, 40, 10), waypoint(-30, 40, 10), hover(-30, 0, 10)];

const HOLDS = {
  BRAKE: [(probe) => probe.setMode('BRAKE'), (probe) => probe.setMode('AUTO')],
  GUIDED: [(probe) => probe.setMode('GUIDED'), (probe) => probe.setMode('AUTO')],
  DO_PAUSE_CONTINUE: [(probe) => probe.command(PAUSE_CONTINUE, 0), (probe) => probe.command(PAUSE_CONTINUE, 1)],
};

/** Leaves it some 8 s into the 20 s hold. */
async function holding(rig) {
  const item = await launch(rig, HOLD_THEN_HOME);
  await rig.until(() => rig.copter.position.x > 29, 60);
  await rig.wait(9);
  return item;
}

export const STEERING = [
  ...Object.entries(HOLDS).map(([name, [hold, resume]]) =>
    scenario(`stops from cruise on ${name}, stays put, and resumes the same item`, async (rig) => {
      const { probe, copter, until, wait } = rig;
      const item = await launch(rig, [takeoff(10), waypoint(220, 0, 10), hover(220, 30, 10)]);
      await until(() => copter.position.x > 100, 60);
      const track = record(rig);
      // Asked for in the same breath, so that the link's delay does not count as stopping distance.
      const [result, told] = await Promise.all([hold(probe), probe.request(common.GlobalPositionInt)]);
      expect(result).toBe(RESULT.accepted);
      await wait(12);
      const { x } = copter.position;
      await wait(8);
      expect(metresFrom(copter, x, 0, 10)).toBeLessThan(1);
      const stoppingM =
        Math.max(...track.map(({ position }) => position.x)) - ground.toLocal(told.lat / 1e7, told.lon / 1e7).x;

      expect(await resume(probe)).toBe(RESULT.accepted);
      expect((await probe.current()).seq).toBe(2);
      const resumedS = await until(() => item() === 3, 60);
      expect(metresFrom(copter, 220, 0, 10)).toBeLessThan(1.5);
      return { stoppingM, resumedS };
    }),
  ),

  ...['RTL', 'LAND'].map((mode) =>
    scenario(`runs on for over 20 m from cruise on ${mode}`, async (rig) => {
      const { probe, copter, until, wait } = rig;
      await launch(rig, [takeoff(25), hover(300, 0, 25)]);
      await until(() => copter.position.x > 100, 60);
      const track = record(rig);
      const [, told] = await Promise.all([probe.setMode(mode), probe.request(common.GlobalPositionInt)]);
      await wait(8);
      const startX = ground.toLocal(told.lat / 1e7, told.lon / 1e7).x;
      const stoppingM = Math.max(...track.map(({ position }) => position.x)) - startX;
      expect(stoppingM).toBeGreaterThan(20);
      // A landing does not wait for the stop.
      const sunkM = 25 - track.find(({ atS }) => atS > told.timeBootMs / 1000 + 3).position.z;
      expectNear(sunkM, mode === 'LAND' ? 3.5 : 0, 1);
      return { stoppingM, sunkM };
    }),
  ),

  scenario('stops a take-off on BRAKE, and finishes it in AUTO', async (rig) => {
    const { probe, copter, until, wait } = rig;
    const item = await launch(rig, [takeoff(30), hover(30, 0, 30)]);
    await until(() => copter.position.z > 10, 30);
    await probe.setMode('BRAKE');
    await wait(8);
    expectNear(copter.velocity.z, 0, 0.1);
    const leftM = 30 - copter.position.z;
    expect(leftM).toBeGreaterThan(14);
    await probe.setMode('AUTO');
    const beyondClimbS = (await until(() => item() === 2, 30)) - leftM / 2.5;
    expectNear(copter.position.z, 30, 1);
    return { beyondClimbS };
  }),

  scenario('stops a landing on BRAKE, and finishes it in AUTO', async (rig) => {
    const { probe, copter, until, wait } = rig;
    const item = await launch(rig, [takeoff(12), waypoint(10, 0, 12), land(10, 0)]);
    await until(() => item() === 3 && copter.position.z < 8, 60);
    await probe.setMode('BRAKE');
    await wait(8);
    expectNear(copter.position.z, 7.5, 1);
    await probe.setMode('AUTO');
    const landS = await until(() => !copter.armed, 40);
    expect(metresFrom(copter, 10, 0, 0)).toBeLessThan(1);
    return { landS };
  }),

  scenario('cuts a timed hold short when the next item is made current', async (rig) => {
    const item = await holding(rig);
    expect(await rig.probe.setCurrent(3)).toBe(RESULT.accepted);
    const leavesS = await rig.until(() => rig.copter.position.x < 28, 5);
    return { leavesS, homeS: await rig.until(() => item() === 4, 30) };
  }),

  scenario('starts a timed hold afresh when it is made current again', async (rig) => {
    const item = await holding(rig);
    const track = record(rig);
    expect(await rig.probe.setCurrent(2)).toBe(RESULT.accepted);
    const holdS = await rig.until(() => item() === 3, 30);
    expectNear(holdS, 20.5, 1.5);
    expect(track.every((sample) => metresFrom(sample, 30, 0, 10) < 1)).toBe(true);
    return { holdS };
  }),

  scenario('starts a timed hold afresh after BRAKE and AUTO', async (rig) => {
    const item = await holding(rig);
    await rig.probe.setMode('BRAKE');
    await rig.wait(20);
    await rig.probe.setMode('AUTO');
    const holdS = await rig.until(() => item() === 3, 30);
    expectNear(holdS, 21.5, 2.5);
    return { holdS };
  }),

  scenario('stays in BRAKE when another item is made current, and flies that one in AUTO', async (rig) => {
    const { probe, copter, wait, until } = rig;
    const item = await holding(rig);
    await probe.setMode('BRAKE');
    expect(await probe.setCurrent(3)).toBe(RESULT.accepted);
    await wait(5);
    expect(item()).toBe(3);
    expect(metresFrom(copter, 30, 0, 10)).toBeLessThan(1);
    await probe.setMode('AUTO');
    return { homeS: await until(() => item() === 4, 30) };
  }),

  scenario('heads for the new item of the same number in the middle of an upload in AUTO', async (rig) => {
    const { probe, copter, wait } = rig;
    await holding(rig);
    await probe.upload(NEW_ROUTE, 3);
    await wait(6);
    const { x, y } = copter.position;
    expect(y).toBeGreaterThan(4);
    expectNear((30 - x) / y, 60 / 40, 0.2);
  }),

  scenario('is re-tasked safely by GUIDED, upload, a new current item and AUTO', async (rig) => {
    const { probe, copter, wait, until } = rig;
    const item = await holding(rig);
    await probe.setMode('GUIDED');
    await probe.upload(NEW_ROUTE);
    expect(await probe.setCurrent(1)).toBe(RESULT.accepted);
    await wait(15);
    expect(metresFrom(copter, 30, 0, 10)).toBeLessThan(1);

    const startMah = copter.chargeMah;
    await probe.setMode('AUTO');
    const firstLegS = await until(() => item() === 2, 30);
    expect(metresFrom(copter, 30, 40, 10)).toBeLessThan(1.5);
    const restS = await until(() => metresFrom(copter, -30, 0, 10) < 1, 60);
    return { firstLegS, restS, routeMah: startMah - copter.chargeMah };
  }),
];
