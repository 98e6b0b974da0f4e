import { describe, expect, it, onTestFinished } from 'vitest';
import { findArducopter, startSitl } from '../../firmware-sim/sitl.js';
import { createFleet } from '../../src/autopilot/fleet.js';
import { createNetwork } from '../../src/mavlink/network.js';
import { STOCK_FAILSAFES } from '../../src/separation/failsafes.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { CONTEXT, ITEM, MISSION, PAD, SHORT_HOLD_S } from '../autopilot/mission.js';
import { collect } from '../mavlink/rig.js';

const signal = new AbortController().signal;

async function start(copters, faults, otherLinks = () => []) {
  const swarm = await startSitl({ copters, radio: faults, speedup: 4, firstInstance: 20 });
  const { radio } = DEFAULT_SETTINGS;
  const network = createNetwork({
    scheduler: swarm.clock,
    links: [swarm.link(), ...otherLinks(swarm)],
    out: [],
    radio,
  });
  const fleet = createFleet(network, { scheduler: swarm.clock, radio });
  onTestFinished(async () => {
    fleet.close();
    await Promise.all([network.close(), swarm.close()]);
  });
  await swarm.clock.until(() => fleet.vehicle(1), 30_000);
  return { swarm, clock: swarm.clock, vehicle: fleet.vehicle(1) };
}

