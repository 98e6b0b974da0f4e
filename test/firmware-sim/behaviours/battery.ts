import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { hover, takeoff } from '../probe.js';
import {
  enters,
  expectNear,
  hears,
  hoverAt,
  isCritical,
  isHealthy,
  launch,
  metresFrom,
  RESULT,
  scenario,
} from './scenario.js';

const MISSION = [takeoff(15), hover(30, 0, 15)];
const THRESHOLDS = { BATT_LOW_MAH: 3000, BATT_CRT_MAH: 2900 };

export const BATTERY = [
  scenario(
    'comes home on a low battery, and will not arm again',
    async (rig) => {
      const { probe, copter, until } = rig;
      await launch(rig, MISSION);
      const lowS = await until(() => copter.mode === 'RTL', 90);
      expectNear(copter.chargeMah, 1700, 25);
      await hears(rig, 'Battery 1 is low');
      expect(await isCritical(rig)).toBe(true);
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
      expect(await isCritical(rig)).toBe(true);

      copter.setCharge(0.152);
      await until(() => copter.mode === 'LAND', 10);
      const landS = await until(() => !copter.armed, 60);
      expect(metresFrom(copter, 30, 0, 0)).toBeLessThan(1.5);
      return { landS };
    },
    { params: { BATT_LOW_MAH: 3000, BATT_CRT_MAH: 1500, BATT_FS_CRT_ACT: 1 } },
  ),

  scenario(
    'hovers on in GUIDED with a critical battery by default, and says that it is critical',
    async (rig) => {
      const { probe, copter, wait } = rig;
      await hoverAt(rig, 10, 10);
      await probe.setMode('GUIDED');
      copter.setCharge(0.302);
      await wait(25);
      await hears(rig, 'Battery 1 is critical');
      expect(metresFrom(copter, 10, 0, 10)).toBeLessThan(1);
      expect([copter.mode, await isCritical(rig), await isHealthy(rig, 'battery')]).toEqual(['GUIDED', true, false]);
    },
    { params: THRESHOLDS },
  ),

  scenario(
    "lets RTL cancel a critical battery's landing, which does not start again",
    async (rig) => {
      const { probe, copter, until } = rig;
      await hoverAt(rig, 60, 15);
      copter.setCharge(0.302);
      await enters(rig, 'LAND', 15);
      expect(await probe.setMode('RTL')).toBe(RESULT.accepted);
      await until(() => copter.position.x < 1, 40);
      expect(copter).toMatchObject({ mode: 'RTL', cancelledFailsafes: 1 });
    },
    { params: { BATT_CRT_MAH: 3000, BATT_FS_CRT_ACT: 1 } },
  ),

  scenario(
    'stops its motors in the air on battery action 5',
    async (rig) => {
      const { copter, until } = rig;
      await hoverAt(rig, 10, 10);
      copter.setCharge(0.302);
      await until(() => !copter.airborne && !copter.armed, 10);
      expect(copter.crashed).toBe(true);
    },
    { params: { ...THRESHOLDS, BATT_FS_LOW_ACT: 5 } },
  ),

  ...[6, 7].map((action) =>
    scenario(
      `never runs critical battery action ${action} after a low action of 0`,
      async (rig) => {
        await hoverAt(rig, 10, 10);
        rig.copter.setCharge(0.302);
        await rig.wait(20);
        await hears(rig, 'Battery 1 is critical');
        expect(rig.copter.mode).toBe('AUTO');
      },
      { params: { ...THRESHOLDS, BATT_FS_CRT_ACT: action } },
    ),
  ),

  scenario(
    'starts the voltage failsafe after 10 s of sag, on a pack that is above the limit at rest',
    async (rig) => {
      const { probe, copter, until, wait } = rig;
      const voltageV = async () => (await probe.request(common.SysStatus)).voltageBattery / 1000;
      await hoverAt(rig, 10, 10);
      const limitV = (await voltageV()) + 0.05;
      copter.setParam('BATT_LOW_VOLT', limitV);
      const lowS = await enters(rig, 'LAND', 15);
      expectNear(lowS, 10, 1);
      await until(() => !copter.armed, 60);
      await wait(5);
      expect(await voltageV()).toBeGreaterThan(limitV);
      return { lowS };
    },
    // ArduPilot's simulator keeps one voltage unless it is given a pack.
    { params: { BATT_FS_LOW_ACT: 1, SIM_BATT_CAP_AH: 10 } },
  ),
];
