import { expect, it } from 'vitest';
import { between } from '../../src/checker/geometry.js';
import { projectionAbout } from '../../src/checker/ground.js';
import { Relief } from '../../src/checker/surface.js';
import { groundOf } from '../../src/site/ground.js';
import { frame, seeded, seeds } from '../planning/fixtures.js';
import { madeUpTerrain } from '../site/made-up-terrain.js';

const random = seeded(1);
const terrain = madeUpTerrain(frame.origin, () => 500 + random(0, 20), { halfM: 400, cellM: 10 });
const ground = groundOf({ ground: terrain, heightErrorM: 0 }, frame);
const relief = new Relief(terrain, frame.origin);
const place = () => ({ x: random(-350, 350), y: random(-350, 350), z: random(520, 540) });

it("agrees with the planner's ground, on a map about another centre", () => {
  const centre = frame.toGeo({ x: 3000, y: -2000, z: 0 });
  const [project, other] = [projectionAbout(centre), new Relief(terrain, centre)];
  for (const point of seeds(200).map(place)) {
    expect(Math.abs(other.heightOf(project(frame.toGeo(point))) - ground.heightOf(point))).toBeLessThan(0.02);
  }
});

it('finds the least and the most height of a move, which no fine sampling goes beyond', () => {
  for (const seed of seeds(40)) {
    const [from, end] = [place(), place()];
    const to = [end, { ...end, x: from.x }, { ...end, y: from.y }][seed % 3];
    const heights = seeds(8001).map((step) => ground.heightOf(between(from, to, step / 8000)));
    const { leastM, mostM, isKnown } = relief.heightsAlong(from, to);
    expect(isKnown).toBe(true);
    for (const missedM of [Math.min(...heights) - leastM, mostM - Math.max(...heights)]) {
      expect(missedM).toBeGreaterThan(-0.02);
      expect(missedM).toBeLessThan(0.15);
    }
  }
});

it('finds the highest ground in a strip', () => {
  for (const seed of seeds(30)) {
    const from = place();
    const [bearing, lengthM, asideM] = [seed < 4 ? (seed * Math.PI) / 2 : random(0, 7), random(6, 30), random(1, 12)];
    const [east, north] = [Math.sin(bearing), Math.cos(bearing)];
    const to = { x: from.x + lengthM * east, y: from.y + lengthM * north, z: from.z + 5 };
    const heights = seeds(151 * 151).map((index) => {
      const { x, y, z } = between(from, to, (index % 151) / 150);
      const offsetM = asideM * (Math.floor(index / 151) / 75 - 1);
      return ground.heightOf({ x: x + north * offsetM, y: y - east * offsetM, z });
    });
    const missedM = Math.min(...heights) - relief.heightsOverTops(from, to, asideM).leastM;
    expect(missedM).toBeGreaterThan(-0.02);
    expect(missedM).toBeLessThan(0.3);
  }
});

it('knows nothing off the grid', () => {
  const [inside, outside] = [place(), { x: 450, y: 0, z: 600 }];
  expect(relief.heightOf(outside)).toBeNaN();
  expect(relief.heightsAlong(inside, outside).isKnown).toBe(false);
  expect(relief.heightsAlong(outside, inside).isKnown).toBe(false);
});
