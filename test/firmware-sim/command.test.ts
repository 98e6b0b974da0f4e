import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { writeGroundFile } from '../../firmware-sim/ground-file.js';
import { DEFAULT_HOME } from '../../firmware-sim/ground.js';
import { register } from '../../src/cli/commands/sim.js';
import { readFleetFile } from '../../src/formats/fleet.js';
import { build, common, decode, encode } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { packagePath } from '../../src/package-path.js';
import { runCommand } from '../formats/support.js';
import { standIn } from './stand-in.js';

const LIMIT_MS = 120_000;

async function listen() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  onTestFinished(() => void socket.close());
  const frames = [];
  socket.on('message', (bytes, from) => frames.push(...new Framer().push(bytes).map((frame) => ({ ...frame, from }))));
  return { socket, frames, port: socket.address().port };
}

function sim(port, words, env = {}) {
  const args = ['--import', 'tsx', 'src/cli/main.ts', 'sim', '--to', `udpout:127.0.0.1:${port}`, ...words];
  const child = spawn(process.execPath, args, { cwd: packagePath(), env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill());
  const printed = { stdout: '', stderr: '' };
  for (const name of Object.keys(printed)) child[name].on('data', (chunk) => (printed[name] += chunk));
  return { child, printed, exitCode: once(child, 'close').then(([code]) => code) };
}

describe.skipIf(process.platform === 'win32')('hoverline sim', () => {
  it('puts the example fleet on a socket, says how to fly it, answers, and stops on Ctrl-C', async () => {
    const { socket, frames, port } = await listen();
    const { child, printed, exitCode } = sim(port, ['--json', '--speedup', '10', '--wind', '270/3']);
    await vi.waitUntil(() => new Set(frames.map(({ sysid }) => sysid)).size === 3, LIMIT_MS);
    const toGuided = build(common.CommandLong, { targetSystem: 2, command: 176, param1: 1, param2: 4 });
    socket.send(encode(toGuided, { sysid: 255, compid: 190, seq: 0 }), frames[0].from.port, '127.0.0.1');
    const acks = () => frames.filter((frame) => decode(frame, common.CommandAck));
    await vi.waitUntil(() => acks().length > 0, LIMIT_MS);
    child.kill('SIGINT');

    expect(await exitCode).toBe(0);
    expect(acks()).toMatchObject([{ sysid: 2 }]);
    const link = `udpin:127.0.0.1:${port}`;
    expect(printed.stderr).toContain(
      `deploy --link ${link} --line config/line.geojson --fleet config/fleet.csv --wind 270/3`,
    );
    expect(printed.stderr).toContain('Ground strikes: none.');
    const copters = readFleetFile(packagePath('config', 'fleet.csv')).map(({ sysid, lat, lon }) => ({
      sysid,
      lat: expect.closeTo(lat, 5),
      lon: expect.closeTo(lon, 5),
    }));
    expect(JSON.parse(printed.stdout)).toEqual({ firmware: 'embedded', speedup: 10, stationLinks: [link], copters });
  });

  it('calls a bare HOST:PORT, where a station that was given the same address listens', async () => {
    const [first, second] = [await listen(), await listen()];
    const { printed } = sim(first.port, ['--to', `127.0.0.1:${second.port}`, '--json']);
    await vi.waitUntil(() => second.frames.length > 0 && printed.stdout, LIMIT_MS);
    expect(JSON.parse(printed.stdout).stationLinks[1]).toBe(`udpin:127.0.0.1:${second.port}`);
  });

  it.each(['SIGINT', 'SIGTERM'])("starts a fleet file's ArduCopters, and leaves nothing on %s", async (signal) => {
    const { folder, binary, temp, starts, leftovers } = standIn();
    const fleet = join(folder, 'fleet.csv');
    writeFileSync(fleet, 'sysid,radius_m,altitude_m,lat,lon,cruise_mps,capacity_wh\n7,40,20,47.5,8.5,6,55.5\n');
    const { child, exitCode } = sim((await listen()).port, ['--ardupilot', '--fleet', fleet], {
      ARDUCOPTER: binary,
      TMPDIR: temp,
    });
    await vi.waitUntil(() => starts().length === 1, LIMIT_MS);
    expect(leftovers()).toHaveLength(2);
    child.kill(signal);

    expect(await exitCode).toBe(0);
    expect(leftovers()).toEqual([]);
    expect(starts()[0]).toMatch(/--sysid 7 --home 47.5,8.5,.* BATT_CAPACITY 5000 .* WPNAV_SPEED 600 WP_SPD 6 /);
  });

  it('stands its copters on the terrain, in the wind, that it is given', async () => {
    const { folder, binary, temp, starts } = standIn();
    const terrain = writeGroundFile(join(folder, 'plain.tif'), DEFAULT_HOME, () => 321);
    const site = ['--count', '1', '--terrain', terrain, '--wind', '270/6G9'];
    const real = sim((await listen()).port, ['--ardupilot', ...site], { ARDUCOPTER: binary, TMPDIR: temp });
    await vi.waitUntil(() => starts().length === 1, LIMIT_MS);
    real.child.kill('SIGINT');
    await real.exitCode;
    expect(starts()[0]).toMatch(/--home [-\d.]+,[\d.]+,321,.* SIM_WIND_SPD 6 SIM_WIND_DIR 270 SIM_WIND_TURB 1 /);

    const { frames, port } = await listen();
    sim(port, [...site, '--speedup', '20']);
    const home = await vi.waitUntil(
      () => frames.map((frame) => decode(frame, common.HomePosition)).find(Boolean),
      LIMIT_MS,
    );
    expect(home.altitude / 1000).toBeCloseTo(321, 0);
  });

  it('fails in one line where there is no ArduCopter', async () => {
    const { printed, exitCode } = sim((await listen()).port, ['--ardupilot'], { ARDUCOPTER: 'no/such/file' });
    expect(await exitCode).toBe(1);
    expect(printed.stderr).toMatch(/^hoverline: ArduCopter SITL was not found: .*\n$/);
  });
});

it.each([
  ['--count 0', '--count must be a whole number from 1 to 250, not "0"'],
  ['--count 2.5', '--count must be a whole number'],
  ['--speedup fast', '--speedup must be a number from 0.1 to 100, not "fast"'],
  ['--loss 20', '--loss must be a number from 0 to 1'],
  ['--home 149.1,-35.3', '--home must be LAT,LON'],
  ['--fleet no-such-fleet.csv', 'no-such-fleet.csv'],
  ['--terrain no-such-ground.tif', 'no-such-ground.tif'],
  ['--to udpout:127.0.0.1', 'udpout:127.0.0.1'],
])('refuses %s', async (words, message) => {
  await expect(runCommand(register, 'sim', ...words.split(' '))).rejects.toThrow(message);
});
