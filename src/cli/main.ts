#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { messageOf } from '../errors.js';
import { packagePath } from '../package-path.js';
import { hidePasswords } from './hide-passwords.js';
import type { RegisterCommand } from './options.js';
import { log } from './output.js';
import { plainText } from './plain-text.js';

type Loader = () => Promise<{ register: RegisterCommand }>;

const control: Loader = () => import('./commands/control.js');

// Loaded on demand: a recall should not wait for the solver and the web server to load.
const COMMANDS: Record<string, Loader> = {
  demo: () => import('./commands/demo.js'),
  init: () => import('./commands/init.js'),
  plan: () => import('./commands/plan.js'),
  deploy: () => import('./commands/deploy.js'),
  serve: () => import('./commands/serve.js'),
  fence: () => import('./commands/fence.js'),
  status: control,
  pause: control,
  resume: control,
  recall: control,
  land: control,
  rtl: control,
  release: control,
  accept: control,
  decline: control,
  report: () => import('./commands/report.js'),
  sim: () => import('./commands/sim.js'),
  solve: () => import('./commands/solve.js'),
  experiment: () => import('./commands/experiment.js'),
};

// A closed pipe or terminal must not end a process that is watching aircraft.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
    version: string;
    description: string;
  };
  const program = new Command('hoverline').description(description).version(version);
  program.configureOutput({ outputError: (text, write) => write(hidePasswords(text)) });
  const named = Object.entries(COMMANDS).find(([name]) => name === process.argv[2])?.[1];
  for (const load of named ? [named] : new Set(Object.values(COMMANDS))) (await load()).register(program);
  await program.parseAsync();
} catch (error) {
  log(`hoverline: ${hidePasswords(plainText(messageOf(error)))}`);
  process.exitCode = 1;
}
