import { expect, test } from 'vitest';
import { createSwarm } from '../../firmware-sim/swarm.js';
import { realTimeScheduler } from '../../src/clock.js';
import { deployOn, deployScenarios, expectEachFlewOnce } from './deploy-scenarios.js';
import { hoverline } from './run.js';

// Another process cannot share a stepped clock, so the copters run in scaled time here.
const startSwarm = (copters) => createSwarm({ scheduler: realTimeScheduler(8), copters });

deployScenarios(startSwarm);

test('Ctrl-C recalls the swarm and watches it home', async () => {
  const { run, swarm } = await deployOn(startSwarm, '--yes --json');
  await run.event('covered');
  run.child.kill('SIGINT');
  expect((await run.ended).code).toBe(0);
  expectEachFlewOnce(swarm);
});

test('a second Ctrl-C leaves, and says what the drones will do', async () => {
  const { run, swarm } = await deployOn(startSwarm, '--yes --json');
  await run.event('covered');
  run.child.kill('SIGINT');
  await run.event('landed');
  run.child.kill('SIGINT');
  const { code, stderr } = await run.ended;
  expect(code).toBe(1);
  expect(stderr).toMatch(/Leaving\. Drones? \d.* will (fly on|hold until .* fly) home and land/);
  expect(swarm.copters.some(({ airborne }) => airborne)).toBe(true);
});

test('another terminal can see and recall it, and cannot start a second one', async () => {
  const { run, again, swarm, folder } = await deployOn(startSwarm, '--yes --json');
  await run.event('covered');
  expect(await again().ended).toMatchObject({ code: 1, stderr: expect.stringMatching(/another Hoverline/) });
  expect(JSON.parse((await hoverline('status --json', folder).ended).stdout)).toMatchObject({ stage: 'holding' });
  expect((await hoverline('recall', folder).ended).code).toBe(0);
  expect((await run.ended).code).toBe(0);
  expectEachFlewOnce(swarm);
});

test('without a terminal and without --yes, nothing flies', async () => {
  const { run, swarm } = await deployOn(startSwarm, '--hold 10');
  expect(await run.ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^hoverline: .*Pass --yes[^\n]*\n$/),
  });
  expect(swarm.copters.map(({ armCount }) => armCount)).toEqual([0, 0, 0]);
});

test('a listed drone that is not ready after the wait is named, and nothing is armed', async () => {
  const twoReady = (copters) =>
    createSwarm({ scheduler: realTimeScheduler(), copters: copters.slice(0, 2), skipBoot: true });
  const { run, swarm } = await deployOn(twoReady, '--yes --wait 3');
  expect(await run.ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Not ready after 3 s\..*Drone 3: .*heard/),
  });
  expect(swarm.copters.map(({ armCount }) => armCount)).toEqual([0, 0]);
});
