import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { register } from '../../src/cli/commands/solve.js';
import { packagePath } from '../../src/package-path.js';
import { Random } from '../../src/solver/random.js';
import { partitionInstance } from '../bench/solver-families.js';
import { runCommand, scratchFolder } from './command-line.js';
import { bruteForce, coverageFrom, expectSound, problemFrom } from './reference.js';

const EXAMPLE = packagePath('config/instance.json');
const example = JSON.parse(readFileSync(EXAMPLE, 'utf8'));
const optimum = bruteForce(problemFrom(example));
const drone = (id, x, r, h = 10) => ({ id, x, r, h, ev: 1, eh: 1 });

const solve = (args, options?) => runCommand(register, ['solve', ...args], options);

function saved(content, name = 'instance.json') {
  const file = join(scratchFolder(), name);
  writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
  return file;
}

describe('hoverline solve, as a process', () => {
  const hoverline = (...args) =>
    spawnSync(process.execPath, ['--import', 'tsx', 'src/cli/main.ts', ...args], {
      cwd: packagePath('.'),
      encoding: 'utf8',
    });

  it('writes one JSON document with the promised fields', () => {
    const { status, stdout, stderr } = hoverline('solve', EXAMPLE, '--json');
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    const solution = JSON.parse(stdout);
    expect(solution).toMatchObject({
      maxEnergy: expect.closeTo(optimum, 5),
      lowerBound: expect.closeTo(optimum, 5),
      optimal: true,
    });
    expect(Object.keys(solution.stations[0])).toEqual(['id', 'y', 'h', 'energy']);
    expectSound(problemFrom(example), coverageFrom(solution));
  });

  it('refuses a fleet that is too small in one line', () => {
    const file = saved({ length: 300, drones: [drone('a', 0, 100)] });
    const { status, stdout, stderr } = hoverline('solve', file, '--json');
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(/^hoverline: .*instance\.json: .*100 m short.*--partial.*\n$/);
  });
});

describe('hoverline solve', () => {
  it.each(['paper', 'sa', 'hc', 'exact'])('finds the optimum of the example by %s', async (algorithm) => {
    const solution = JSON.parse((await solve([EXAMPLE, '--json', '--algorithm', algorithm, '--seed', '4'])).stdout);
    expect(solution).toMatchObject({ algorithm, seed: 4, cutShort: false, maxEnergy: expect.closeTo(optimum, 5) });
    expectSound(problemFrom(example), coverageFrom(solution));
  });

  it('prints a table, the spares and the proof, and keeps control codes off the terminal', async () => {
    const { stdout } = await solve([saved({ length: 100, drones: [drone('a', 20, 50), drone('b\x1b[2J', 0, 1, 99)] })]);
    expect(stdout.split('\n')).toEqual([
      'ID  Y   H   ENERGY',
      'a   50  10  40',
      expect.stringMatching(/^Left on the ground: b/),
      'Greatest energy 40, lower bound 40: proven optimal.',
      '',
    ]);
    expect(stdout).not.toContain('\x1b');
  });

  it('reads a table, with the length from a flag', async () => {
    const { stdout } = await solve([
      saved('id;x;r;h;ev;eh\na;20;50;10;1,5;1\n', 'fleet.csv'),
      '--length=100',
      '--json',
    ]);
    expect(JSON.parse(stdout).stations).toEqual([{ id: 'a', y: 50, h: 10, energy: 45 }]);
  });

  it('takes settings from --config, and lets flags win', async () => {
    const config = saved('planning:\n  algorithm: exact\n  seed: 5\n', 'settings.yaml');
    const { stdout } = await solve([EXAMPLE, '--json', '--config', config, '--seed', '6']);
    expect(JSON.parse(stdout)).toMatchObject({ algorithm: 'exact', seed: 6 });
  });

  it('covers the longest stretch on request, and says which', async () => {
    const { stdout } = await solve([saved({ length: 300, drones: [drone('a', 0, 100)] }), '--partial']);
    expect(stdout).toContain('Only 0 to 200 is covered, of 300.');
  });

  it.each([
    ['Ctrl-C', [], (stderr) => stderr.includes('Best '), 'Interrupted'],
    ['the time limit', ['--time-limit', '2'], () => false, 'Stopped after 2 s'],
  ])('shows progress, and gives its best plan at %s', async (_, flags, interruptWhen, cause) => {
    const hard = partitionInstance(new Random(1), 60);
    const args = [saved(hard), '--json', '--algorithm', 'exact', ...flags];
    const { stdout, stderr } = await solve(args, { terminal: true, interruptWhen });
    expect(stderr).toMatch(new RegExp(`\rBest [\\d.]+, bound [\\d.]+.*${cause}.*best plan so far`, 's'));
    const solution = JSON.parse(stdout);
    expect(solution).toMatchObject({ cutShort: true, optimal: false });
    expectSound(problemFrom(hard), coverageFrom(solution));
  });

  it.each([
    [[drone('a', 0, -1)], [], /drone "a".*: r /],
    [[{ ...drone('a', 0, 50), eh: 'NaN' }], [], /drone "a".*: eh /],
    [[drone('a', 0, 50), drone('a', 0, 50)], [], /id "a" is repeated/],
    [[], [], /empty/],
    [new Array(20_001).fill(0), [], /20,001 drones/],
    [[drone('a', 0, 50)], ['--length', '0'], /--length is "0"/],
    [[drone('a', 0, 50)], ['--algorithm', 'ga'], /--algorithm .*paper/],
    [[drone('a', 0, 50)], ['--seed', '1.5'], /--seed /],
  ])('refuses bad input: case %#', async (drones, flags, message) => {
    const { stdout, error } = await solve([saved({ length: 100, drones }), ...flags]);
    expect(error.message).toMatch(message);
    expect(stdout).toBe('');
  });
});