describe.skipIf(!findArducopter())('real ArduCopter', () => {
  it('comes out ready, and obeys each command at 20% loss', async () => {
    const { swarm, clock, vehicle } = await start([{ sysid: 1, ...PAD }], { loss: 0.2, delayMs: 100 });
    const copter = swarm.copter(1);
    const foreignOrders = collect(vehicle.foreignCommand$);
    await clock.until(() => vehicle.readiness({ ...CONTEXT, cells: 3 }).reasons.length === 0, 180_000);
    expect(vehicle.readiness(CONTEXT).warnings.join()).not.toContain('does not answer');
    expect(vehicle.state.figures).toMatchObject({ cruiseMps: 10, climbMps: 2.5, descentMps: 1.5, landMps: 0.5 });
    expect(vehicle.state.firmware).toMatch(/^ArduCopter 4\./);

    await vehicle.uploadMission(MISSION, signal);
    await vehicle.setCurrentItem(ITEM.longHold, signal);
    await vehicle.setCurrentItem(ITEM.takeoff, signal);
    await vehicle.setMode('GUIDED', signal);
    await vehicle.arm(signal);
    await vehicle.startMission(signal);

    const item = () => vehicle.state.missionSeq.value;
    await clock.until(() => item() === ITEM.shortHold, 60_000);
    await clock.advance(8000);
    const renewedMs = copter.bootMs;
    await vehicle.setCurrentItem(ITEM.shortHold, signal);
    await clock.until(() => item() === ITEM.longHold, 90_000);
    expect(copter.bootMs - renewedMs).toBeGreaterThanOrEqual(SHORT_HOLD_S * 1000);

    await vehicle.setMode('BRAKE', signal);
    await vehicle.setMode('AUTO', signal);
    expect(await vehicle.hasMission(MISSION, signal)).toBe(true);
    await vehicle.setCurrentItem(ITEM.land, signal);
    await clock.until(() => !copter.armed, 90_000);
    expect(copter).toMatchObject({ armCount: 1, launchCount: 1, airborne: false });
    expect(vehicle.state).toMatchObject({ bootCount: 0, idConflict: false });
    expect(foreignOrders).toEqual([]);
  });

  it('reads its stock failsafes, and takes either mark of the way home', async () => {
    const { clock, vehicle } = await start([{ sysid: 1, ...PAD }], {});
    await clock.until(() => vehicle.readiness(CONTEXT).reasons.length === 0, 180_000);
    expect(vehicle.state.figures.failsafes).toEqual({ ...STOCK_FAILSAFES, returnMark: 'path' });
    expect(vehicle.state).toMatchObject({ deaf: false, failing: { radio: false, battery: false } });
    expect(vehicle.state.position.value).toMatchObject({ accuracyM: 0.3, lateMs: 0 });
    const marks = [
      { command: 188, frame: 0, params: [0, 0, 0, 0], lat: 0, lon: 0, altitudeM: 0 },
      { command: 189, frame: 3, params: [0, 0, 0, 0], ...PAD, altitudeM: 12.345 },
    ];
    for (const mark of marks) {
      const mission = MISSION.toSpliced(ITEM.land, 0, mark);
      await vehicle.uploadMission(mission, signal);
      expect(await vehicle.hasMission(mission, signal)).toBe(true);
    }
  });

  it("gives away another station's upload, though that has our ids and its orders are not heard", async () => {
    const { swarm, clock, vehicle } = await start([{ sysid: 1, ...PAD }], {});
    const foreignOrders = collect(vehicle.foreignCommand$);
    const other = createNetwork({ scheduler: clock, links: [swarm.link()], radio: DEFAULT_SETTINGS.radio });
    onTestFinished(() => other.close());
    await swarm.ready();
    await vehicle.uploadMission(MISSION, signal);
    await clock.advance(15_000);
    await other.downloadMission(1);
    expect(foreignOrders).toEqual([]);
    await other.uploadMission(1, MISSION.slice(0, -1));
    await clock.until(() => foreignOrders.some((order) => order.endsWith('from 4 items to 3')), 20_000);
    expect(foreignOrders).toContain('another ground station sent it a mission');
  });

  it('shows two that share an id, started together 3 m apart, as a conflict', async () => {
    const twins = [0, 2.7e-5].map((north) => ({ sysid: 1, ...PAD, lat: PAD.lat + north }));
    const { clock, vehicle } = await start(twins, {});
    await clock.until(() => vehicle.state.idConflict, 120_000);
    await expect(vehicle.arm(signal)).rejects.toMatchObject({ code: 'id-conflict' });
  });

  it('takes one that is heard on two lossy links for one', async () => {
    const secondLink = (swarm) => [swarm.link({ name: 'second' })];
    const { swarm, clock, vehicle } = await start([{ sysid: 1, ...PAD }], { loss: 0.2, delayMs: 100 }, secondLink);
    let wasConflict = false;
    swarm.onStep(() => (wasConflict ||= vehicle.state.idConflict));
    await clock.until(() => vehicle.readiness(CONTEXT).reasons.length === 0, 180_000);
    await clock.advance(30_000);
    expect(wasConflict).toBe(false);
  });

  it.each([
    ['boards', 21, 0],
    ['clocks, where the boards have one serial number', 20, 3000],
  ])('tells two with one id, on one spot and two links, by their %s', async (_name, firstInstance, headStartMs) => {
    const copters = [{ sysid: 1, ...PAD }];
    const twin = await startSitl({ copters, speedup: 4, firstInstance });
    onTestFinished(() => twin.close());
    await twin.clock.advance(headStartMs);
    const { swarm, clock, vehicle } = await start(copters, {}, () => [twin.link({ name: 'twin' })]);
    const isReady = () => vehicle.readiness(CONTEXT).reasons.length === 0;
    let wasReady = false;
    swarm.onStep(() => (wasReady ||= isReady()));
    await Promise.all([swarm.ready(), twin.ready()]);
    await clock.advance(20_000);
    expect(wasReady).toBe(false);
    expect(vehicle.readiness(CONTEXT).reasons).toEqual([expect.stringContaining('id conflict')]);
    await expect(vehicle.arm(signal)).rejects.toMatchObject({ code: 'id-conflict' });

    twin.copter(1).kill();
    await clock.until(isReady, 90_000);
  });

  it.each([
    [
      'stock parameters, and names the cure',
      {},
      [expect.stringMatching(/set FS_THR_ENABLE and BATT_FS_LOW_ACT to 6$/)],
    ],
    ['that cure, and has no more to say', { FS_THR_ENABLE: 6, BATT_FS_LOW_ACT: 6 }, []],
  ])('passes pre-flight with %s', async (_name, params, warnings) => {
    const { clock, vehicle } = await start([{ sysid: 1, ...PAD, params }], {});
    await clock.until(() => vehicle.readiness(CONTEXT).reasons.length === 0, 180_000);
    expect(vehicle.readiness(CONTEXT).warnings).toEqual(warnings);
  });
});
