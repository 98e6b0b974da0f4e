// Healing and relief, which must go the same way on the embedded copter and on real ArduCopter.
import { expect, test } from 'vitest';
import { eastward, row } from '../rig.js';
import { closing, expectAllHomeApart } from '../support.js';

export function keepingScenarios(open) {
  const start = closing(open);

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
}
