// The report of a whole deployment, judged by the simulator's ground truth.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { register as registerPlan } from '../../src/cli/commands/plan.js';
import { register as registerReport } from '../../src/cli/commands/report.js';
import { eastward, embedded, row } from '../flight/rig.js';
import { runCommand } from '../formats/support.js';

/** What ArduCopter's simulated quadcopter draws in steady flight, at 12.6 V, 2.5 m/s up and 10 m/s along. */
const STEADY = {
  hoverW: 12.6 * 28.1,
  climbWhPerM: (12.6 * 30.5) / 2.5 / 3600,
  cruiseWhPerM: (12.6 * 30.3) / 10 / 3600,
};

function flying(scene) {
  const rig = embedded({ seed: 1, ...scene });
  onTestFinished(() => rig.close());
  return rig;
}

async function reportOf({ stateDir }) {
  const { stdout } = await runCommand(registerReport, 'report', stateDir, '--json', '-o', join(stateDir, 'report'));
  return JSON.parse(stdout);
}

it('measures a flight of short, sloping legs, and its fitted fleet plans the next', async () => {
  const drains = [1, 1.3];
  const drones = drains.map((drainFactor, index) => ({
    pad: [35 + 70 * index, -70],
    altitudeM: 30,
    copter: { drainFactor },
  }));
  const rig = flying({ line: eastward(140), drones });
  const plan = await rig.dispatch(20);
  await rig.finished();
  const report = await reportOf(rig);

  expect(report.outcome.success).toBe(true);
  expect(report.coverage.coveredFraction).toBe(1);
  expect(Math.abs(report.separation.closest.distanceM - rig.closestM)).toBeLessThan(1);
  for (const { landingErrorM, home } of report.sorties) {
    expect(landingErrorM).toBeTypeOf('number');
    expect(home.measuredWh).toBeGreaterThan(2);
  }
  for (const [index, { capacityMah, chargeMah }] of rig.swarm.copters.entries()) {
    expect(report.drones[index].energyWh / (((capacityMah - chargeMah) * 12.6) / 1000)).toBeCloseTo(1, 1);
    for (const [cost, steady] of Object.entries(STEADY))
      expect(report.fleet[index][cost] / (steady * drains[index]), cost).toBeCloseTo(1, 1);
  }

  const line = join(rig.stateDir, 'line.json');
  writeFileSync(line, JSON.stringify(plan.line));
  const fleet = join(rig.stateDir, 'report', 'fleet-fitted.csv');
  const next = JSON.parse((await runCommand(registerPlan, 'plan', '--line', line, '--fleet', fleet, '--json')).stdout);
  expect(next.sorties).toHaveLength(2);
  for (const { sysid, drone } of next.sorties) {
    const { hoverW, climbWhPerM, cruiseWhPerM } = report.fleet[sysid - 1];
    expect(drone.airframe).toMatchObject({ hoverW, climbWhPerM, cruiseWhPerM });
  }
});

it('shows the dark time after a loss, over a lossy radio', async () => {
  const rig = flying({ line: eastward(140), drones: row(3, 50), radio: { loss: 0.1 } });
  const { stations } = await rig.cover();
  const truth = rig.meterDarkness();
  await rig.clock.advance(20_000);
  rig.swarm.copter(stations[0].sysid).kill();
  await rig.next('uncovered');
  await rig.next('covered');
  await rig.clock.advance(20_000);
  truth.stop();
  await rig.recall();
  const { coverage, sorties, notes } = await reportOf(rig);

  // The report believes a last position for 3 s, and so sees the dark time begin late.
  const darkS = coverage.spanS * (1 - coverage.coveredFraction);
  expect(Math.abs(darkS - truth.darkMs / 1000)).toBeLessThan(4);
  expect(truth.darkMs).toBeGreaterThan(16_000);
  expect(sorties.find(({ sysid }) => sysid === stations[0].sysid)).toMatchObject({ ended: 'unknown' });
  expect(notes.join()).toMatch(/still in the air/);
  expect(readFileSync(join(rig.stateDir, 'report', 'report.html'), 'utf8')).not.toMatch(/NaN|undefined/);
});
