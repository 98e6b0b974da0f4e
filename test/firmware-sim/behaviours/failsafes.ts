import { expect } from 'vitest';
import { common, minimal } from '../../../src/mavlink/codec.js';
import { MODE_NUMBERS } from '../../../firmware-sim/modes.js';
import { createProbe, hover, land, takeoff, waypoint } from '../probe.js';
import {
  beat,
  enters,
  expectNear,
  heardAtS,
  hears,
  hoverAt,
  isCritical,
  isHealthy,
  launch,
  passedAtS,
  reaches,
  record,
  RESULT,
  scenario,
} from './scenario.js';

const MISSION = [takeoff(15), hover(30, 0, 15)];
const ARM_DISARM = 400;
const IN_AIR = 2;
const STATE = { active: 4, critical: 5 };
const STOCK = {
  FS_THR_ENABLE: 1,
  FS_THR_VALUE: 975,
  RC_FS_TIMEOUT: 1,
  FS_OPTIONS: 16,
  FS_GCS_ENABLE: 0,
  FS_GCS_TIMEOUT: 5,
  FS_EKF_ACTION: 1,
  FS_EKF_THRESH: 0.8,
  FS_DR_ENABLE: 2,
  FS_DR_TIMEOUT: 30,
  BATT_FS_LOW_ACT: 0,
  BATT_FS_CRT_ACT: 0,
  BATT_FS_VOLTSRC: 0,
  BATT_LOW_TIMER: 10,
  BATT_LOW_VOLT: 10.5,
  BATT_CRT_VOLT: 0,
  RTL_ALT: 1500,
  RTL_ALT_FINAL: 0,
  RTL_ALT_TYPE: 0,
  RTL_CLIMB_MIN: 0,
  RTL_CONE_SLOPE: 3,
  RTL_LOIT_TIME: 5000,
  RTL_SPEED: 0,
  RALLY_TOTAL: 0,
  RALLY_LIMIT_KM: 0.3,
  RALLY_INCL_HOME: 1,
  GPS_HDOP_GOOD: 140,
  GUID_OPTIONS: 0,
  OA_TYPE: 0,
  FLTMODE_GCSBLOCK: 0,
};

async function flyThenFallSilent(rig) {
  await launch(rig, MISSION);
  await beat(rig, rig.probe, 25);
  expect(rig.copter).toMatchObject({ mode: 'AUTO', airborne: true });
}

const fliesOnInSilence = async (rig) => {
  await flyThenFallSilent(rig);
  await rig.wait(15);
  expect(rig.copter.mode).toBe('AUTO');
};

