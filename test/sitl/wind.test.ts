import { expect, test } from 'vitest';
import { differenceMps } from '../../src/dispatch/wind/air.js';
import { real, row } from '../flight/rig.js';
import { closing } from '../flight/support.js';
import { fromPadM } from '../flight/truth.js';

const WIND = { fromDeg: 270, speedMps: 6 };

test('it comes home from 700 m against 6 m/s that nobody announced, with its reserve', async () => {
  const rig = await closing(real)({
    line: [
      [700, 0],
      [700, 60],
    ],
    drones: row(1, 4, () => ({ copter: { params: { BATT_CAPACITY: 5000 } } })),
    wind: WIND,
  });
  const copter = rig.swarm.copter(1);
  const errorsMps = { outbound: [], 'on-station': [], homebound: [] };
  let lookedMs = -Infinity;
  rig.swarm.onStep((nowMs) => {
    if (nowMs - lookedMs < 1000) return;
    lookedMs = nowMs;
    const { phase, wind } = rig.view(1);
    if (wind) errorsMps[phase]?.push(differenceMps(wind, WIND));
  });

  await rig.cover();
  await rig.until(() => copter.heightM < 0.1);
  const leftFraction = copter.chargeMah / copter.capacityMah;
  expect(leftFraction).toBeGreaterThanOrEqual(0.2);
  expect(copter.crashed).toBe(false);
  expect(fromPadM(copter)).toBeLessThan(5);
  const outcome = await rig.finished(2);

  console.log(`It touched down with ${(100 * leftFraction).toFixed(1)}%.`);
  for (const [phase, errors] of Object.entries(errorsMps)) {
    const [worst, mean] = [Math.max(...errors), errors.reduce((sum, it) => sum + it) / errors.length];
    console.log(`The estimate's error, ${phase}: mean ${mean.toFixed(2)} m/s, worst ${worst.toFixed(2)} m/s.`);
    expect(worst).toBeLessThan(1);
  }
  expect(rig.said('wind').filter(({ level }) => level === 'warning')).toHaveLength(1);
  expect(rig.said('retimed')).toHaveLength(1);
  expect(outcome).toMatchObject({ covered: true, notHome: [] });
  // Whether ArduCopter notices the ground in this wind varies from landing to landing.
  const toldOfMotors = rig.alerts(1).some(({ data }) => data?.fault === 'down-armed');
  console.log(`It is ${copter.armed ? 'still armed' : 'disarmed'}, ${fromPadM(copter).toFixed(1)} m from its pad.`);
  expect(toldOfMotors).toBe(copter.armed);
});
