import { expect } from 'vitest';
import { common, minimal } from '../../../src/mavlink/codec.js';
import { createProbe, hover, takeoff } from '../probe.js';
import { expectNear, hears, launch, metresFrom, RESULT, scenario } from './scenario.js';

const MISSION = [takeoff(15), hover(30, 0, 15)];
const CRITICAL = 5;

async function beat({ wait }, probe, seconds) {
  for (let second = 0; second < seconds; second++) {
    await wait(1);
    probe.heartbeat();
  }
}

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

  scenario(
    'comes home on a low battery, and will not arm again',
    async (rig) => {
      const { probe, copter, until } = rig;
      await launch(rig, MISSION);
      const lowS = await until(() => copter.mode === 'RTL', 90);
      expectNear(copter.chargeMah, 1700, 25);
      await hears(rig, 'Battery 1 is low');
      expect((await probe.request(minimal.Heartbeat)).systemStatus).toBe(CRITICAL);
      const returnS = await until(() => !copter.armed, 90);
      expect(metresFrom(copter, 0, 0, 0)).toBeLessThan(1);
      await probe.setMode('GUIDED');
      expect(await probe.arm()).toBe(RESULT.failed);
      return { lowS, returnS, usedMah: 2000 - copter.chargeMah };
    },
    { params: { BATT_CAPACITY: 2000, BATT_LOW_MAH: 1700, BATT_FS_LOW_ACT: 2 } },
  ),

  scenario(
    'starts no failsafe when its charge is reset to below the threshold',
    async (rig) => {
      const { probe, copter, until, wait } = rig;
      await launch(rig, MISSION);
      await until(() => copter.position.z > 5, 30);
      copter.setCharge(0.255);
      await wait(10);
      expect(copter.mode).toBe('AUTO');
      expect(await probe.request(common.BatteryStatus)).toMatchObject({ batteryRemaining: 24, chargeState: 2 });
    },
    { params: { BATT_LOW_MAH: 3000, BATT_FS_LOW_ACT: 2 } },
  ),

  scenario(
    'only warns of a low battery by default, and lands where it is on a critical one',
    async (rig) => {
      const { probe, copter, until, wait } = rig;
      await launch(rig, MISSION);
      await until(() => copter.position.x > 29, 60);
      copter.setCharge(0.302);
      await hears(rig, 'Battery 1 is low');
      await wait(3);
      expect(copter.mode).toBe('AUTO');
      expect(await probe.request(common.BatteryStatus)).toMatchObject({ batteryRemaining: 29, chargeState: 2 });
      expect((await probe.request(minimal.Heartbeat)).systemStatus).toBe(CRITICAL);

      copter.setCharge(0.152);
      await until(() => copter.mode === 'LAND', 10);
      const landS = await until(() => !copter.armed, 60);
      expect(metresFrom(copter, 30, 0, 0)).toBeLessThan(1.5);
      return { landS };
    },
    { params: { BATT_LOW_MAH: 3000, BATT_CRT_MAH: 1500, BATT_FS_CRT_ACT: 1 } },
  ),
];
