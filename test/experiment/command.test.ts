import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { register } from '../../src/cli/commands/experiment.js';
import { runCommand, scratchFolder } from '../solver/command-line.js';

async function experiment(flags, options?, folder = join(scratchFolder(), 'results')) {
  const output = await runCommand(
    register,
    ['experiment', '--output', folder, '--generations', '4', ...flags],
    options,
  );
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  return { ...output, folder, read, table: (name) => parse(read(name), { columns: true, cast: true }) };
}

it('writes tables that agree with each other and with the summary', async () => {
  const { stdout, stderr, read, table } = await experiment(['--runs', '2', '--json']);
  expect(stderr).toMatch(/^Run 1 of 2 done.\nRun 2 of 2 done.\nWrote /);
  const summary = JSON.parse(stdout);
  expect(summary).toEqual(JSON.parse(read('summary.json')));
  expect(summary).toMatchObject({ format: 'hoverline-experiment', version: 1, runs: 2, generations: 4, seed: 1 });

  const runs = table('runs.csv');
  expect(runs).toHaveLength(8 * 2 * 4);
  expect(runs.filter((run) => run.max_energy < run.lower_bound)).toEqual([]);
  expect(new Set(runs.map((run) => run.lower_bound.toPrecision(7))).size).toBe(7 * 2 + 1);
  for (const { algorithm, worstExcess } of summary.fleets) {
    const own = runs.filter((run) => run.algorithm === algorithm && run.series !== 'repeats');
    expect(worstExcess).toBeCloseTo(Math.max(...own.map((run) => run.max_energy / run.lower_bound - 1)), 9);
  }

  const generations = table('generations.csv');
  expect(generations).toHaveLength(7 * 3 * 5);
  generations.forEach((row, at) => {
    expect(row.mean_fitness).toBeLessThanOrEqual(row.best_fitness);
    if (row.generation > 0) expect(row.best_fitness).toBeGreaterThanOrEqual(generations[at - 1].best_fitness);
    if (row.generation < 4) return;
    const [a, b] = runs.filter(({ series, algorithm }) => series === row.distribution && algorithm === row.algorithm);
    expect(row.best_fitness).toBeCloseTo((a.lower_bound / a.max_energy + b.lower_bound / b.max_energy) / 2, 3);
  });
});

it('draws four well-formed plots, with a dot for every run and every mark on the page', async () => {
  const { stdout, read } = await experiment(['--runs', '1']);
  expect(stdout).toMatch(/^ALGORITHM .*\npaper .*%\nsa .*\nhc .*\nhga +0.00% +0.00% +100.00%\n$/);
  for (const [name, dots] of Object.entries({ convergence: 0, comparison: 0, distributions: 28, spread: 4 })) {
    const parser = new DOMParser({ onError: onErrorStopParsing });
    const svg = parser.parseFromString(read(`${name}.svg`), 'image/svg+xml').documentElement;
    expect(svg.getElementsByTagName('circle')).toHaveLength(dots);
    const [width, height] = ['width', 'height'].map((size) => Number(svg.getAttribute(size)));
    const points = Array.from(svg.getElementsByTagName('polyline'))
      .flatMap((line) => line.getAttribute('points').split(' '))
      .map((point) => point.split(',').map(Number));
    expect(points.length).toBeGreaterThan(10);
    expect(points.filter(([x, y]) => !(x >= 0 && x <= width && y >= 0 && y <= height))).toEqual([]);
  }
});

it('keeps the finished runs at Ctrl-C, and they are those of a shorter study with that seed', async () => {
  const stopped = await experiment(['--runs', '9'], { interruptWhen: (stderr) => stderr.includes('Run 1 of') });
  expect(stopped.stderr).toContain('keeping 1 of 9 runs');
  const [same, other] = [await experiment(['--runs', '1']), await experiment(['--runs', '1', '--seed', '2'])];
  for (const name of readdirSync(same.folder)) expect(stopped.read(name)).toBe(same.read(name));
  expect(other.read('runs.csv')).not.toBe(same.read('runs.csv'));
});

it('shows a bar on a terminal, and writes nothing if no run has ended', async () => {
  const interruptWhen = (stderr) => stderr.includes('#');
  const { stderr, error, folder } = await experiment(['--runs', '1'], { terminal: true, interruptWhen });
  expect(stderr).toMatch(/\r\[#+-+\] \d+%, about \d+ s left/);
  expect(error.message).toContain('nothing was written');
  expect(readdirSync(folder)).toEqual([]);
});

it('refuses, before any work, to overwrite results or to use a file as its folder', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'runs.csv'), 'mine');
  const clash = await experiment([], {}, folder);
  expect(clash.error.message).toMatch(/runs\.csv is already there.*--output/);
  const notFolder = await experiment([], {}, join(folder, 'runs.csv'));
  expect(notFolder.error.code).toBe('cannot-write');
  expect([clash.stderr, notFolder.stderr, clash.read('runs.csv')]).toEqual(['', '', 'mine']);
});

it.each([
  ['--runs', '0'],
  ['--runs', 'many'],
  ['--generations', '20001'],
])('refuses %s %s', async (flag, value) => {
  expect((await experiment([flag, value])).error.message).toContain(`${flag} is "${value}"`);
});
