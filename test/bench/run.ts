// Runs every *.bench.ts, or those named on the command line, each in its own process so that memory figures are its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const names = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.bench.ts'))
  .map((file) => file.replace('.bench.ts', ''));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : names;
const unknown = chosen.filter((name) => !names.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(' or ')}. Choose from: ${names.join(', ')}.`);
  process.exit(2);
}

const missed = chosen.filter((name) => {
  console.log(`\n== ${name}`);
  const file = join(import.meta.dirname, `${name}.bench.ts`);
  return spawnSync(process.execPath, ['--expose-gc', '--import', 'tsx', file], { stdio: 'inherit' }).status !== 0;
});
console.log(missed.length > 0 ? `\nTargets missed in: ${missed.join(', ')}` : '\nEvery target was met.');
process.exitCode = missed.length > 0 ? 1 : 0;
