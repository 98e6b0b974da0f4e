// Out to the line and home again, which must go the same way on the embedded copter and on real ArduCopter.
import { expect, test } from 'vitest';
import { eastward, row } from '../rig.js';
import { closing, expectAllHomeApart } from '../support.js';
import { local } from '../truth.js';

export function coveringScenarios(open) {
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
}
