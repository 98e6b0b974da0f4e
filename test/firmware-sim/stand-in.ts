import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A shell script in the place of `arducopter`, and an empty temporary folder for the launcher. */
export function standIn(script = 'exec sleep 170') {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-stand-in-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [binary, temp, log] = ['arducopter', 'temp', 'started'].map((name) => join(folder, name));
  mkdirSync(temp);
  writeFileSync(log, '');
  writeFileSync(binary, `#!/bin/sh\necho "$$ $* $(tr '\\n' ' ' < defaults.parm)" >> '${log}'\n${script}\n`, {
    mode: 0o755,
  });
  /** A line for each start: the process id, its arguments and its parameters. */
  const starts = () => readFileSync(log, 'utf8').split('\n').slice(0, -1);
  const leftovers = () => [
    ...readdirSync(temp).filter((name) => name.startsWith('hoverline')),
    ...starts().filter((line) => isRunning(parseInt(line))),
  ];
  return { folder, binary, temp, starts, leftovers };
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
