import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { noteLine } from '../../src/cli/plain-text.js';
import { resolveSettings } from '../../src/formats/settings.js';
import { createGroundStation } from '../../src/index.js';
import { resolveDrone } from '../../src/planning/drone.js';
import { planFor } from '../../src/station/plan-request.js';
import { WorkerPlanner } from '../../src/station/worker-planner.js';
import { LINE, scratchFolder } from '../formats/support.js';
import { hgtBytes } from '../formats/terrain-samples.js';

const PAD = { lat: -35.3635, lon: 149.1655 };

/** The site that the planner is given, on ground that is 580 m above the sea, and the notes that go with it. */
async function siteFrom(settings, padElevationM?, pad = PAD) {
  const path = join(scratchFolder(), 'S36E149.hgt');
  writeFileSync(
    path,
    hgtBytes({ lat: -36, lon: 149 }, () => 580, { near: [PAD] }),
  );
  const drone = { ...resolveDrone({ sysid: 1, radiusM: 40, altitudeM: 20, ...pad }), padElevationM };
  return planFor(({ site }) => ({ site, notes: [] }), LINE, [drone], resolveSettings({ terrain: [path], ...settings }));
}

const zone = (properties) => ({
  type: 'Feature',
  properties: { radius: 20, ...properties },
  geometry: { type: 'Point', coordinates: [149.167, -35.362] },
});

it('gives the planner the terrain and the wind', async () => {
  const { site, notes } = await siteFrom({ wind: '270/6G9' }, 590);
  expect(site).toMatchObject({ ground: { sources: ['S36E149.hgt'] }, wind: { fromDeg: 270, speedMps: 6, gustMps: 9 } });
  expect(notes).toEqual([expect.stringMatching(/^Ground heights are from S36E149.hgt/)]);
});

it('warns of pads that report an elevation far from the terrain', async () => {
  expect(noteLine((await siteFrom({}, 535)).notes[1])).toMatch(/^Warning: .* 45 m below the terrain/);
  expect((await siteFrom({}, 580 + 107 + 30)).notes[1]).toMatch(/^Warning: .* 137 m above/);
});

it.each([
  [1212, /S36E149.hgt: drone 1 .* 632 m above the terrain's 580 m. Check .* --home an elevation of 580 m/],
  [177, /403 m below .* look to be in feet/],
])('refuses terrain for a pad at %d m', async (padElevationM, cause) => {
  await expect(siteFrom({}, padElevationM)).rejects.toThrow(cause);
});

it.each([
  [{ ...PAD, lat: -PAD.lat }, /km from the drones, .* north and south swapped; look for a lost minus sign/],
  [{ ...PAD, lat: -38 }, /^the line is 29\d km from drone 1, beyond the range/],
])('blames the far pad %j, and not the terrain', async (pad, cause) => {
  await expect(siteFrom({}, undefined, pad)).rejects.toThrow(cause);
});

it('calls a zone that came as data by its name', async () => {
  expect((await siteFrom({ noFly: [zone({ name: 'Mast' })] })).notes).toContain('Mast: 1 zone in use.');
});

it.each([
  [{ floor: '30 m', ceiling: '60 m agl' }, undefined, { floorM: 30, ceilingM: 60, onDatum: undefined }],
  [
    { floor: '650 m amsl', ceiling: '700 m amsl' },
    undefined,
    { floorM: 634, ceilingM: 716, onDatum: ['floor', 'ceiling'] },
  ],
  [{ floor: '650 m amsl', ceiling: '700 m amsl' }, 600, { floorM: 620, ceilingM: 716, onDatum: ['floor', 'ceiling'] }],
  [{ floor: '0 m amsl', ceiling: '700 m wgs84' }, 560, { floorM: null, ceilingM: 837, onDatum: ['ceiling'] }],
  [{ floor: '10 m amsl', ceiling: 90 }, undefined, { floorM: -6, ceilingM: 90, onDatum: ['floor'] }],
  [{ keep: 'in', ceiling: '700 m amsl' }, undefined, { floorM: null, ceilingM: 684, onDatum: ['ceiling'] }],
])('over terrain, sets the limits %j for pads at %s', async (limits, padElevationM, expected) => {
  const [{ floorM, ceilingM, onDatum }] = (await siteFrom({ noFly: [zone(limits)] }, padElevationM)).site.zones;
  expect({ floorM, ceilingM, onDatum }).toEqual(expected);
});

it('opens no station with terrain that is not there', () => {
  expect(() => createGroundStation({ terrain: ['nowhere'], stateDir: scratchFolder() })).toThrow(
    /nowhere: no such file/,
  );
});

it('starts no planner for a plan whose station closed while its terrain was read', async () => {
  const planner = new WorkerPlanner();
  await planner.close();
  await expect(planner.plan({})).rejects.toMatchObject({ code: 'planning-cancelled' });
});
