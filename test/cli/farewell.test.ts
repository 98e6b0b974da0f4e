import { expect, onTestFinished, test } from 'vitest';
import { farewell } from '../../src/cli/farewell.js';
import { eastward, embedded } from '../flight/rig.js';
import { apartM, isHome } from '../flight/truth.js';

test('the message on leaving says what each drone then truly does', async () => {
  const drones = [
    { pad: [35, -20], radiusM: 40 },
    { pad: [105, -400], radiusM: 40 },
  ];
  const rig = embedded({ seed: 1, line: eastward(140), drones });
  onTestFinished(() => rig.close());
  expect(farewell(rig.station.snapshot())).toMatch(/No drone is in the air/);
  await rig.dispatch();
  await rig.shown(1, ({ phase }) => phase === 'on-station', 2);
  rig.station.pause(2);
  await rig.shown(2, ({ state }) => state === 'stopped');
  rig.station.recall(1);
  await rig.shown(1, ({ state, phase }) => state === 'en-route' && phase === 'homebound');
  // A silent drone has no mode to go by.
  rig.swarm.copter(2).setSilent(true);
  await rig.fault(2, 'silent');

  const said = farewell(rig.station.snapshot());
  expect(said).toContain('Drone 1 will fly on home and land.');
  expect(said).toContain('Drone 2 (paused): It hovers where it is, and does not come home by itself. TAKE OVER');
  const [, lat, lon] = /Drone 2: silent, last at (\S+), (\S+), \d+ m up/.exec(said).map(Number);
  expect(apartM({ lat, lon }, rig.swarm.copter(2).position)).toBeLessThan(1);
  await rig.stopStation();
  await rig.clock.advance(120_000);
  expect([isHome(rig.swarm.copter(1)), rig.swarm.copter(2).airborne]).toEqual([true, true]);
});
