import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eastward } from '../flight/rig.js';
import { place } from '../flight/truth.js';
import { area } from '../formats/zone-samples.js';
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

const zone = (...corners) => JSON.stringify(area([corners.map(place)]));
const MAST = zone([150, 60], [160, 60], [160, 70]);
const BOW_TIE = zone([0, 50], [20, 70], [20, 50], [0, 70]);

test("each --no-fly adds its zones to the config file's", async () => {
  const files = { ...FILES, 'a.json': MAST, 'b.json': MAST, 'c.json': MAST, 'c.yaml': 'noFly: [c.json]' };
  const args = `plan ${INPUTS} --json --config c.yaml --no-fly a.json --no-fly b.json`;
  const { site, notes } = JSON.parse((await hoverline(args, workFolder(files)).ended).stdout);
  expect(site.zones.map(({ name }) => name)).toEqual([expect.stringMatching(/.c\.json$/), 'a.json', 'b.json']);
  expect(notes).toContain('b.json: 1 zone in use.');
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
  ...[`deploy ${INPUTS} --yes`, 'serve'].map((command) => [
    `a truncated tile given to ${command}`,
    `${command} --terrain S36E149.hgt`,
    { 'S36E149.hgt': 'x' },
    /S36E149\.hgt.*cut short/,
  ]),
  ['a line out of range', `plan ${INPUTS} --max-range 50`, {}, /range/],
  ...[`plan ${INPUTS}`, `deploy ${INPUTS} --yes`, 'serve', 'sim', 'demo'].map((command) => [
    `a bad zone given to ${command}`,
    `${command} --no-fly z.json`,
    { 'z.json': BOW_TIE },
    /z\.json.*crosses itself/,
  ]),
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
