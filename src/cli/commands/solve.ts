import { HoverlineError } from '../../errors.js';
import { readInstanceFile } from '../../formats/instance.js';
import { shown } from '../../formats/refusal.js';
import { searchInstance } from '../../solver/solve.js';
import type { SearchProgress, Solution } from '../../solver/types.js';
import { LongRun } from '../long-run.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { plainText } from '../plain-text.js';
import { addSettingsFlags, settingsFrom } from '../settings-flags.js';

const figure = (value: number) => String(Number(value.toPrecision(7)));

function parseLength(text: string): number {
  const length = Number(text);
  if (length > 0 && length < Infinity) return length;
  throw new HoverlineError('bad-flag', `--length is ${shown(text)}; give a number above 0`);
}

function describeProgress(progress: SearchProgress | undefined): string {
  if (!progress) return 'Searching';
  const { maxCost, lowerBound, evaluations } = progress;
  return `Best ${figure(maxCost)}, bound ${figure(lowerBound)}, ${evaluations} evaluations. Ctrl-C takes the best.`;
}

function describeSolution(solution: Solution, length: number): string {
  const { stations, unused, covered, maxEnergy, lowerBound, gap, optimal } = solution;
  const rows = [
    ['ID', 'Y', 'H', 'ENERGY'],
    ...stations.map(({ id, y, h, energy }) => [plainText(id), figure(y), figure(h), figure(energy)]),
  ];
  const widths = rows[0]!.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]!.length), 0));
  const quality = optimal ? 'proven optimal' : `a gap of ${Number((100 * gap).toPrecision(3))}%`;
  return [
    ...rows.map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]!))
        .join('  ')
        .trimEnd(),
    ),
    ...(unused.length > 0 ? [`Left on the ground: ${unused.map(plainText).join(', ')}.`] : []),
    ...(covered.to - covered.from < length
      ? [`Only ${figure(covered.from)} to ${figure(covered.to)} is covered, of ${figure(length)}.`]
      : []),
    `Greatest energy ${figure(maxEnergy)}, lower bound ${figure(lowerBound)}: ${quality}.`,
  ].join('\n');
}

async function run(file: string, options: CommonOptions & { length?: number }): Promise<void> {
  const { algorithm, seed, timeLimitS, partial } = settingsFrom(options).planning;
  const instance = readInstanceFile(file, options.length);
  const longRun = new LongRun();
  let progress: SearchProgress | undefined;
  const steps = searchInstance(instance, {
    algorithm,
    seed,
    partial,
    timeLimitMs: timeLimitS * 1000,
    cancelled: () => longRun.interrupted,
    onProgress: (latest) => (progress = latest),
  });
  const solution = await longRun
    .drive(steps, () => describeProgress(progress))
    .catch((error: unknown) => {
      if (!(error instanceof HoverlineError)) throw error;
      const hint = error.code === 'cannot-cover' && !partial ? ' --partial gives the longest stretch.' : '';
      throw new HoverlineError(error.code, `${file}: ${error.message}${hint}`);
    });
  if (solution.cutShort) {
    const cause = longRun.interrupted ? 'Interrupted' : `Stopped after ${timeLimitS} s (--time-limit)`;
    process.stderr.write(`${cause}: this is the best plan so far.\n`);
  }
  process.stdout.write(`${options.json ? JSON.stringify(solution) : describeSolution(solution, instance.length)}\n`);
}

export const register: RegisterCommand = (program) => {
  const command = addCommand(program, 'solve', "solve the paper's problem offline")
    .argument('<file>', 'the instance: JSON, or a table with id, x, r, h, ev and eh')
    .option('--length <number>', "the line's length, where the file gives none", parseLength);
  addSettingsFlags(command, ['algorithm', 'seed', 'time-limit', 'partial']).action(run);
};
