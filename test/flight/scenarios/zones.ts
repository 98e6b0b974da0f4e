// Round a zone and home again, which must go the same way on the embedded copter and on real ArduCopter.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fenceFleet } from '../../../src/cli/commands/fence.js';
import { readZones } from '../../../src/formats/zones/read.js';
import { DEFAULT_SETTINGS } from '../../../src/settings.js';
import { area } from '../../formats/zone-samples.js';
import { eastward } from '../rig.js';
import { closing, expectAllHomeApart } from '../support.js';
import { local, place } from '../truth.js';

/** It lies across every straight way from the pads to the line. */
export const WALL = { west: 10, east: 130, south: -80, north: -50 };

export const zoneOf = ({ west, east, south, north }) =>
  area(
    [
      [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
      ].map(place),
    ],
    { name: 'Wall' },
  );

export const behindWall = (copter = {}) => ({
  line: eastward(200),
  drones: [60, 70, 80].map((x) => ({ pad: [x, -130], copter })),
});

export const FENCED = { params: { FENCE_ENABLE: 1, FENCE_TYPE: 4 } };

export async function uploadWall(rig, wall = WALL) {
  const upload = fenceFleet(rig.station.connection, readZones([zoneOf(wall)]), DEFAULT_SETTINGS, true);
  const { drones } = await rig.clock.resolve(upload);
  expect(drones).toEqual(rig.fleet.map(({ sysid }) => ({ sysid, uploaded: true, set: {} })));
}

/** Keeps the least true distance of any flying copter from the wall, and every mode that they fly in. */
function watchWall({ swarm }) {
  const seen = { leastM: Infinity, modes: new Set() };
  swarm.onStep(() => {
    for (const { position, mode } of swarm.copters.filter(({ airborne }) => airborne)) {
      const { x, y } = local(position);
      const gapM = Math.hypot(Math.max(0, WALL.west - x, x - WALL.east), Math.max(0, WALL.south - y, y - WALL.north));
      seen.leastM = Math.min(seen.leastM, gapM);
      seen.modes.add(mode);
    }
  });
  return seen;
}

export async function expectFlownRound(rig, annotate?) {
  const seen = watchWall(rig);
  const plan = await rig.cover(10);
  expect(rig.darkM()).toBe(0);
  expect(await rig.finished()).toMatchObject({ success: true });
  await annotate?.(`Nearest to the zone: ${seen.leastM.toFixed(1)} m. Closest approach: ${rig.closestM.toFixed(1)} m`);
  expect(seen.leastM).toBeGreaterThan(plan.rules.zoneMarginM - plan.rules.trackingMarginM);
  expect(seen.modes).not.toContain('RTL');
  expectAllHomeApart(rig);
  return plan;
}

export function zoneScenarios(open) {
  const start = closing(open);

  test('three copters go round the exclusion fence that they carry', async ({ annotate }) => {
    const rig = await start(behindWall(FENCED));
    await uploadWall(rig);
    await expectFlownRound(rig, annotate);
  });

  test('three copters go round a zone of the settings, which is journalled and never uploaded', async ({
    annotate,
  }) => {
    const rig = await start({ ...behindWall(), settings: { noFly: [zoneOf(WALL)] } });
    const plan = await expectFlownRound(rig, annotate);
    expect(plan.site.zones).toMatchObject([{ name: 'Wall (noFly 1)', keep: 'out' }]);
    expect(readFileSync(rig.station.flightFiles().journal, 'utf8')).toContain(JSON.stringify(plan.site.zones));
    expect(await rig.clock.resolve(rig.station.connection.network.downloadFence(1, 'transfer'))).toEqual([]);
  });
}
