import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createSwarm } from '../../firmware-sim/swarm.js';
import { realTimeScheduler } from '../../src/clock.js';
import { deployOn, expectEachFlewOnce } from './deploy-scenarios.js';

const skipped = !process.env.CI && spawnSync('socat', ['-V']).error !== undefined;
if (skipped) process.stderr.write('\nSKIPPED: the flight through a serial port needs socat.\n\n');

async function overPtyPair(folder) {
  const paths = ['station', 'swarm'].map((name) => join(folder, name));
  const ends = paths.map((path) => `pty,raw,echo=0,link=${path}`);
  const socat = spawn('socat', ends, { stdio: 'ignore' });
  onTestFinished(() => void socat.kill());
  await vi.waitUntil(() => paths.every((path) => existsSync(path)), { timeout: 20_000 });
  return paths.map((path) => `${path},57600`);
}

test.skipIf(skipped)('deploy flies three copters through one real serial port', async () => {
  const startSwarm = (copters) => createSwarm({ scheduler: realTimeScheduler(5), copters, skipBoot: true });
  const { run, swarm } = await deployOn(startSwarm, '--hold 1 --yes --json', overPtyPair);
  await run.event('covered');
  expect((await run.ended).code).toBe(0);
  expectEachFlewOnce(swarm);
});
