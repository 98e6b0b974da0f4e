import { describe, expect, test } from 'vitest';
import { between } from '../../src/site/geometry.js';
import { groundOf } from '../../src/site/ground.js';
import { LocalFrame } from '../../src/site/local-frame.js';
import { PadFrame } from '../../src/site/pad-frame.js';
import { packGrid, tileNameOf, unpackGrid } from '../../src/site/terrain.js';
import { Random } from '../../firmware-sim/random.js';
import { madeUpTerrain } from './made-up-terrain.js';

const ORIGIN = { lat: 61.2, lon: 8.5 };
const frame = new LocalFrame(ORIGIN);
const siteOf = (elevationAt, options?) => ({ ground: madeUpTerrain(ORIGIN, elevationAt, options), heightErrorM: 0 });
const at = (x, y, z = 0) => ({ x, y, z });

/** The least height of a straight move over the profile under it. NaN where that is not known. */
function leastHeightAlong(ground, from, to, asideM = 0) {
  const { highM, unknownAt } = ground.profile(from, to, asideM);
  const rise = (to.z - from.z) / (highM.length - 1);
  return unknownAt ? NaN : Math.min(...highM.map((metres, node) => from.z + rise * node - metres));
}

describe('the ground', () => {
  test('is the same from any frame', () => {
    const site = siteOf((x, y) => 300 + 0.4 * x - 0.2 * y);
    const other = new LocalFrame(frame.toGeo(at(-9000, 4000)));
    const place = at(777, -1011);
    expect(groundOf(site, frame).elevationAt(place)).toBeCloseTo(813, 1);
    expect(groundOf(site, other).elevationAt(other.toLocal(frame.toGeo(place)))).toBeCloseTo(813, 1);
  });

  test('lies within every profile of it, however rough', () => {
    const random = new Random(1, 0);
    const ground = groundOf(
      siteOf(() => 40 * random.next(), { cellM: 30 }),
      frame,
    );
    for (let move = 0; move < 100; move++) {
      const [from, to] = [0, 1].map(() => at(2000 * random.next() - 1000, 2000 * random.next() - 1000));
      const { lowM, highM } = ground.profile(from, to, 0);
      const onLine = (nodes, share) => {
        const span = Math.floor(share * (nodes.length - 1));
        return nodes[span] + (nodes[span + 1] - nodes[span]) * (share * (nodes.length - 1) - span);
      };
      const strays = Array.from({ length: 2000 }, (_, index) => {
        const metres = ground.elevationAt(between(from, to, index / 2000));
        return Math.max(metres - onLine(highM, index / 2000), onLine(lowM, index / 2000) - metres);
      });
      expect(Math.max(...strays)).toBeLessThan(0.01);
    }
  });

  test('counts a mast beside a move only where it is within reach', () => {
    const ground = groundOf(
      siteOf((x, y) => (Math.hypot(x - 50, y - 6) < 1 ? 40 : 0), { halfM: 200, cellM: 2 }),
      frame,
    );
    expect(leastHeightAlong(ground, at(0, 0, 30), at(100, 0, 30), 1)).toBeCloseTo(30, 1);
    expect(leastHeightAlong(ground, at(0, 0, 30), at(100, 0, 30), 6)).toBeLessThan(-9);
  });

  test('counts a mast that stands between the track and its edge', () => {
    const site = siteOf((x, y) => (Math.hypot(x - 50, y - 10) < 1 ? 40 : 0), { halfM: 200, cellM: 10 });
    expect(leastHeightAlong(groundOf(site, frame), at(0, 7, 30), at(100, 7, 30), 6)).toBeLessThan(-9.9);
  });

  test('is unknown at a void and beyond its edge, and never taken for zero', () => {
    const ground = groundOf(
      siteOf((x, y) => (Math.hypot(x - 100, y) < 5 ? NaN : 500)),
      frame,
    );
    expect([at(0, 0), at(100, 0), at(1300, 0)].map((place) => ground.isKnownAt(place))).toEqual([true, false, false]);
    expect([at(100, 0), at(1300, 0)].map((place) => ground.elevationAt(place))).toEqual([500, 500]);
    expect(ground.profile(at(0, 0), at(200, 0), 0).unknownAt.x).toBeCloseTo(90, -1);
    expect(leastHeightAlong(ground, at(0, 0, 900), at(200, 0, 900))).toBeNaN();
  });

  test("puts a drone's heights on the datum by the pad that it took off from", () => {
    const site = siteOf((x) => 100 + x / 10);
    const [takeoffPad, pad] = [frame.toGeo(at(50, 0)), frame.toGeo(at(80, 0))];
    expect(new PadFrame(site, frame, { pad }).toLocal({ ...ORIGIN, altitudeM: 20 }).z).toBeCloseTo(128, 1);
    expect(new PadFrame(site, frame, { pad, takeoffPad }).toGeo(at(0, 0, 100)).altitudeM).toBeCloseTo(-5, 1);
  });
});

test('a packed grid keeps voids, and heights to half a step', () => {
  const [low, missing, high] = unpackGrid(packGrid([-412.337, NaN, 2100.5]));
  expect(missing).toBeNaN();
  expect(Math.max(Math.abs(low + 412.337), Math.abs(high - 2100.5))).toBeLessThanOrEqual(0.02);
});

test('a tile is named for its south-west corner', () => {
  expect(
    [
      { lat: -35.36, lon: 149.17 },
      { lat: 7.2, lon: -0.1 },
    ].map(tileNameOf),
  ).toEqual(['S36E149', 'N07W001']);
});
