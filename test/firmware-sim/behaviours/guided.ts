import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { ground, hover, land, loiter, takeoff, waypoint } from '../probe.js';
import {
  enters,
  expectNear,
  heardAtS,
  hoverAt,
  launch,
  metresFrom,
  passedAtS,
  reaches,
  record,
  RESULT,
  scenario,
} from './scenario.js';

const REPOSITION = 192;
const CHANGE_MODE = { param2: 1 };

async function stepAside(rig, x, y, z) {
  await rig.probe.setMode('GUIDED');
  rig.probe.goTo(x, y, z);
  await reaches(rig, x, y, z);
  await rig.wait(4);
}

export const GUIDED = [
  scenario('leaves a hover for a target that is sent in one burst with GUIDED', async (rig) => {
    const { probe, copter, wait } = rig;
    await hoverAt(rig, 10, 20);
    const figures = {};
    for (const [name, y, z] of [
      ['up', 0, 30],
      ['down', 0, 10],
      ['aside', 10, 20],
    ]) {
      const track = record(rig);
      const accepted = probe.setMode('GUIDED');
      probe.goTo(10, y, z);
      const startS = await heardAtS(rig);
      expect(await accepted).toBe(RESULT.accepted);
      await wait(13);
      expect(metresFrom(copter, 10, y, z)).toBeLessThan(1);
      const awayM = (sample) => metresFrom(sample, 10, 0, 20);
      for (const metres of [3, 5, 8]) figures[`${name}${metres}MetresS`] = passedAtS(track, awayM, metres) - startS;
      await probe.setMode('AUTO');
      await reaches(rig, 10, 0, 20);
      await wait(4);
    }
    return figures;
  }),

  scenario('ignores a target outside GUIDED, and does not keep it for later', async (rig) => {
    await hoverAt(rig, 10, 10);
    rig.probe.goTo(10, 20, 15);
    await rig.wait(4);
    await rig.probe.setMode('GUIDED');
    await rig.wait(4);
    expect(metresFrom(rig.copter, 10, 0, 10)).toBeLessThan(1);
  }),

  scenario('swings wide when its target changes at cruising speed', async (rig) => {
    const { probe, copter, until } = rig;
    await hoverAt(rig, 0, 10);
    await probe.setMode('GUIDED');
    probe.goTo(300, 0, 10);
    const outS = await until(() => copter.position.x > 100, 30);
    const track = record(rig);
    probe.goTo(100, 60, 10);
    const told = await probe.request(common.GlobalPositionInt);
    const turnS = await reaches(rig, 100, 60, 10);
    const wideM =
      Math.max(...track.map(({ position }) => position.x)) - ground.toLocal(told.lat / 1e7, told.lon / 1e7).x;
    expect(wideM).toBeGreaterThan(15);
    return { outS, turnS, wideM };
  }),

  scenario(
    'makes little way to a target against the wind, and still stops there',
    async (rig) => {
      const { probe, copter, wait } = rig;
      await hoverAt(rig, 0, 10);
      await probe.setMode('GUIDED');
      probe.goTo(100, 0, 10);
      const track = record(rig);
      await wait(15);
      const groundMps = copter.velocity.x;
      expect(groundMps).toBeLessThan(5);
      await wait(30);
      expect(metresFrom(copter, 100, 0, 10)).toBeLessThan(1);
      return { groundMps, pastM: Math.max(...track.map(({ position }) => position.x)) - 100 };
    },
    { wind: { speedMps: 6, fromDeg: 90 } },
  ),

  scenario('refuses DO_REPOSITION outside GUIDED, but with its flag lets it cancel a failsafe', async (rig) => {
    const { probe, copter } = rig;
    await hoverAt(rig, 30, 15);
    copter.setRcLink(false);
    await enters(rig, 'RTL');
    expect(await probe.commandAt(REPOSITION, 30, 10, 15)).toBe(RESULT.denied);
    expect(copter.mode).toBe('RTL');
    expect(await probe.commandAt(REPOSITION, 30, 10, 15, CHANGE_MODE)).toBe(RESULT.accepted);
    await reaches(rig, 30, 10, 15);
    expect(copter).toMatchObject({ mode: 'GUIDED', cancelledFailsafes: 1 });
    expect(await probe.commandAt(REPOSITION, 30, 20, 15)).toBe(RESULT.accepted);
    await reaches(rig, 30, 20, 15);
  }),

  scenario('resumes each kind of item from wherever GUIDED left it', async (rig) => {
    const { probe, copter, until, wait } = rig;
    const item = await launch(rig, [takeoff(20), waypoint(60, 0, 20), loiter(60, 0, 20, 15), land(60, 0)]);
    const resumeUntil = async (isDone) => {
      await probe.setMode('AUTO');
      return until(isDone, 60);
    };
    await until(() => copter.position.z > 5, 30);
    await stepAside(rig, 0, 10, 10);
    const takeoffS = await resumeUntil(() => item() === 2);
    expect(metresFrom(copter, 0, 10, 20)).toBeLessThan(1.5);

    await stepAside(rig, 20, 20, 20);
    await resumeUntil(() => copter.position.x > 40);
    expectNear(copter.position.y, 10, 1.5);

    await until(() => item() === 3, 30);
    await wait(8);
    await stepAside(rig, 60, 8, 26);
    const loiterS = await resumeUntil(() => item() === 4);
    expect(loiterS).toBeGreaterThan(20);

    await until(() => copter.position.z < 14, 30);
    await stepAside(rig, 60, 10, 17);
    const overPadS = await resumeUntil(() => copter.position.z < 16);
    expectNear(copter.position.y, 0, 1);
    return { takeoffS, loiterS, overPadS };
  }),

  scenario('refuses a station the modes in FLTMODE_GCSBLOCK', async (rig) => {
    const { probe, copter } = rig;
    await launch(rig, [takeoff(10), hover(0, 0, 10)]);
    copter.setParam('FLTMODE_GCSBLOCK', 1 << 4);
    await reaches(rig, 0, 0, 10);
    expect(await probe.setMode('GUIDED')).toBe(RESULT.failed);
    expect(await probe.setMode('RTL')).toBe(RESULT.accepted);
  }),
];
