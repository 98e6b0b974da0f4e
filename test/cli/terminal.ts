// Runs the command line on a pseudo-terminal, which util-linux's `script` provides.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished, vi } from 'vitest';
import { findDaemon } from '../../src/server/daemon-file.js';
import { MAIN } from './run.js';

export const hasTerminal = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');
export const KEYS = { ctrlS: '\x13', ctrlQ: '\x11', ctrlZ: '\x1a' };

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

export function onTerminal(args, cwd) {
  const command = `exec '${process.execPath}' '${MAIN}' ${args}`;
  const child = spawn('script', ['-qefc', command, '/dev/null'], { cwd, env: { ...process.env, TERM: 'xterm' } });
  const daemon = () => findDaemon(`${cwd}/hoverline-state`);
  onTestFinished(() => {
    // A station that outlives its terminal is no child of ours.
    if (daemon()) process.kill(daemon().pid, 'SIGKILL');
    child.kill('SIGKILL');
  });
  const terminal = {
    screen: '',
    daemon,
    ended: once(child, 'close').then(([code]) => code),
    type: (keys) => child.stdin.write(keys),
    shows: (pattern) =>
      eventually(() => {
        if (!pattern.test(terminal.screen)) throw new Error(`No ${pattern} in:\n${terminal.screen.slice(-2000)}`);
      }),
    close: () => (child.kill('SIGKILL'), terminal.ended),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (terminal.screen += text));
  return terminal;
}
