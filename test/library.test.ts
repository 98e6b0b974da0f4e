import { expect, test } from 'vitest';
import * as library from '../src/index.js';
import { workFolder } from './cli/run.js';
import { eastward } from './flight/rig.js';
import { place } from './flight/truth.js';

const line = eastward(140).map(place);
const fleet = [1, 2].map((sysid) => ({ sysid, radiusM: 40, altitudeM: 20, ...place([10 * sysid, -20]) }));

test('it exports just what docs/library.md promises', () => {
  expect(Object.keys(library).sort()).toEqual(['HoverlineError', 'createGroundStation', 'plan', 'solve']);
});

test('plan covers a line, and refuses with a code', async () => {
  expect((await library.plan(line, fleet)).stations).toHaveLength(2);
  const refusal = library.plan(line, fleet, { rules: { overlapM: 10 } });
  await expect(refusal).rejects.toBeInstanceOf(library.HoverlineError);
  await expect(refusal).rejects.toMatchObject({ code: 'fleet-too-small' });
});

test('a ground station that hears nothing says why it cannot plan', async () => {
  const station = library.createGroundStation({ stateDir: workFolder() });
  station.setLine(line);
  station.setFleet(fleet);
  await expect(station.plan()).rejects.toMatchObject({ code: 'fleet-not-ready' });
  expect(station.snapshot().drones).toMatchObject(fleet.map(({ sysid }) => ({ sysid, ready: false, position: null })));
  await station.close();
});
