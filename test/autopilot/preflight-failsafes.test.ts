import { describe, expect, it } from 'vitest';
import { build, common, standard } from '../../src/mavlink/codec.js';
import { CONTEXT } from './mission.js';
import { fieldsOf, rig } from './rig.js';
import { ekf, gps, heartbeat, position, scriptedFleet } from './scripted.js';

const CURED = { FS_THR_ENABLE: 6, BATT_FS_LOW_ACT: 6 };

async function checked(params, options = {}) {
  const { clock, fleet, readiness } = rig({ copters: [{ params, ...options }], skipBoot: true });
  await clock.until(() => fleet.vehicle(1)?.state.figures && fleet.vehicle(1).state.home, 30_000);
  await clock.advance(3000);
  return { ...readiness(), figures: fleet.vehicle(1).state.figures };
}

it('passes a stock drone, with one warning that names the cure', async () => {
  expect(await checked({})).toMatchObject({
    reasons: [],
    warnings: [
      'a failsafe flies it straight home, and its battery failsafe takes no action: set FS_THR_ENABLE and BATT_FS_LOW_ACT to 6',
    ],
  });
});

it.each([
  {},
  { FS_GCS_ENABLE: 6 },
  { FS_GCS_ENABLE: 6, FS_OPTIONS: 19 },
  { FS_THR_ENABLE: 1, FS_OPTIONS: 5 },
  { BATT_FS_CRT_ACT: 1, BATT_CRT_VOLT: 10 },
  { BATT_FS_CRT_ACT: 6, BATT_CRT_VOLT: 10 },
  { FLTMODE_GCSBLOCK: 4096 },
])('has nothing to say once cured, with %o', async (params) => {
  expect(await checked({ ...CURED, ...params })).toMatchObject({ reasons: [], warnings: [] });
});

it.each([
  [{ BATT_FS_LOW_ACT: 5 }, /stop its motors.*BATT_FS_LOW_ACT/],
  [{ BATT_FS_CRT_ACT: 5, BATT_CRT_MAH: 500 }, /stop its motors.*BATT_FS_CRT_ACT/],
  [{ FLTMODE_GCSBLOCK: 16 + 2 }, /GUIDED.*set FLTMODE_GCSBLOCK to 2$/],
  [{ FLTMODE_GCSBLOCK: 8 + 16 }, /AUTO and GUIDED.*set FLTMODE_GCSBLOCK to 0$/],
  [{ RALLY_TOTAL: 2 }, /rally point/],
  [{ RTL_CLIMB_MIN: 10_000 }, /RTL would climb to 130 m.*RTL_CLIMB_MIN to 9000/],
  [{ GPS_HDOP_GOOD: 100 }, /HDOP.*above 1,.*GPS_HDOP_GOOD/],
])('is not ready with %o', async (params, reason) => {
  expect((await checked({ ...CURED, ...params })).reasons).toEqual([expect.stringMatching(reason)]);
});

