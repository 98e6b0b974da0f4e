import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solveCoverage } from '../../src/solver/solve-coverage.js';
import {
  bruteForce,
  expectSound,
  fieldProblems,
  furthestFrontier,
  nearly,
  runs,
  valleyCandidate,
} from './reference.js';

const parked = (id, length, radius, at, limit?) =>
  valleyCandidate(id, length, { radius, slope: 1, valleys: [{ at, base: 10 }], limit });
const afterPolls = (count) => () => count-- <= 0;

describe('with negative costs, reach in pieces, hard limits and twins', () => {
  it('finds and proves the optimum, or refuses exactly when there is none', () => {
    fc.assert(
      fc.property(fieldProblems(8), (problem) => {
        const optimum = bruteForce(problem);
        if (optimum === Infinity) {
          expect(() => solveCoverage(problem)).toThrow(expect.objectContaining({ code: 'cannot-cover' }));
          return;
        }
        const coverage = solveCoverage(problem);
        expectSound(problem, coverage);
        expect(coverage).toMatchObject({ optimal: true, gap: 0, covered: { from: 0, to: problem.length } });
        expect(Math.abs(coverage.maxCost - optimum)).toBeLessThanOrEqual(nearly(optimum));
        expect(coverage.lowerBound).toBeLessThanOrEqual(optimum + 1e-9);
      }),
      runs(600),
    );
  });

  it('gives a sound plan and true claims wherever any algorithm is stopped', () => {
    const algorithms = fc.constantFrom('hga', 'exact', 'paper', 'sa', 'hc');
    fc.assert(
      fc.property(fieldProblems(7), algorithms, fc.nat(4), (problem, algorithm, polls) => {
        const optimum = bruteForce(problem);
        fc.pre(optimum < Infinity);
        const coverage = solveCoverage(problem, { algorithm, cancelled: afterPolls(polls) });
        expectSound(problem, coverage);
        expect(coverage.lowerBound).toBeLessThanOrEqual(optimum + 1e-9);
        if (coverage.optimal) expect(coverage.maxCost).toBeLessThanOrEqual(optimum + nearly(optimum));
        else expect(coverage.gap).toBeGreaterThan(0);
      }),
      runs(150),
    );
  });

  it('on request covers a stretch that no other start beats', () => {
    fc.assert(
      fc.property(fieldProblems(6), (problem) => {
        const { length, candidates } = problem;
        const starts = Array.from({ length: 60 }, (_, step) => (length * step) / 60);
        const longest = Math.max(
          ...starts.map((from) => Math.min(length, furthestFrontier(candidates, 1e9, from)) - from),
        );
        fc.pre(longest > 0 && longest < length * (1 - 1e-12));
        const coverage = solveCoverage(problem, { partial: true });
        expectSound(problem, coverage);
        expect(coverage.covered.to - coverage.covered.from).toBeGreaterThanOrEqual(longest - 1e-6 * length);
      }),
      runs(80),
    );
  });
});

describe('a line that cannot be covered', () => {
  it.each([
    ['too few drones', [parked('a', 300, 50, 0), parked('b', 300, 60, 0)], /span 220 m of 300 m, which is 80 m short/],
    ['a stretch out of reach', [parked('a', 300, 100, 0, 20), parked('b', 300, 100, 300, 20)], /from 110 m to 190 m/],
    [
      'one drone wanted at both ends',
      [parked('a', 300, 100, 150, 10), parked('b', 300, 60, 150)],
      /no arrangement keeps/,
    ],
    ['no usable drone', [parked('a', 300, 200, 0, 5)], /no drone can reach it/],
    ['no drone at all', [], /no drone can reach it/],
  ])('is explained: %s', (_, candidates, message) => {
    expect(() => solveCoverage({ length: 300, candidates })).toThrow(message);
  });

  it.each([0, 400, 1000])('is covered beside a depot at %d by a fleet that is too small', (depot) => {
    const candidates = ['a', 'b', 'c'].map((id) => parked(id, 1000, 50, depot));
    const { covered } = solveCoverage({ length: 1000, candidates }, { partial: true });
    expect(covered.to - covered.from).toBeCloseTo(300, 4);
    expect(Math.abs(covered.from - Math.min(700, Math.max(0, depot - 150)))).toBeLessThan(20);
  });
});

it('proves the optimum for 250 twins from one depot in a handful of evaluations', () => {
  const problem = {
    length: 9000,
    candidates: Array.from({ length: 250 }, (_, index) => parked(`d${index}`, 9000, 20, 4000)),
  };
  const reports = [];
  const coverage = solveCoverage(problem, { onProgress: (progress) => reports.push(progress) });
  expectSound(problem, coverage);
  expect(coverage.optimal).toBe(true);
  expect(coverage.maxCost).toBeCloseTo(10 + 4980, 6);
  expect(coverage.unused).toHaveLength(25);
  expect(reports.at(-1).evaluations).toBeLessThan(10);
});
