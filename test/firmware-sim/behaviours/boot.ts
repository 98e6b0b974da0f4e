import { expect } from 'vitest';
import { ardupilotmega, common, messageName } from '../../../src/mavlink/codec.js';
import { Signer } from '../../../src/mavlink/signing.js';
import { createProbe } from '../probe.js';
import { expectNear, hears, RESULT, scenario } from './scenario.js';

const PREARM_BIT = 1 << 28;
const RUN_PREARM_CHECKS = 401;
const KEY = new Uint8Array(32).fill(7);

export const BOOT = [
  scenario(
    'sends no text until it hears a station, and no position until it is asked',
    async ({ probe, until, wait, nowS }) => {
      const names = () =>
        [...new Set(probe.frames.map(({ msgid }) => messageName(msgid)))]
          .filter((name) => name !== 'GPS_GLOBAL_ORIGIN')
          .sort();
      await until(() => nowS() > 35, 40);
      expect(names()).toEqual(['HEARTBEAT', 'HOME_POSITION', 'TIMESYNC']);
      probe.heartbeat();
      await until(() => nowS() > 70, 60);
      expect(names()).toEqual(['HEARTBEAT', 'HOME_POSITION', 'PARAM_VALUE', 'STATUSTEXT', 'TIMESYNC']);

      expect(await probe.stream(common.GlobalPositionInt, 4)).toBe(RESULT.accepted);
      await wait(10);
      const times = probe.heard(common.GlobalPositionInt).map(({ timeBootMs }) => timeBootMs);
      expectNear((times.at(-1) - times[0]) / (times.length - 1), 250, 10);
    },
    { cold: true },
  ),

  scenario(
    'starts at 0, 0, and passes its pre-arm checks well before it can arm in GUIDED',
    async (rig) => {
      const { probe, until, nowS } = rig;
      await until(() => nowS() > 5, 10);
      for (const type of [common.GlobalPositionInt, common.SysStatus, ardupilotmega.EkfStatusReport]) {
        await probe.stream(type, 5);
      }
      await until(() => probe.latest(common.SysStatus)?.onboardControlSensorsHealth & PREARM_BIT, 40);
      const prearmS = nowS();
      expect(probe.heard(common.GlobalPositionInt)[0]).toMatchObject({ lat: 0, lon: 0 });
      expect(probe.latest(ardupilotmega.EkfStatusReport).flags).toBe(167);

      await probe.setMode('GUIDED');
      expect(await probe.arm()).toBe(RESULT.failed);
      await hears(rig, 'Arm: Need Position Estimate');
      expect(await probe.command(RUN_PREARM_CHECKS)).toBe(RESULT.accepted);
      await hears(rig, 'PreArm: Need Position Estimate');
      await until(() => probe.latest(ardupilotmega.EkfStatusReport).flags === 831, 40);
      const positionS = nowS();
      expect(await probe.arm()).toBe(RESULT.accepted);
      expectNear(prearmS, 24, 4);
      expectNear(positionS, 41, 4);
      return { positionS };
    },
    { cold: true },
  ),

  scenario('reports unused cells as 65535', async ({ probe }) => {
    const { voltages, batteryRemaining } = await probe.request(common.BatteryStatus);
    expect(voltages).toEqual([12_600, ...Array(9).fill(65535)]);
    expect(batteryRemaining).toBe(100);
  }),

  scenario(
    'reports no battery when it has no monitor',
    async ({ probe, wait }) => {
      await probe.stream(common.BatteryStatus, 2);
      const status = await probe.request(common.SysStatus);
      await wait(3);
      expect(status).toMatchObject({ voltageBattery: 0, currentBattery: -1, batteryRemaining: -1 });
      expect(probe.heard(common.BatteryStatus)).toEqual([]);
    },
    { params: { BATT_MONITOR: 0 } },
  ),

  scenario('gives no value for a parameter that it does not have', async ({ probe, wait }) => {
    const defaults = { FS_GCS_ENABLE: 0, FS_OPTIONS: 16, MIS_RESTART: 0, FENCE_AUTOENABLE: 0, FENCE_ALT_MIN: -10 };
    for (const paramId of ['NO_SUCH_THING', ...Object.keys(defaults)]) {
      probe.send(common.ParamRequestRead, { paramId, paramIndex: -1 });
    }
    await wait(5);
    const values = Object.fromEntries(probe.heard(common.ParamValue).map((each) => [each.paramId, each.paramValue]));
    expect(values).toMatchObject(defaults);
    expect(values).not.toHaveProperty('NO_SUCH_THING');
  }),

  scenario(
    'signs what it sends, and obeys only what is signed with its key',
    async ({ swarm, clock, copter, probe, wait, until }) => {
      const holding = (key) => createProbe(swarm.link(), clock, { signer: new Signer(key, () => clock.now()) });
      const toGuided = { command: 176, param1: 1, param2: 4 };
      probe.send(common.CommandLong, toGuided);
      holding(new Uint8Array(32).fill(8)).send(common.CommandLong, toGuided);
      await wait(3);
      expect(copter.mode).toBe('STABILIZE');
      expect(new Signer(KEY, () => clock.now()).verify(probe.frames.at(-1))).toBe('valid');

      expect(await holding(KEY).setMode('GUIDED')).toBe(RESULT.accepted);
      await until(() => copter.mode === 'GUIDED', 5);
    },
    { signingKey: KEY },
  ),
];
