import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../src/package-path.js';
import { callDaemon, requireDaemon } from '../../src/server/client.js';
import { temporaryFolder } from './harness.js';

test('serve starts with its files, keeps its token out of the log, and leaves cleanly on SIGTERM', async () => {
  const stateDir = temporaryFolder();
  const files = ['--line', 'config/line.geojson', '--fleet', 'config/fleet.csv', '--state-dir', stateDir];
  const args = ['--import', 'tsx', 'src/cli/main.ts', 'serve', '--port', '0', '--json', ...files];
  const child = spawn(process.execPath, args, { cwd: packagePath() });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [log, exited] = [text(child.stderr), once(child, 'exit')];
  const [announced] = await Promise.race([
    once(createInterface(child.stdout), 'line'),
    log.then((said) => Promise.reject(new Error(said))),
  ]);

  const daemon = requireDaemon(stateDir);
  expect(JSON.parse(announced).url).toBe(daemon.url);
  expect(daemon.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const { lengthM, drones } = await callDaemon(daemon, 'status');
  expect(lengthM).toBeCloseTo(200, 0);
  expect(drones[0]).toMatchObject({ name: 'Alpha', heard: false, ready: false, position: null });
  await expect(callDaemon(daemon, 'recall', {})).rejects.toMatchObject({ code: 'no-deployment' });

  child.kill('SIGTERM');
  expect(await exited).toEqual([0, null]);
  expect(await log).toContain('no --link');
  expect(await log).not.toContain(daemon.token);
  expect(() => requireDaemon(stateDir)).toThrow('No daemon is running');
});
