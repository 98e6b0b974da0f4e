import { expect, it } from 'vitest';
import { DISTRIBUTIONS, drawInstance } from '../../src/experiment/instances.js';
import { mean } from '../../src/experiment/results.js';
import { Random } from '../../src/solver/random.js';

const span = ({ drones }) => drones.reduce((sum, { r }) => sum + 2 * r, 0);

it.each(DISTRIBUTIONS)("draws the paper's fleet, able to cover its line: %s", (distribution) => {
  const instance = drawInstance(new Random(1), distribution, 80);
  const starts = instance.drones.map(({ x }) => x);
  expect([instance.length, Math.min(...starts), Math.max(...starts)]).toEqual([5000, 0, 5000]);
  expect(span(instance)).toBeGreaterThanOrEqual(5000);
  expect(instance.drones.filter(({ r, h }) => r >= 10 && r <= 50 && h >= 100 && h <= 200)).toHaveLength(80);
});

it('scales the radii to a given total diameter', () => {
  expect(span(drawInstance(new Random(1), 'normal', 80, 1.1))).toBeCloseTo(5500, 6);
});

// Stretching onto the line leaves skewness and kurtosis as the textbooks give them.
it.each([
  ['exponential', 2, 9],
  ['beta', 0.596, 2.88],
  ['gamma', 1.155, 5],
  ['normal', 0, 3],
  ['lognormal', 1.75, 8.9],
  ['uniform', 0, 1.8],
  ['triangular', 0, 2.4],
])('gives %s starts their shape', (distribution, skewness, kurtosis) => {
  const starts = drawInstance(new Random(1), distribution, 100_000, 1).drones.map(({ x }) => x);
  const middle = mean(starts);
  const moment = (power) => mean(starts.map((x) => (x - middle) ** power));
  expect(Math.abs(moment(3) / moment(2) ** 1.5 - skewness)).toBeLessThan(0.1);
  expect(Math.abs(moment(4) / moment(2) ** 2 / kurtosis - 1)).toBeLessThan(0.1);
});
