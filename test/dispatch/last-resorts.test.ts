// A second fault, on top of a pause, a recall or an order.
import { describe, expect, test } from 'vitest';
import { eastward, embedded, MINUTE_MS, row } from '../flight/rig.js';
import { closing, expectAllHomeApart } from '../flight/support.js';
import { apartM, fromPadM } from '../flight/truth.js';

const start = closing(embedded);
const three = () => start({ line: eastward(200), drones: row(3, 4) });
const landedWith = ({ landings, capacityMah }) => landings[0].chargeMah / capacityMah;

async function pausedOnItsWayOut() {
  const rig = await start({ line: eastward(600), drones: row(1, 4, () => ({ radiusM: 310 })) });
  await rig.dispatch();
  await rig.next('launched');
  await rig.clock.advance(20_000);
  rig.station.pause();
  await rig.clock.advance(10_000);
  return { rig, copter: rig.swarm.copter(1) };
}

test('a paused drone whose battery stops reporting still lands above its reserve', async () => {
  const { rig, copter } = await pausedOnItsWayOut();
  copter.setParam('BATT_MONITOR', 0);
  await rig.finished(30);
  expectAllHomeApart(rig);
  expect(landedWith(copter)).toBeGreaterThanOrEqual(0.2);
});

test('a drone that never got its order to RTL is still brought home', async () => {
  const { rig, copter } = await pausedOnItsWayOut();
  rig.swarm.radio.set({ blackout: true });
  rig.station.returnToLaunch();
  await rig.clock.advance(30_000);
  rig.swarm.radio.set({});
  await rig.finished();
  expect(rig.said('command-failed').at(-1).message).toMatch(/never got the order to RTL/);
  expect(copter.mode).toBe('AUTO');
  expectAllHomeApart(rig);
});

test('drones that drain fast and share a depot leave early enough for the queue', async () => {
  const rig = await start({ line: eastward(560), drones: row(8, 3, () => ({ copter: { drainFactor: 1.15 } })) });
  await rig.cover();
  await rig.finished(30);
  expectAllHomeApart(rig);
  expect(Math.min(...rig.swarm.copters.map(landedWith))).toBeGreaterThanOrEqual(0.2);
});

test('a drone whose way home stays blocked lands where it is before its battery is empty', async () => {
  const rig = await three();
  const [blocker, blocked] = rig.swarm.copters;
  await rig.cover();
  rig.station.recall(1);
  await rig.until(() => blocker.position.z < 6);
  blocker.pilotSwitch('LOITER');
  blocker.push({ x: blocked.pad.x - blocker.pad.x, z: -2 });
  blocked.setCharge(0.4);
  await rig.next('landed', { sysid: 2 });
  expect(rig.said('battery').map(({ message }) => message)).toContainEqual(expect.stringMatching(/Clear its way/));
  expect(blocked.landings[0].speedMps).toBeLessThan(1);
  expect(landedWith(blocked)).toBeGreaterThan(0.09);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
});

test('a drone waits while another stands on its pad, and lands beside it if that is only switched off', async () => {
  const rig = await three();
  const [squatter, , owner] = rig.swarm.copters;
  await rig.cover();
  rig.station.recall(1);
  await rig.until(() => squatter.position.z < 8);
  squatter.pilotSwitch('LOITER');
  squatter.push({ x: 4 });
  await rig.clock.advance(10_000);
  squatter.pilotSwitch('LAND');
  await rig.next('landed', { sysid: 1 });
  rig.station.recall();
  await rig.clock.advance(3 * MINUTE_MS);
  expect(rig.said('separation').at(-1).message).toMatch(/Drone 1 stands on the pad of drone 3/);
  expect(owner.airborne).toBe(true);
  squatter.kill();
  await rig.finished(5);
  expect(fromPadM(owner)).toBeLessThan(5);
  expect(apartM(owner.position, squatter.position)).toBeGreaterThan(1.8);
});

test('a drone that flew unheard and came down elsewhere is not counted as home', async () => {
  const rig = await start({ line: eastward(70), drones: row(1, 10) });
  const copter = rig.swarm.copter(1);
  await rig.dispatch();
  await rig.until(() => copter.mode === 'AUTO');
  copter.setSilent(true);
  await rig.clock.advance(25_000);
  copter.pilotSwitch('LAND');
  await rig.until(() => !copter.armed);
  copter.setSilent(false);
  expect(await rig.finished()).toMatchObject({ notHome: [1] });
});

describe('a drone that was given up as silent', () => {
  async function givenUp() {
    const rig = await start({ line: eastward(70), drones: row(2, 10) });
    const lost = rig.swarm.copter((await rig.cover()).stations[0].sysid);
    lost.setSilent(true);
    expect(await rig.recall()).toMatchObject({ notHome: [lost.sysid], message: expect.stringMatching(/still flying/) });
    return { rig, lost };
  }

  test.each([false, true])('is recalled once it is heard in the air (after a restart: %s)', async (restarted) => {
    const { rig, lost } = await givenUp();
    if (restarted) {
      await rig.stopStation();
      rig.startStation();
    }
    lost.setSilent(false);
    expect((await rig.next('finished', { minutes: 3 })).data).toMatchObject({ success: true });
    expectAllHomeApart(rig);
  });

  test('blocks a new dispatch until it is taken out of the fleet table', async () => {
    const { rig, lost } = await givenUp();
    const dispatch = async () => rig.station.dispatch((await rig.clock.resolve(rig.station.plan())).id);
    await expect(dispatch()).rejects.toThrow(/may be in the air for another \d+ min/);
    rig.station.setFleet(rig.fleet.filter(({ sysid }) => sysid !== lost.sysid));
    await dispatch();
    expect(rig.station.underWay).toBe(true);
  });
});
