// Orders, a pilot and a dead station, which must go the same way on the embedded copter and on real ArduCopter.
import { expect, test } from 'vitest';
import { eastward, row } from '../rig.js';
import { closing, expectAllHomeApart } from '../support.js';

export function interruptedScenarios(open) {
  const start = closing(open);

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
