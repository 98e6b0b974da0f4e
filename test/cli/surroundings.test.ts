// What befalls the station's process and its folder must not befall the flight.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createSwarm } from '../../firmware-sim/swarm.js';
import { realTimeScheduler } from '../../src/clock.js';
import { callDaemon, requireDaemon } from '../../src/server/client.js';
import { deployOn, expectEachFlewOnce } from './deploy-scenarios.js';
import { hoverline, workFolder } from './run.js';
import { eventually, hasTerminal, KEYS, onTerminal } from './terminal.js';

const startSwarm = (copters) => createSwarm({ scheduler: realTimeScheduler(8), copters, skipBoot: true });
const deployOnTerminal = (flags) => deployOn(startSwarm, flags, undefined, onTerminal);
const stageOf = async (daemon) => (await callDaemon(daemon, 'status')).stage;

describe.skipIf(!hasTerminal)('on a terminal', () => {
  test('after Ctrl-S the flight runs to its end, and Ctrl-Q shows what was missed', async () => {
    const { run, swarm, folder } = await deployOnTerminal('');
    await run.shows(/Arm and fly this plan\? \[y\/N\]/);
    run.type('y\n');
    await run.shows(/is confirmed/);
    run.type(KEYS.ctrlS);
    await eventually(async () => expect(await stageOf(run.daemon())).toBe('holding'));
    expect((await hoverline('recall', folder).ended).code).toBe(0);
    await eventually(() => expect(run.daemon()).toBeUndefined());
    expectEachFlewOnce(swarm);
    expect(run.screen).not.toMatch(/landed/i);
    run.type(KEYS.ctrlQ);
    expect(await run.ended).toBe(0);
    expect(run.screen).toMatch(/landed/i);
  });

  test('deploy refuses Ctrl-Z, outlives its terminal with the swarm paused, and takes a recall', async () => {
    const { run, swarm, folder } = await deployOnTerminal('--yes');
    await run.shows(/Stage: holding/);
    expect((await hoverline('pause', folder).ended).code).toBe(0);
    run.type(KEYS.ctrlZ);
    await run.shows(/Ctrl-Z is ignored/);
    await run.close();
    expect(await hoverline('recall', folder).ended).toMatchObject({ code: 0, stderr: '' });
    await eventually(() => expect(run.daemon()).toBeUndefined());
    expectEachFlewOnce(swarm);
  });

  test('a terminal that closes on the question flies nothing', async () => {
    const { run, swarm } = await deployOnTerminal('');
    await run.shows(/Arm and fly this plan/);
    await run.close();
    await eventually(() => expect(run.daemon()).toBeUndefined());
    expect(swarm.copters.map(({ armCount }) => armCount)).toEqual([0, 0, 0]);
  });

  test('serve outlives its terminal', async () => {
    const folder = workFolder();
    const run = onTerminal('serve --port 0', folder);
    await run.shows(/Console: /);
    await run.close();
    expect((await hoverline('status', folder).ended).stdout).toContain('Stage: idle');
  });
});

test('a hang-up does not end a deploy whose output goes to a file or a pipe, even before the launch', async () => {
  const { run, swarm, folder } = await deployOn(startSwarm, '--hold 1 --yes --json');
  await eventually(() => stageOf(requireDaemon(join(folder, 'hoverline-state'))));
  run.child.kill('SIGHUP');
  await run.event('launched');
  run.child.kill('SIGHUP');
  expect((await run.ended).code).toBe(0);
  expectEachFlewOnce(swarm);
});

test('orders that time out on a hung station are not carried out when it wakes', async () => {
  const { run, folder } = await deployOn(startSwarm, '--yes --json');
  await run.event('covered');
  const daemon = requireDaemon(join(folder, 'hoverline-state'));
  run.child.kill('SIGSTOP');
  const withNoDeadline = fetch(`${daemon.url}/api/v1/rtl`, {
    method: 'POST',
    headers: { authorization: `Bearer ${daemon.token}` },
    signal: AbortSignal.timeout(3000),
  }).catch(({ name }) => name);
  const { code, stderr } = await hoverline('land', folder).ended;
  expect([code, await withNoDeadline]).toEqual([1, 'TimeoutError']);
  run.child.kill('SIGCONT');
  await hoverline('status', folder).ended;
  expect(await stageOf(daemon)).toBe('holding');
  expect(stderr).toMatch(/was not sent/);
});

test('with the state folder deleted in flight there is an alert, and the lock, orders and report still work', async () => {
  const { run, again, swarm, folder } = await deployOn(startSwarm, '--yes --json');
  await run.event('covered');
  rmSync(join(folder, 'hoverline-state'), { recursive: true, maxRetries: 3 });
  expect(await hoverline('status', folder).ended).toMatchObject({ code: 0, stderr: '' });
  expect(await run.event('storage')).toMatchObject({ level: 'alert', message: expect.stringMatching(/deleted/) });
  expect((await again().ended).stderr).toMatch(/another Hoverline/);
  expect((await hoverline('recall', folder).ended).code).toBe(0);
  expect((await run.ended).code).toBe(0);
  expectEachFlewOnce(swarm);
  const report = JSON.parse((await hoverline('report --json', folder).ended).stdout);
  expect(report).toMatchObject({ outcome: { success: true }, notes: [] });
  expect(report.sorties.map(({ out }) => out.measuredS > 0)).toEqual([true, true, true]);
});
