// The flights that must go the same way on the embedded copter and on real ArduCopter.
import { expect, onTestFinished, test } from 'vitest';
import { eastward, row } from './rig.js';
import { isHome, local } from './truth.js';

export function expectAllHomeApart(rig, copters = rig.swarm.copters) {
  expect(copters.filter((copter) => !isHome(copter)).map(({ sysid }) => sysid)).toEqual([]);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(rig.said('error')).toEqual([]);
}

/** Wraps `embedded` or `real`, so that the rig is closed with the test. */
export const closing = (open) => async (scene) => {
  const rig = await open(scene);
  onTestFinished(() => rig.close());
  return rig;
};

export function flightScenarios(open) {
  const start = closing(open);

  test('three copters go from power-on to a covered line and home', async ({ annotate }) => {
    const rig = await start({ line: eastward(200), drones: row(3, 10), skipBoot: false });
    const plan = await rig.cover(10);
    expect(rig.darkM()).toBe(0);
    const errorsM = plan.stations.map((station) => {
      const [wanted, is] = [local(station), local(rig.swarm.copter(station.sysid).position)];
      return Math.hypot(is.x - wanted.x, is.y - wanted.y, is.z - wanted.z);
    });
    await annotate(`True arrival errors: ${errorsM.map((errorM) => errorM.toFixed(2)).join(', ')} m`);
    expect(Math.max(...errorsM)).toBeLessThan(1.5);
    expect(await rig.finished()).toMatchObject({ success: true });
    expectAllHomeApart(rig);
  });

  test('five copters of unequal speed share one height at 20% loss', async ({ annotate }) => {
    const speedsMps = [13, 7, 11.5, 8.5, 10];
    // The pads are set well back, so that each reaches its speed. SITL's quadcopter needs a steeper lean to pass 10 m/s.
    const drones = speedsMps.map((speedMps, index) => ({
      pad: [4 * index, -150],
      radiusM: 25,
      copter: { speedFactor: speedMps / 10 },
      realCopter: { params: { WPNAV_SPEED: 100 * speedMps, ANGLE_MAX: 4500 } },
    }));
    const rig = await start({ line: eastward(220), drones, radio: { loss: 0.2 } });
    const topsMps = speedsMps.map(() => 0);
    rig.swarm.onStep(() => {
      for (const [index, { velocity }] of rig.swarm.copters.entries()) {
        topsMps[index] = Math.max(topsMps[index], Math.hypot(velocity.x, velocity.y));
      }
    });
    await rig.cover(10);
    expect(rig.darkM()).toBe(0);
    expect(await rig.finished()).toMatchObject({ success: true });
    const tops = topsMps.map((topMps) => topMps.toFixed(1)).join(', ');
    await annotate(`Closest approach: ${rig.closestM.toFixed(1)} m. Top speeds: ${tops} m/s`);
    for (const [index, topMps] of topsMps.entries()) expect(Math.abs(topMps - speedsMps[index])).toBeLessThan(1);
    expectAllHomeApart(rig);
  });

  test('a copter that dies on station is replaced', async () => {
    const rig = await start({ line: eastward(140), drones: row(3, 10), settings: { flight: { giveUpAfterS: 20 } } });
    const plan = await rig.cover();
    const lost = rig.swarm.copter(plan.stations[1].sysid);
    lost.kill();
    expect(rig.darkM()).toBeGreaterThan(0);
    await rig.next('covered');
    expect(rig.darkM()).toBe(0);
    expect(await rig.recall()).toMatchObject({ success: false, covered: true, notHome: [lost.sysid] });
    expectAllHomeApart(
      rig,
      rig.swarm.copters.filter(({ alive }) => alive),
    );
  });

  test('a low battery is relieved with no gap', async () => {
    const rig = await start({ line: eastward(140), drones: row(3, 10) });
    const plan = await rig.cover();
    const tired = rig.swarm.copter(plan.stations[1].sysid);
    const darkness = rig.meterDarkness();
    tired.setCharge(0.45);
    await rig.next('landed', { sysid: tired.sysid });
    expect(darkness.darkMs).toBe(0);
    expect(tired.chargeMah / tired.capacityMah).toBeGreaterThanOrEqual(0.2);
    expect(rig.swarm.copter(plan.spares[0].sysid).airborne).toBe(true);
    expect(await rig.recall()).toMatchObject({ success: true });
    expectAllHomeApart(rig);
  });

  test('with no spare, a neighbour is moved in the air', async () => {
    const drones = [
      { pad: [30, -20], radiusM: 50 },
      { pad: [90, -20], radiusM: 50 },
    ];
    const rig = await start({ line: eastward(150), drones, settings: { flight: { giveUpAfterS: 20 } } });
    await rig.cover();
    rig.swarm.copter(2).kill();
    const darkBeforeM = rig.darkM();
    await rig.next('arrived', { sysid: 1 });
    expect(rig.darkM()).toBeLessThan(darkBeforeM);
    expect(rig.said('healing')[0].message).toMatch(/move drone 1 .* Still dark: \d+–150 m/);
    await rig.recall();
    expectAllHomeApart(rig, [rig.swarm.copter(1)]);
  });

  test('a pause stops the swarm in the air, and a recall turns it round', async () => {
    const drones = row(2, 10, () => ({ radiusM: 250 }));
    const rig = await start({ line: eastward(980), drones });
    await rig.dispatch();
    const { copters } = rig.swarm;
    await rig.until(() => copters.every(({ velocity }) => Math.hypot(velocity.x, velocity.y) > 8));
    rig.station.pause();
    await rig.clock.advance(10_000);
    const stopped = copters.map(({ position }) => position);
    await rig.clock.advance(10_000);
    for (const [index, { position }] of copters.entries()) {
      const { x, y, z } = stopped[index];
      expect(Math.hypot(position.x - x, position.y - y, position.z - z)).toBeLessThan(1);
    }
    rig.station.resume();
    await rig.until(() => copters.every(({ velocity }) => Math.hypot(velocity.x, velocity.y) > 3));
    expect(await rig.recall()).toMatchObject({ covered: false, notHome: [] });
    expectAllHomeApart(rig);
  });

  test("a pilot's mode change stands, even through a recall", async () => {
    const rig = await start({ line: eastward(140), drones: row(2, 10) });
    await rig.cover();
    const taken = rig.swarm.copter(1);
    taken.pilotSwitch('LOITER');
    await rig.next('taken-over', { sysid: 1 });
    rig.station.recall();
    await rig.next('landed', { sysid: 2 });
    expect(taken).toMatchObject({ mode: 'LOITER', airborne: true });
    rig.station.recall(1);
    expect(await rig.finished()).toMatchObject({ success: true });
    expectAllHomeApart(rig);
  });

  test('with the station dead, the swarm comes home apart, even after a late launch', async () => {
    const drones = row(3, 3, () => ({ radiusM: 25, copter: { params: { BATT_CAPACITY: 5500 } } }));
    const rig = await start({ line: eastward(130), drones });
    const plan = await rig.dispatch();
    // Unless a hold is changed, this puts the first drone home on top of the second.
    const [{ sysid, timetable }] = plan.sorties.toSorted((a, b) => a.timetable.landS - b.timetable.landS);
    rig.station.pause(sysid);
    await rig.clock.advance((timetable.releaseS + 20) * 1000);
    rig.station.resume(sysid);
    await rig.next('covered');
    const darkness = rig.meterDarkness();
    await rig.clock.advance(45_000);
    expect(darkness.darkMs).toBe(0);
    expect(rig.said('retimed')).not.toEqual([]);

    await rig.stopStation();
    await rig.until(() => rig.swarm.copters.every(({ armed }) => !armed), 15);
    expectAllHomeApart(rig);
    for (const { chargeMah, capacityMah } of rig.swarm.copters) expect(chargeMah / capacityMah).toBeGreaterThan(0.2);
  });
}
