import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fenceFrom } from '../../src/cli/fence-zones.js';
import { readZones } from '../../src/formats/zones/read.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { scratchFolder } from '../formats/support.js';
import { hgtBytes } from '../formats/terrain-samples.js';

const PAD = { lat: -35.5, lon: 149.5 };
const HILL = { lat: -35.5, lon: 149.506 };
const circle = ({ lat, lon }, properties) => ({
  type: 'Feature',
  properties,
  geometry: { type: 'Point', coordinates: [lon, lat] },
});

/** The pad is at 640 m, and the ground to its east at 762 m. A mast is in the fence whatever becomes of the zone. */
async function fenceWith(floor, radius, hasTerrain) {
  const path = join(scratchFolder(), 'S36E149.hgt');
  writeFileSync(
    path,
    hgtBytes({ lat: -36, lon: 149 }, (_, lon) => (lon > 149.504 ? 762 : 640), { near: [PAD] }),
  );
  const files = readZones([circle(HILL, { floor, radius }), circle({ ...PAD, lat: -35.502 }, { radius: 5 })]);
  const settings = { ...DEFAULT_SETTINGS, terrain: hasTerrain ? [path] : [] };
  return (await fenceFrom(files, [{ sysid: 1, pad: PAD, padElevationM: 640 }], settings)).fence;
}

it.each([
  ['700 m amsl', 50, true, 2, /rises to about 762 m. So it is in the fence/],
  ['700 m amsl', 50, false, 2, /not known \(give --terrain\). So it is in the fence/],
  ['900 m amsl', 50, true, 1, /starts above the ground/],
  ['60 m agl', 50, false, 1, /starts above the ground/],
  ['900 m amsl', 900, false, 1, /^Warning: .*not known.*left out of the fence/],
])('judges a floor of %s, radius %d m, with terrain: %s', async (floor, radius, hasTerrain, count, note) => {
  const { items, notes } = await fenceWith(floor, radius, hasTerrain);
  expect(items).toHaveLength(count);
  expect(notes).toEqual([expect.stringMatching(note)]);
});
