import { describe, expect, it } from 'vitest';
import { remainingFraction } from '../../src/autopilot/telemetry/battery.js';
import { common } from '../../src/mavlink/codec.js';
import { fieldsOf, rig } from './rig.js';

const BOOTED_MS = 50_000;

async function booted(copter, options = {}) {
  const bench = rig({ copters: [copter], ...options });
  await bench.clock.advance(BOOTED_MS);
  return bench;
}

describe.each(['classic', 'metric'])('with %s parameter names', (parameterNames) => {
  it('takes its figures in SI units, through 30% loss', async () => {
    const params = {
      ...{ WPNAV_SPEED: 700, WPNAV_SPEED_UP: 200, WPNAV_SPEED_DN: 120, WPNAV_ACCEL: 150, LAND_SPEED: 40 },
      ...{ BATT_CAPACITY: 5000, BATT_FS_LOW_ACT: 2, BATT_LOW_MAH: 1250 },
      ...{ FENCE_ENABLE: 1, FENCE_TYPE: 3, FENCE_ALT_MAX: 80, FENCE_RADIUS: 400, FENCE_MARGIN: 2 },
    };
    const vehicle = await rig({ copters: [{ parameterNames, params }], faults: { loss: 0.3 } }).ready();
    expect(vehicle.state.figures).toEqual({
      ...{ cruiseMps: 7, climbMps: 2, descentMps: 1.2, accelerationMps2: 1.5, landMps: 0.4 },
      ...{ capacityWh: 55.5, failsafeFraction: 0.25, ceilingM: 78, maxRangeM: 398, cells: 3 },
      failsafes: expect.objectContaining({ returnHeightM: 15 }),
    });
  });

  it("words a remedy in the vehicle's own name and units", async () => {
    const { readiness } = await booted({ parameterNames });
    const remedy = parameterNames === 'classic' ? 'set WPNAV_SPEED to 700,' : 'set WP_SPD to 7,';
    expect(readiness({ expected: { cruiseMps: 7, climbMps: 2.4 } }).reasons).toEqual([expect.stringContaining(remedy)]);
  });
});

it.each([
  [{ FENCE_ENABLE: 1, FENCE_ALT_MAX: 25 }, /fence allows 23 m, below .* 30 m/],
  [{ RTL_ALT: 15_000 }, /RTL would climb to 150 m.*RTL_ALT to 12000/],
  [{ FS_GCS_ENABLE: 1, FS_OPTIONS: 16 }, /set FS_OPTIONS to 18/],
  [{ FS_GCS_ENABLE: 1, FS_OPTIONS: 2, SYSID_MYGCS: 250 }, /watches ground station 250, and this one is 255/],
  [{ MIS_RESTART: 1 }, /set MIS_RESTART to 0/],
  [{ BATT_MONITOR: 0 }, /battery charge is unknown/],
])('is not ready with %o', async (params, reason) => {
  expect((await booted({ params })).readiness().reasons).toEqual([expect.stringMatching(reason)]);
});

it.each([
  [{}, /battery failsafe takes no action/],
  [{ SYSID_MYGCS: 250 }, /watches ground station 250/],
  [{ AUTO_OPTIONS: 3 }, /AUTO_OPTIONS/],
  [{ LAND_SPEED_HIGH: 300 }, /landing starts at 3 m\/s/],
])('is ready, with a warning, with %o', async (params, warning) => {
  const { reasons, warnings } = (await booted({ params })).readiness();
  expect(reasons).toEqual([]);
  expect(warnings).toContainEqual(expect.stringMatching(warning));
});

it('says which parameter it could not read', async () => {
  const { swarm, ready, readiness } = rig();
  swarm.radio.drop((passage) => fieldsOf(passage, common.ParamValue)?.paramId === 'MIS_RESTART');
  await ready();
  expect(readiness().warnings).toContainEqual(expect.stringMatching(/does not answer for .*MIS_RESTART/));
});

it("notices an operator's fix, though its announcement is lost", async () => {
  const { clock, swarm, copter, readiness, ready } = await booted({ params: { MIS_RESTART: 1 } });
  expect(readiness().reasons).toHaveLength(1);
  swarm.radio.set({ blackout: true });
  copter.setParam('MIS_RESTART', 0);
  await clock.advance(500);
  swarm.radio.set({});
  await ready(17_000);
});

it('is not ready until the EKF has a position, though its pre-arm checks pass', async () => {
  const { clock, fleet, readiness } = rig();
  await clock.until(() => fleet.vehicle(1)?.state.prearmOk?.value, 40_000);
  expect(readiness().reasons).toEqual([expect.stringContaining('EKF')]);
});

it('has no position and is not ready without a fix', async () => {
  const { clock, fleet, copter, readiness } = rig();
  copter.setGpsFix(false);
  await clock.advance(BOOTED_MS);
  expect(readiness().reasons).toContainEqual(expect.stringContaining('no 3D GPS fix'));
  expect(fleet.vehicle(1).state.position).toBeUndefined();
});

it('lets voltage contradict a part-used pack that reads 100%, where the cells are known', async () => {
  const { clock, fleet, readiness } = await booted({ packFraction: 0.4 });
  expect(readiness().reasons).toEqual([]);
  expect(readiness({ cells: 3 }).reasons).toEqual([expect.stringMatching(/reports 100%, but its voltage/)]);
  expect(readiness({ cells: 6 }).reasons).toEqual([expect.stringContaining('does not fit 6 cells')]);
  expect(remainingFraction(fleet.vehicle(1).state, clock.now(), 3)).toBeLessThan(0.6);
});

it('is not ready below its battery failsafe', async () => {
  const { clock, copter, readiness } = await booted({
    params: { BATT_CAPACITY: 5000, BATT_FS_CRT_ACT: 1, BATT_CRT_MAH: 2000 },
  });
  copter.setCharge(0.35);
  await clock.advance(2000);
  expect(readiness().reasons).toContainEqual(expect.stringMatching(/at 35% .* acts at 40%/));
});

it('says so when the link works one way only', async () => {
  const { readiness } = await booted({}, { faults: { uplink: { blackout: true } } });
  expect(readiness().reasons).toEqual([expect.stringContaining('answers no requests')]);
});

it.each([
  ['the wrong key', Buffer.alloc(32, 2)],
  ['no key', undefined],
])('names signing when the station has %s', async (_name, signingKey) => {
  const { fleet, readiness } = await booted({ signingKey: Buffer.alloc(32, 1) }, { signingKey });
  expect(readiness()?.reasons[0] ?? fleet.whyUnheard(1)).toMatch(/signing/i);
});
