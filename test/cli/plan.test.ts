import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eastward } from '../flight/rig.js';
import { place } from '../flight/truth.js';
import { geojson, hoverline, workFolder } from './run.js';

const fleet = (altitudeM = 20) =>
  ['sysid,radius_m,altitude_m,lat,lon']
    .concat([1, 2, 3].map((sysid) => [sysid, 40, altitudeM, ...Object.values(place([10 * sysid, -20]))].join()))
    .join('\n');
const FILES = { 'line.geojson': geojson(eastward(200)), 'fleet.csv': fleet() };
const INPUTS = '--line line.geojson --fleet fleet.csv';

test('plan works from the fleet file alone, and exports', async () => {
  const folder = workFolder(FILES);
  const { code, stdout } = await hoverline(`plan ${INPUTS} --json --export out`, folder).ended;
  const plan = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(plan.lengthM).toBeCloseTo(200, 1);
  const station = { sysid: expect.any(Number), lat: expect.any(Number), lon: expect.any(Number), altitudeM: 20 };
  expect(plan.stations).toMatchObject([station, station, station]);
  expect(plan.notes.join()).toMatch(/level ground/);
  expect(readdirSync(join(folder, 'out')).filter((name) => name.endsWith('.waypoints'))).toHaveLength(3);
});

const swapped = JSON.stringify({
  type: 'LineString',
  coordinates: eastward(200).map((at) => Object.values(place(at))),
});

test.each([
  ['a missing file', `plan --line nowhere.kml --fleet fleet.csv`, {}, /nowhere\.kml/],
  [
    'a fleet too small',
    `deploy ${INPUTS} --yes`,
    { 'line.geojson': geojson(eastward(299.5)) },
    /fleet\.csv.* 72 m short/,
  ],
  ['swapped coordinates', `plan ${INPUTS}`, { 'line.geojson': swapped }, /line\.geojson.*swapped/],
  ['a drone above the ceiling', `plan ${INPUTS}`, { 'fleet.csv': fleet(130) }, /130 m.*ceiling|ceiling.*130 m/],
  ['a line out of range', `plan ${INPUTS} --max-range 50`, {}, /range/],
  ['no link', `deploy ${INPUTS} --yes`, {}, /Pass --link/],
  ['a misspelt link', `deploy ${INPUTS} --yes --link udpinn:127.0.0.1:1`, {}, /udpinn/],
  ['a negative hold', `deploy ${INPUTS} --yes --hold -5`, {}, /--hold/],
  ['a misspelt setting', `plan ${INPUTS} --config c.yaml`, { 'c.yaml': 'rules: {celingM: 9}' }, /c\.yaml.*ceilingM/],
])('%s gets one clear line', async (_, args, files, cause) => {
  const { code, stdout, stderr } = await hoverline(args, workFolder({ ...FILES, ...files })).ended;
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(/^hoverline: [^\n]+\n$/);
  expect(stderr).toMatch(cause);
});
