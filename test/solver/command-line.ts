import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { onTestFinished, vi } from 'vitest';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-solver-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * Runs one command in this process. With `interruptWhen`, Ctrl-C is pressed at the first pause at which that holds of
 * stderr. The clock then gains 20 ms at every look, so that the pauses do not depend on the machine's speed.
 */
export async function runCommand(register, args, { terminal = false, interruptWhen = undefined } = {}) {
  const output = { stdout: '', stderr: '', error: undefined };
  const spies = ['stdout', 'stderr'].map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((output[name] += text))),
  );
  const wasTerminal = process.stderr.isTTY;
  process.stderr.isTTY = terminal;
  vi.stubEnv('TERM', 'xterm');
  const realNow = performance.now;
  let nowMs = 0;
  if (interruptWhen) performance.now = () => (nowMs += 20);
  const others = process.listeners('SIGINT');
  let poll;
  const watch = () => {
    const press = process.listeners('SIGINT').find((listener) => !others.includes(listener));
    if (press && interruptWhen(output.stderr)) press('SIGINT');
    else poll = setImmediate(watch);
  };
  if (interruptWhen) watch();
  try {
    const program = new Command().exitOverride();
    register(program);
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    output.error = error;
  } finally {
    clearImmediate(poll);
    performance.now = realNow;
    process.stderr.isTTY = wasTerminal;
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
  return output;
}
