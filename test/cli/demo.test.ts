import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeGroundFile } from '../../firmware-sim/ground-file.js';
import { elevationsOf, place } from '../flight/truth.js';
import { geojson, hoverline, workFolder } from './run.js';

test('the demo flies eight copters over hills, round a zone and in wind, and leaves nothing behind', async () => {
  const folder = workFolder();
  const { code, stdout } = await hoverline('demo --json', folder).ended;
  const { success, closestApproachM, leastHeightM, plan, events } = JSON.parse(stdout);
  expect({ code, success }).toEqual({ code: 0, success: true });
  expect(closestApproachM).toBeGreaterThanOrEqual(5);
  expect(leastHeightM).toBeGreaterThanOrEqual(12);
  expect(plan.site).toMatchObject({ ground: { kind: 'terrain' }, zones: [{ keep: 'out' }], wind: { speedMps: 3 } });
  expect(events.filter(({ type }) => type === 'landed')).toHaveLength(8);
  expect(readdirSync(folder)).toEqual([]);
});

test('a demo flies the line, the fleet and the terrain that it is given', async () => {
  const folder = workFolder({
    'line.geojson': geojson([
      [3000, 0],
      [3100, 0],
    ]),
    'fleet.csv': 'sysid,radius_m,altitude_m\n7,40,25\n9,40,25\n',
  });
  writeGroundFile(
    join(folder, 'slope.tif'),
    place([3000, 0]),
    elevationsOf((x) => 900 + (x - 3000) / 5),
  );
  const args = 'demo --json --hold 1 --line line.geojson --fleet fleet.csv --terrain slope.tif';
  const { success, plan } = JSON.parse((await hoverline(args, folder).ended).stdout);
  expect({ success, lengthM: plan.lengthM }).toEqual({ success: true, lengthM: expect.closeTo(100, 0) });
  expect(plan.sorties.map(({ drone }) => [drone.sysid, Math.round(drone.padElevationM)]).sort()).toEqual([
    [7, 905],
    [9, 915],
  ]);
  expect([plan.site.zones, plan.site.wind]).toEqual([undefined, undefined]);
});