it.each([
  [{ BATT_FS_LOW_ACT: 2 }, /^a failsafe flies it straight home: set BATT_FS_LOW_ACT to 6$/],
  [{ FS_THR_ENABLE: 4 }, /set FS_THR_ENABLE to 6/],
  [{ FS_THR_ENABLE: 1, FS_OPTIONS: 1 }, /while it is stopped or giving way.*set FS_THR_ENABLE to 6/],
  [{ FS_GCS_ENABLE: 1, FS_OPTIONS: 2 }, /while it is stopped or giving way.*set FS_GCS_ENABLE to 6/],
  [{ EK3_DRAG_MCOEF: 0.15 }, /set FS_DR_ENABLE to 6/],
  [
    { BATT_FS_LOW_ACT: 0, BATT_FS_CRT_ACT: 6, BATT_CRT_VOLT: 10 },
    /BATT_FS_CRT_ACT 6 never runs after BATT_FS_LOW_ACT 0/,
  ],
  [{ BATT_FS_LOW_ACT: 0, BATT_FS_CRT_ACT: 7, BATT_CRT_VOLT: 10 }, /BATT_FS_CRT_ACT 7 never runs/],
  [{ BATT_LOW_VOLT: 0 }, /takes no action: set BATT_LOW_MAH or BATT_LOW_VOLT/],
  [{ BATT_LOW_VOLT: 7 }, /BATT_LOW_VOLT.*too low for 3 cells/],
  [{ BATT_LOW_VOLT: 11.1 }, /under load.*about 40%.*BATT_FS_VOLTSRC to 1/],
  [{ FS_EKF_ACTION: 2 }, /drift.*set FS_EKF_ACTION to 1/],
  [{ FS_EKF_ACTION: 0 }, /set FS_EKF_ACTION to 1/],
  [{ OA_TYPE: 1 }, /OA_TYPE/],
  [{ RTL_ALT_FINAL: 500 }, /hover.*set RTL_ALT_FINAL to 0/],
  [{ RTL_ALT_TYPE: 1 }, /set RTL_ALT_TYPE to 0/],
])('is ready, with a warning, with %o', async (params, warning) => {
  const { reasons, warnings } = await checked({ ...CURED, ...params });
  expect(reasons).toEqual([]);
  expect(warnings).toContainEqual(expect.stringMatching(warning));
});

it('expects a voltage failsafe sooner when it looks at the voltage under load', async () => {
  const actsAt = async (BATT_FS_VOLTSRC) =>
    (await checked({ ...CURED, BATT_LOW_VOLT: 11.1, BATT_FS_VOLTSRC })).figures.failsafeFraction;
  expect([await actsAt(0), await actsAt(1)]).toEqual([expect.closeTo(0.4), expect.closeTo(0.12)]);
});

describe('a height on the pad that is not zero', () => {
  it.each([
    [-3000, 'warnings'],
    [25_000, 'reasons'],
  ])('of %d mm is among the %s', (relativeAlt, kind) => {
    const { fleet, sender } = scriptedFleet();
    const home = build(common.HomePosition, { latitude: 470_000_000, longitude: 80_000_000 });
    sender().send(heartbeat(), gps(), ekf(), home, position(1000, { relativeAlt }));
    expect(fleet.vehicle(1).readiness(CONTEXT)[kind]).toContainEqual(expect.stringMatching(/m (above|below) its home/));
  });

  it.each([
    ['stops the launch if arming does not zero it', 4000, 'home-locked'],
    ['is only drift if arming zeroes it', 0, undefined],
  ])('%s', async (_name, relativeAlt, code) => {
    const { clock, fleet, sender } = scriptedFleet();
    const copter = sender();
    copter.send(heartbeat({ customMode: 4 }), gps(), ekf(), position(1000, { relativeAlt: 4000 }));
    const arming = fleet
      .vehicle(1)
      .arm(new AbortController().signal)
      .catch((error) => error.code);
    for (let ms = 1250; ms < 6000; ms += 250) {
      await clock.advance(250);
      copter.send(heartbeat({ customMode: 4, baseMode: 128 }), position(ms, { relativeAlt }));
    }
    expect(await arming).toBe(code);
  });
});

it.each([
  [8, 'path', []],
  [Infinity, 'none', [expect.stringMatching(/restart it, since it has not said which firmware/)]],
])('is not ready before its version is settled, with %d replies lost', async (lost, returnMark, warnings) => {
  const { swarm, ready, readiness } = rig({ copters: [{ params: CURED }], skipBoot: true });
  let replies = 0;
  swarm.radio.drop((passage) => Boolean(fieldsOf(passage, standard.AutopilotVersion)) && replies++ < lost);
  expect((await ready()).state.figures.failsafes.returnMark).toBe(returnMark);
  expect(readiness().warnings).toEqual(warnings);
});
