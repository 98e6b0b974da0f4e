import { expect, it } from 'vitest';
import { failsafesFrom } from '../../src/autopilot/parameters/failsafes.js';
import { interpretParameter } from '../../src/autopilot/parameters/parameters.js';
import { STOCK_FAILSAFES } from '../../src/separation/failsafes.js';

const V4_6 = 0x040600ff;
const from = (params, version) =>
  failsafesFrom(Object.fromEntries(Object.entries(params).map((each) => interpretParameter(...each))), version);

it('takes what is unread for stock', () => expect(from({})).toEqual(STOCK_FAILSAFES));

it.each([
  [0x04070000, 'path', 'return-path'],
  [V4_6, 'path', 'return-path'],
  [0x040507ff, 'start', 'return-path'],
  [0x040300ff, 'start', 'return-path'],
  [0x040203ff, 'none', 'straight-home'],
  [undefined, 'none', 'straight-home'],
])('gives firmware %s the mark "%s"', (version, returnMark, radio) => {
  expect(from({ FS_THR_ENABLE: 6 }, version)).toMatchObject({ returnMark, actions: { radio } });
});

it.each([
  [
    { FS_THR_ENABLE: 3, FS_GCS_ENABLE: 3 },
    { radio: 'land', station: 'retrace' },
  ],
  [
    { FS_THR_ENABLE: 5, FS_GCS_ENABLE: 5 },
    { radio: 'retrace', station: 'land' },
  ],
  [
    { FS_THR_ENABLE: 6, FS_GCS_ENABLE: 6, FS_OPTIONS: 1 },
    { radio: 'none', station: 'return-path' },
  ],
  [
    { FS_GCS_ENABLE: 6, BATT_FS_LOW_ACT: 6, FS_OPTIONS: 3 },
    { station: 'none', lowBattery: 'return-path' },
  ],
  [
    { BATT_FS_LOW_ACT: 6, BATT_FS_CRT_ACT: 1 },
    { lowBattery: 'return-path', criticalBattery: 'land' },
  ],
  [{ BATT_FS_LOW_ACT: 0, BATT_FS_CRT_ACT: 6 }, { criticalBattery: 'none' }],
  [
    { BATT_FS_LOW_ACT: 2, BATT_LOW_VOLT: 0, BATT_LOW_MAH: 0, BATT_FS_CRT_ACT: 6 },
    { lowBattery: 'none', criticalBattery: 'return-path' },
  ],
  [{ FS_EKF_ACTION: 2 }, { estimator: 'none' }],
])('reads %o', (params, actions) => expect(from(params, V4_6).actions).toMatchObject(actions));

it.each([
  { RTL_ALT: 2500, RTL_CLIMB_MIN: 300, RTL_SPEED: 600, RTL_CONE_SLOPE: 1 },
  { RTL_ALT_M: 25, RTL_CLIMB_MIN_M: 3, RTL_SPEED_MS: 6, RTL_CONE_SLOPE: 1 },
])('reads the shape of RTL from %o', (params) => {
  expect(from(params)).toMatchObject({ returnHeightM: 25, returnClimbM: 3, returnSpeedMps: 6, returnConeSlope: 1 });
});
