import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createSwarm } from '../../firmware-sim/swarm.js';
import { realTimeScheduler } from '../../src/clock.js';
import { deployOn, deployScenarios, expectEachFlewOnce } from './deploy-scenarios.js';
import { hoverline, workFolder } from './run.js';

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

test('a crash, and a landing away from the pad, are each named and end in failure', async () => {
  const { run, swarm, folder } = await deployOn(startSwarm, '--yes --json');
  await run.event('covered');
  swarm.copter(1).stopMotors();
  expect(await hoverline('land 2', folder).ended).toMatchObject({ code: 0, stdout: 'Drone 2 lands where it is.\n' });
  await hoverline('recall 3', folder).ended;
  expect((await run.ended).code).toBe(1);
  const { message, data } = await run.event('finished');
  expect(Object.fromEntries(data.ends.map(({ sysid, end }) => [sysid, end]))).toEqual({
    1: 'crashed',
    2: 'elsewhere',
    3: 'home',
  });
  expect(message).toMatch(/Drone 1 crashed at -35\.\d+, 149\.\d+\./);
});

test('a hold that was mostly dark ends in failure, though every drone is home', async () => {
  const { run, swarm, folder } = await deployOn(startSwarm, '--hold 20 --yes --json');
  await run.event('covered');
  await hoverline('recall 2', folder).ended;
  expect((await run.ended).code).toBe(1);
  expect((await run.event('finished')).message).toMatch(/short of the 90% .* every drone is home/);
  expectEachFlewOnce(swarm);
});

test('a recall of a silent drone fails, and so does a flight whose end is unknown', async () => {
  const config = join(workFolder({ 'hoverline.json': '{"flight": {"giveUpAfterS": 1}}' }), 'hoverline.json');
  const { run, swarm, folder } = await deployOn(
    startSwarm,
    `--yes --json --config ${config} --state-dir hoverline-state`,
  );
  await run.event('covered');
  swarm.copter(3).kill();
  await run.event('silent');
  expect(await hoverline('recall 3', folder).ended).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^Drone 3 is not heard/),
  });
  expect((await hoverline('recall', folder).ended).code).toBe(0);
  expect((await run.ended).code).toBe(1);
  expect((await run.event('finished')).message).toMatch(/Drone 3 was last seen at -35\./);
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
