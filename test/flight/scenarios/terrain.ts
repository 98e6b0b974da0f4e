// Over hills and home again, which must go the same way on the embedded copter and on real ArduCopter.
import { expect, test } from 'vitest';
import { eastward } from '../rig.js';
import { closing, expectAllHomeApart } from '../support.js';
import { local } from '../truth.js';

const PADS_NORTH_M = -400;
/** From 0 to 1, smoothly, as `share` goes from 0 to 1. */
const step = (share) => (1 - Math.cos(Math.PI * Math.max(0, Math.min(1, share)))) / 2;

/** All of it rises by one in five to the east, and a ridge of 45 m lies half way from the pads to the line. */
const ridge = (x, y) => 600 + x / 5 + 45 * step(1 - Math.abs(y - PADS_NORTH_M / 2) / 130);
/** The pads stand on a plateau, and the line lies 60 m below it. */
const scarp = (_, y) => 660 - 60 * step((y - PADS_NORTH_M - 80) / 200);

const overGround = (ground) => ({
  line: eastward(200),
  drones: [80, 100, 120].map((x) => ({ pad: [x, PADS_NORTH_M], altitudeM: 25 })),
  ground,
});

/** Gives each copter's true height above its pad, on station. */
async function flyOutAndHome(rig, annotate) {
  const { copters } = rig.swarm;
  const { rules } = await rig.cover(10);
  expect(rig.darkM()).toBe(0);
  const onStation = copters.map(({ position, heightM }) => ({ ...local(position), heightM }));
  expect(await rig.finished()).toMatchObject({ success: true });

  const leastM = Math.min(...copters.map(({ leastHeightM }) => leastHeightM));
  const listed = (name) => onStation.map((at) => at[name].toFixed(1)).join(', ');
  await annotate(
    `On station: ${listed('heightM')} m above the ground, ${listed('z')} m above the pads. ` +
      `Least height: ${leastM.toFixed(1)} m. Closest approach: ${rig.closestM.toFixed(1)} m`,
  );
  for (const { heightM } of onStation) expect(Math.abs(heightM - 25)).toBeLessThan(1.5);
  expect(copters.flatMap(({ strikes }) => strikes)).toEqual([]);
  expect(leastM).toBeGreaterThan(rules.minTransitAltitudeM + rules.terrainAllowanceM - rules.trackingMarginM);
  expectAllHomeApart(rig);
  return onStation.map(({ z }) => z);
}

export function terrainScenarios(open) {
  const start = closing(open);

  test('three copters fly from pads on a slope, over a 45 m ridge, to a line that climbs, and home', async ({
    annotate,
  }) => {
    const rig = await start(overGround(ridge));
    const [lowest, , highest] = rig.swarm.copters;
    expect(highest.pad.z - lowest.pad.z).toBeCloseTo(8, 1);
    const abovePadsM = await flyOutAndHome(rig, annotate);
    expect(Math.max(...abovePadsM) - Math.min(...abovePadsM)).toBeGreaterThan(10);
  });

  test('three copters fly to a line 60 m below their pads, and home', async ({ annotate }) => {
    const abovePadsM = await flyOutAndHome(await start(overGround(scarp)), annotate);
    for (const metres of abovePadsM) expect(Math.abs(metres - (25 - 60))).toBeLessThan(1.5);
  });
}
