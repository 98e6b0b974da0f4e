import { accessSync, constants, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HoverlineError, messageOf } from '../../errors.js';
import { PLOTS } from '../../experiment/plots.js';
import { generationRows, runRows, summaryOf, type MethodSummary } from '../../experiment/results.js';
import { Study } from '../../experiment/study.js';
import { toCsv } from '../../formats/csv.js';
import { shown } from '../../formats/refusal.js';
import { GENERATIONS } from '../../solver/baselines.js';
import type { Steps } from '../../solver/incumbent.js';
import { LongRun } from '../long-run.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { plainText } from '../plain-text.js';
import { addSettingsFlags, settingsFrom } from '../settings-flags.js';

const BAR_WIDTH = 30;

const FILES: Record<string, (study: Study) => string> = {
  'summary.json': (study) => `${JSON.stringify(summaryOf(study), null, 2)}\n`,
  'runs.csv': (study) => toCsv(runRows(study)),
  'generations.csv': (study) => toCsv(generationRows(study)),
  ...Object.fromEntries(Object.entries(PLOTS).map(([name, plot]) => [`${name}.svg`, plot])),
};

const count = (flag: string, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
  throw new HoverlineError('bad-flag', `${flag} is ${shown(text)}; give a whole number from 1 to ${most}`);
};

function inFolder(folder: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    const message = `${folder}: the results cannot be written (${messageOf(error)}). Choose another --output.`;
    throw new HoverlineError('cannot-write', message);
  }
}

function progressBar(progress: number, elapsedMs: number): string {
  const bar = '#'.repeat(Math.floor(progress * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  const leftS = Math.ceil((elapsedMs / 1000) * (1 / progress - 1));
  const left = progress > 0 ? `, about ${leftS < 120 ? `${leftS} s` : `${Math.round(leftS / 60)} min`} left` : '';
  return `[${bar}] ${Math.floor(100 * progress)}%${left}`;
}

/** The study until it ends or is interrupted. With no terminal for a bar, each run gets a line. */
function* conduct(study: Study, longRun: LongRun): Steps {
  const steps = study.conduct();
  for (let done = false, reported = 0; !done && !longRun.interrupted; yield) {
    done = steps.next().done ?? false;
    if (study.runs === reported || process.stderr.isTTY) continue;
    reported = study.runs;
    process.stderr.write(`Run ${reported} of ${study.settings.runs} done.\n`);
  }
}

function table(summaries: MethodSummary[]): string {
  const percent = (share: number) => `${(100 * share).toFixed(2)}%`;
  const rows = summaries.map((row) => [
    row.algorithm,
    ...[row.meanExcess, row.worstExcess, row.optimalShare].map(percent),
  ]);
  return [['ALGORITHM', 'MEAN EXCESS', 'WORST EXCESS', 'OPTIMAL'], ...rows]
    .map((row) => row.map((cell, column) => (column === 0 ? cell.padEnd(9) : cell.padStart(14))).join(''))
    .join('\n');
}

async function run(options: CommonOptions & { output: string; runs: number; generations: number }): Promise<void> {
  const { output, runs, generations } = options;
  const study = new Study({ runs, generations, seed: settingsFrom(options).planning.seed });
  // Before the work, so that none of it is lost to a bad folder.
  inFolder(output, () => {
    const clash = Object.keys(FILES).find((name) => existsSync(join(output, name)));
    if (clash) throw new Error(`${clash} is already there`);
    mkdirSync(output, { recursive: true });
    accessSync(output, constants.W_OK);
  });

  const longRun = new LongRun();
  const startedMs = performance.now();
  await longRun.drive(conduct(study, longRun), () => progressBar(study.progress, performance.now() - startedMs));
  if (study.runs === 0)
    throw new HoverlineError('interrupted', 'Interrupted before the first run ended, so nothing was written.');
  if (study.runs < runs) process.stderr.write(`Interrupted: keeping ${study.runs} of ${runs} runs.\n`);

  inFolder(output, () => {
    for (const [name, content] of Object.entries(FILES)) writeFileSync(join(output, name), content(study));
  });
  process.stderr.write(`Wrote ${Object.keys(FILES).join(', ')} to ${plainText(output)}.\n`);
  const summary = summaryOf(study);
  process.stdout.write(`${options.json ? JSON.stringify(summary) : table(summary.fleets)}\n`);
}

export const register: RegisterCommand = (program) => {
  const command = addCommand(program, 'experiment', "rerun the paper's study, and write CSV and SVG plots")
    .option('--output <folder>', 'where the results go', 'hoverline-experiment')
    .option('--runs <count>', 'fleets from each distribution; the paper has 200', count('--runs', 10_000), 10)
    .option('--generations <count>', 'the length of each search', count('--generations', 20_000), GENERATIONS);
  addSettingsFlags(command, ['seed']).action(run);
};
