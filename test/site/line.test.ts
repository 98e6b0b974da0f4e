import { expect, it } from 'vitest';
import { groundDistance } from '../../src/site/geometry.js';
import { Line } from '../../src/site/line.js';
import { at, seeded, seeds } from '../planning/fixtures.js';

it.each(seeds(10))('finds just the parts of a winding line that lie in a disc: seed %i', (seed) => {
  const random = seeded(seed);
  const line = new Line(
    seeds(300).map((index) => at(index + random(-5, 5), 60 * Math.sin(index / 15) + random(-5, 5))),
  );
  const [centre, radiusM] = [line.pointAt(random(0, line.lengthM), random(-10, 10)), random(15, 150)];
  const stretches = line.within(centre, radiusM);
  const misjudged = seeds(Math.floor(line.lengthM)).filter((alongM) => {
    const depthM = radiusM - groundDistance(line.pointAt(alongM), centre);
    return (
      Math.abs(depthM) > 0.01 && depthM > 0 !== stretches.some(({ fromM, toM }) => fromM <= alongM && alongM <= toM)
    );
  });
  expect(stretches).not.toEqual([]);
  expect(misjudged).toEqual([]);
});

it('does not count the seam between two footprints as dark', () => {
  const covered = [
    { fromM: 50.0001, toM: 80 },
    { fromM: 10, toM: 50 },
  ];
  expect(new Line([at(0, 0), at(100, 0)]).darkStretches(covered)).toEqual([
    { fromM: 0, toM: 10 },
    { fromM: 80, toM: expect.closeTo(100) },
  ]);
});
