import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test, vi } from 'vitest';
import { register } from '../../src/cli/commands/control.js';
import { writeDaemonFile } from '../../src/server/daemon-file.js';
import { droneView, fakeStation, holding } from './fake-station.js';
import { serve, temporaryFolder } from './harness.js';

async function run(...words) {
  const output = { stdout: '', stderr: '' };
  const spies = Object.keys(output).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((output[name] += text))),
  );
  try {
    const program = new Command().exitOverride();
    register(program);
    await program.parseAsync(words, { from: 'user' });
    return { ...output, exitCode: process.exitCode ?? 0 };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

async function daemon(state) {
  const server = await serve({ station: fakeStation(state) });
  return { ...server, hoverline: (...words) => run(...words, '--state-dir', server.stateDir) };
}

test('status shows the deployment, with unknowns as unknown and names as plain text', async () => {
  const state = { ...holding(2), coveredM: 76, dark: [{ fromM: 76, toM: 152 }] };
  Object.assign(state.drones[1], { name: 'a\x1b[2J\nb', heard: false, position: null, batteryFraction: null });
  const { hoverline, consoleUrl, token } = await daemon(state);
  const { stdout } = await hoverline('status');
  expect(stdout).toContain('Line: 76 m of 152 m covered\nDark: 76 to 152 m\n');
  expect(stdout).toMatch(/^1 +Drone 1 +on-station +AUTO +30 m +90% +10:01 +1% +24 ms$/m);
  expect(stdout).toMatch(/^2 +a \[2J b +on-station +AUTO +\? +\? .*silent$/m);
  expect(stdout).not.toContain(token);
  expect(JSON.parse((await hoverline('status', '--json')).stdout)).toMatchObject(state);
  expect((await hoverline('status', '--console-url')).stdout).toBe(`${consoleUrl}\n`);
});

test('orders go to every drone or to those named, and two of them warn', async () => {
  const { hoverline, station } = await daemon();
  expect(await hoverline('recall')).toEqual({ stdout: 'Drone 1: done.\nDrone 2: done.\n', stderr: '', exitCode: 0 });
  await hoverline('pause', '2');
  expect((await hoverline('land', '3')).stderr).toContain('gives up separation');
  expect((await hoverline('rtl')).stderr).toContain('gives up separation');
  expect(station.calls).toEqual([
    ['recall', undefined],
    ['pause', 2],
    ['landHere', 3],
    ['returnToLaunch', undefined],
  ]);
});

test("one drone's refusal fails the command, and the others still get the order", async () => {
  const { hoverline, station } = await daemon();
  station.refuses = (_, sysid) => sysid === 2 && 'Drone 2 is on the ground.';
  const { stdout, stderr, exitCode } = await hoverline('recall', '1,2', '3', '--json');
  expect(station.calls.map(([, sysid]) => sysid).sort()).toEqual([1, 3]);
  expect([stderr, exitCode, JSON.parse(stdout).ok]).toEqual(['hoverline: Drone 2 is on the ground.\n', 1, false]);
});

test("each drone's outcome is printed, and an order that moved nobody fails", async () => {
  const { hoverline, station } = await daemon();
  station.outcomes = { 2: 'not-heard' };
  const stdout = 'Drone 1: done.\nDrone 2: not-heard.\n';
  expect(await hoverline('recall')).toEqual({ stdout, stderr: '', exitCode: 0 });
  expect(await hoverline('recall', '1', '2')).toEqual({
    stdout,
    stderr: 'hoverline: The order did not move drone 2.\n',
    exitCode: 1,
  });
  station.outcomes[1] = 'left-to-pilot';
  expect(await hoverline('pause')).toMatchObject({ stderr: 'hoverline: The order moved nobody.\n', exitCode: 1 });
  expect(JSON.parse((await hoverline('pause', '--json')).stdout)).toMatchObject({
    ok: false,
    results: [
      { sysid: null, code: 'order-moved-nobody', drones: [{ outcome: 'left-to-pilot' }, { outcome: 'not-heard' }] },
    ],
  });
});

test('status names a pause, the share covered, faults, a crash and last positions', async () => {
  const state = { ...holding(3), paused: true, coveredFraction: 0.999 };
  const lastPosition = { lat: 47.4, lon: 8.5, altitudeM: 30, ageS: 75 };
  const faults = [{ code: 'silent', message: 'Drone 1 has fallen silent.' }];
  Object.assign(state.drones[0], { heard: false, position: null, lastPosition, faults });
  Object.assign(state.drones[1], { phase: 'landed', state: 'down', end: 'crashed', lastPosition });
  Object.assign(state.drones[2], { phase: 'retasking', state: 'giving-way', ifUnheard: 'It hovers.' });
  const { stdout } = await (await daemon(state)).hoverline('status');
  expect(stdout).toMatch(/^Stage: holding, PAUSED\..*\nKept covered: 99% of the hold so far\n/s);
  expect(stdout).toMatch(/^1 .* ms +silent\n2 +Drone 2 +down .* crashed\n3 .* giving-way$/m);
  expect(stdout.split('\n').slice(-5, -1)).toEqual([
    '1: Drone 1 has fallen silent.',
    '1: last at 47.400000, 8.500000, 30 m up, 1:15 ago',
    '2: last at 47.400000, 8.500000, 30 m up, 1:15 ago',
    '3: If it hears nothing more: It hovers.',
  ]);
});

test('status reads a daemon of the first release', async () => {
  const state = { ...holding(1), coveredFraction: undefined, paused: undefined, outcome: { message: 'All home.' } };
  for (const field of ['state', 'faults', 'ifUnheard', 'end', 'lastPosition']) delete state.drones[0][field];
  const { stdout } = await (await daemon(state)).hoverline('status');
  expect(stdout).toMatch(/Outcome: All home\..*on-station.*24 ms\n$/s);
});

test('a bad id sends nothing, and a release must name its drones', async () => {
  const { hoverline, station } = await daemon({ drones: [droneView(4, { phase: 'landed' })] });
  for (const id of ['x', '0', '256', '1.5', ''])
    await expect(hoverline('land', '1', id)).rejects.toThrow(/not a drone id/);
  await expect(hoverline('release')).rejects.toThrow(/Waiting for release: 4/);
  expect(station.calls).toEqual([]);
});

test('a proposal needs naming only where several wait', async () => {
  const proposal = (id) => ({ id, kind: 'heal', message: `Launch for ${id}.`, sysids: [1], dark: [] });
  const { hoverline, station } = await daemon();
  await expect(hoverline('accept')).rejects.toThrow(/No proposal/);
  station.state.proposals = [proposal('a')];
  expect((await hoverline('accept')).stdout).toBe('Accepted: Launch for a.\n');
  await expect(hoverline('accept', 'gone')).rejects.toThrow(/Name one/);
  station.state.proposals = [proposal('b'), proposal('c')];
  await expect(hoverline('accept')).rejects.toThrow(/b \(Launch for b.\); c/);
  await hoverline('decline', 'c');
  expect(station.calls).toEqual([
    ['decide', 'a', true],
    ['decide', 'c', false],
  ]);
});

test("the daemon is found through a config file's state folder", async () => {
  const { stateDir, station } = await daemon();
  const config = join(temporaryFolder(), 'hoverline.json');
  writeFileSync(config, JSON.stringify({ stateDir }));
  await run('resume', '--config', config);
  expect(station.calls).toEqual([['resume', undefined]]);
});

test('with no daemon, the message says where it looked', async () => {
  const { hoverline, close, stateDir, url, token } = await daemon();
  await close();
  await expect(hoverline('recall')).rejects.toThrow(`No daemon is running with the state folder ${stateDir}`);
  writeDaemonFile(stateDir, { url, token, pid: process.pid });
  expect(await hoverline('recall')).toMatchObject({ stderr: expect.stringContaining('did not answer'), exitCode: 1 });
});