export const FAILSAFES = [
  scenario('flies on without the station by default', fliesOnInSilence),
  scenario('flies on without the station when FS_OPTIONS lets AUTO continue', fliesOnInSilence, {
    params: { FS_GCS_ENABLE: 1, FS_OPTIONS: 2 },
  }),

  scenario(
    'starts RTL after 5 s without system 255, and keeps to it when the station returns',
    async (rig) => {
      const { swarm, clock, probe, copter, until } = rig;
      await flyThenFallSilent(rig);
      const otherStation = beat(rig, createProbe(swarm.link(), clock, { ownId: 254 }), 7);
      const silentS = await until(() => copter.mode === 'RTL', 10);
      expectNear(silentS, 5.3, 1);
      await otherStation;
      await beat(rig, probe, 5);
      await hears(rig, 'GCS Failsafe Cleared');
      expect(copter.mode).toBe('RTL');
      return { silentS };
    },
    { params: { FS_GCS_ENABLE: 1 } },
  ),

  ...['BRAKE', 'GUIDED'].map((mode) =>
    scenario(
      `does not stay put in ${mode} without the station, even where AUTO would continue`,
      async (rig) => {
        await flyThenFallSilent(rig);
        await rig.probe.setMode(mode);
        await enters(rig, mode);
        return { silentS: await enters(rig, 'RTL') };
      },
      { params: { FS_GCS_ENABLE: 1, FS_OPTIONS: 2 } },
    ),
  ),

  scenario('starts RTL in AUTO a second after it loses the transmitter, and keeps to it', async (rig) => {
    const { probe, copter, until, nowS } = rig;
    await hoverAt(rig, 100, 20);
    expect([await isCritical(rig), await isHealthy(rig, 'radio')]).toEqual([false, true]);
    await probe.stream(minimal.Heartbeat, 10);
    const since = probe.frames.length;
    const track = record(rig);
    copter.setRcLink(false);
    const lostAtS = await heardAtS(rig);
    await enters(rig, 'RTL', 3);
    const rtlS = nowS() - lostAtS;
    await until(() => copter.position.x < 80, 15);
    const [fiveMetresS, fifteenMetresS] = [5, 15].map(
      (metres) => passedAtS(track, ({ position }) => 100 - position.x, metres) - lostAtS,
    );
    // No heartbeat shows the mode without the flag, or the flag without the mode.
    for (const { customMode, systemStatus } of probe.heard(minimal.Heartbeat, since))
      expect(systemStatus).toBe(customMode === MODE_NUMBERS.RTL ? STATE.critical : STATE.active);
    await hears(rig, 'Radio Failsafe');
    expect([await isCritical(rig), await isHealthy(rig, 'radio')]).toEqual([true, false]);
    copter.setRcLink(true);
    await hears(rig, 'Radio Failsafe Cleared');
    await rig.wait(1);
    expect([await isCritical(rig), await isHealthy(rig, 'radio'), copter.mode]).toEqual([false, true, 'RTL']);
    return { rtlS, fiveMetresS, fifteenMetresS };
  }),

  ...[
    { FS_OPTIONS: 1, staysIn: 'AUTO', leaves: 'GUIDED' },
    { FS_OPTIONS: 4, staysIn: 'GUIDED', leaves: 'AUTO' },
  ].map(({ FS_OPTIONS, staysIn, leaves }) =>
    scenario(
      `stays in ${staysIn} but not in ${leaves} without the transmitter, with FS_OPTIONS ${FS_OPTIONS}`,
      async (rig) => {
        const { probe, copter, wait } = rig;
        await hoverAt(rig, 10, 10);
        await probe.setMode(staysIn);
        copter.setRcLink(false);
        await hears(rig, 'Radio Failsafe - Continuing');
        await wait(2);
        expect([copter.mode, await isCritical(rig)]).toEqual([staysIn, true]);
        await probe.setMode(leaves);
        await wait(5);
        expect(copter.mode).toBe(leaves);
        copter.setRcLink(true);
        await wait(2);
        copter.setRcLink(false);
        await enters(rig, 'RTL');
      },
      { params: { FS_OPTIONS } },
    ),
  ),

  scenario('lets GUIDED cancel the RC failsafe, which does not fire again', async (rig) => {
    const { probe, copter, wait } = rig;
    await hoverAt(rig, 30, 15);
    copter.setRcLink(false);
    await enters(rig, 'RTL');
    expect(await probe.setMode('GUIDED')).toBe(RESULT.accepted);
    await wait(30);
    expect(copter).toMatchObject({ mode: 'GUIDED', airborne: true, cancelledFailsafes: 1 });
    expect(await isCritical(rig)).toBe(true);
  }),

  scenario('gives up a landing for RTL when it loses the transmitter', async (rig) => {
    const { probe, copter, until } = rig;
    await hoverAt(rig, 20, 10);
    await probe.setMode('LAND');
    await until(() => copter.position.z < 7, 20);
    copter.setRcLink(false);
    await enters(rig, 'RTL');
    await reaches(rig, 20, 0, 15);
  }),

  ...[
    { place: '20 m from home, and climbs', x: 20, topM: 15 },
    { place: 'on its pad, and waits where it is', x: 0, topM: 5.5 },
  ].map(({ place, x, topM }) =>
    scenario(`starts RTL when it loses the transmitter in a mission's landing ${place}`, async (rig) => {
      const { copter, until, wait } = rig;
      const item = await launch(rig, [takeoff(12), waypoint(x, 0, 12), land(x, 0)]);
      await until(() => item() === 3 && copter.position.z < 6, 90);
      copter.setRcLink(false);
      await enters(rig, 'RTL');
      const track = record(rig);
      const delayS = await until(() => copter.position.z < 3, 60);
      expect(delayS).toBeGreaterThan(10);
      expectNear(Math.max(...track.map(({ position }) => position.z)), topM, 1);
      await wait(1);
      expect(copter).toMatchObject({ mode: 'RTL', airborne: true });
    }),
  ),

  scenario('will not arm without the transmitter', async (rig) => {
    rig.copter.setRcLink(false);
    await rig.wait(3);
    await rig.probe.setMode('GUIDED');
    expect(await rig.probe.arm()).toBe(RESULT.failed);
  }),

  scenario('says that it is armed and flying after its motors stop, until it is told to land', async (rig) => {
    const { probe, copter, until, wait } = rig;
    await hoverAt(rig, 0, 12);
    await probe.stream(common.GlobalPositionInt, 10);
    copter.stopMotors();
    const fallS = await until(() => !copter.airborne, 5);
    await hears(rig, 'Potential Thrust Loss');
    await wait(30);
    expectNear(Math.max(...probe.heard(common.GlobalPositionInt).map(({ vz }) => vz / 100)), 12.5, 1);
    expect(copter).toMatchObject({ crashed: true, armed: true, mode: 'AUTO' });
    expect((await probe.request(minimal.Heartbeat)).systemStatus).toBe(STATE.active);
    expect((await probe.request(common.ExtendedSysState)).landedState).toBe(IN_AIR);
    expect((await probe.request(common.VfrHud)).throttle).toBe(100);
    expectNear((await probe.request(common.GlobalPositionInt)).relativeAlt / 1000, 0, 0.5);
    expect(await probe.command(ARM_DISARM, 0)).toBe(RESULT.failed);
    await probe.setMode('LAND');
    expectNear(await until(() => !copter.armed, 20), 10, 3);
    return { fallS };
  }),

  scenario('has the stock failsafe parameters', async ({ probe }) => {
    for (const [name, value] of Object.entries(STOCK)) expect(await probe.parameter(name), name).toBeCloseTo(value);
  }),
];
