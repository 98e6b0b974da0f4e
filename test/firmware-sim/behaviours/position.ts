import { expect } from 'vitest';
import { ardupilotmega, common } from '../../../src/mavlink/codec.js';
import { enters, expectNear, hears, hoverAt, isCritical, metresFrom, reaches, RESULT, scenario } from './scenario.js';

const ABSOLUTE_POSITION = 16;
const SET_HOME = 179;
const FIX_3D = 3;

const hasPosition = async ({ probe }) =>
  ((await probe.request(ardupilotmega.EkfStatusReport)).flags & ABSOLUTE_POSITION) !== 0;

export const POSITION = [
  scenario(
    'lands some seconds after it loses its fix, drifting with the wind',
    async (rig) => {
      const { probe, copter, until } = rig;
      await hoverAt(rig, 0, 12);
      copter.setGpsFix(false);
      const landS = await enters(rig, 'LAND', 20);
      expect([await hasPosition(rig), await isCritical(rig)]).toEqual([false, true]);
      expect(await probe.setMode('GUIDED')).toBe(RESULT.failed);
      const downS = await until(() => !copter.airborne, 60);
      expect(copter.position.x).toBeGreaterThan(20);
      return { landS, downS };
    },
    { wind: { speedMps: 3, fromDeg: 270 } },
  ),

  ...[
    [0, 'AUTO'],
    [2, 'ALT_HOLD'],
    [6, 'LAND'],
  ].map(([FS_EKF_ACTION, mode]) =>
    scenario(
      `is left in ${mode} without a position, with FS_EKF_ACTION ${FS_EKF_ACTION}`,
      async (rig) => {
        await hoverAt(rig, 0, 15);
        rig.copter.setGpsFix(false);
        await rig.wait(5);
        await hears(rig, 'EKF Failsafe');
        await rig.wait(1);
        expect([rig.copter.mode, await isCritical(rig)]).toEqual([mode, true]);
      },
      { params: { FS_EKF_ACTION } },
    ),
  ),

  scenario(
    'flies on with its second receiver, while GPS_RAW_INT has no fix',
    async (rig) => {
      const { probe, copter, wait } = rig;
      await hoverAt(rig, 10, 10);
      copter.setFirstGpsFix(false);
      await wait(20);
      expect((await probe.request(common.GpsRawInt)).fixType).toBeLessThan(FIX_3D);
      expect((await probe.request(common.Gps2Raw)).fixType).toBeGreaterThanOrEqual(FIX_3D);
      expect([copter.mode, await hasPosition(rig), await isCritical(rig)]).toEqual(['AUTO', true, false]);
      expect(metresFrom(copter, 10, 0, 10)).toBeLessThan(1);
    },
    { secondGps: true },
  ),

  scenario('minds GPS_HDOP_GOOD when it arms, but not in the air', async (rig) => {
    const { probe, copter, wait } = rig;
    copter.setParam('GPS_HDOP_GOOD', 100);
    await wait(2);
    await probe.setMode('GUIDED');
    expect(await probe.arm()).toBe(RESULT.failed);
    await hears(rig, 'High GPS HDOP');
    copter.setParam('GPS_HDOP_GOOD', 140);
    await wait(2);
    await hoverAt(rig, 0, 10);
    copter.setParam('GPS_HDOP_GOOD', 100);
    await wait(2);
    expect(await probe.setMode('GUIDED')).toBe(RESULT.accepted);
    probe.goTo(10, 0, 10);
    await reaches(rig, 10, 0, 10);
  }),

  scenario('keeps a home that a station has set, so that arming does not zero its height', async ({ probe }) => {
    const { altitude } = await probe.request(common.HomePosition);
    expect(await probe.commandAt(SET_HOME, 0, 0, altitude / 1000 - 7, { frame: 0 })).toBe(RESULT.accepted);
    await probe.setMode('GUIDED');
    expect(await probe.arm()).toBe(RESULT.accepted);
    expectNear((await probe.request(common.GlobalPositionInt)).relativeAlt / 1000, 7, 0.5);
  }),
];
