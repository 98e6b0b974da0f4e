import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { createServer } from 'node:tls';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openAlerts } from '../../src/console/data/alerts.js';
import { common, decode } from '../../src/mavlink/codec.js';
import { packagePath } from '../../src/package-path.js';
import { callDaemon, requireDaemon } from '../../src/server/client.js';
import { statusLines } from '../../src/server/status-text.js';
import { createGroundStation } from '../../src/station/station.js';
import { eastward, embedded, row } from '../flight/rig.js';
import { eventually, udpSocket } from '../mavlink/links/real-links.js';
import { frameOf } from '../mavlink/rig.js';
import { temporaryFolder } from '../server/harness.js';
import { localCaster, LOGIN, PASSWORD, relayFrom } from './local-sources.js';
import { BASE_POSITION, observation, reassembled } from './rtcm-samples.js';

function expectNoPassword(said, stateDir) {
  const files = readdirSync(stateDir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const all = [JSON.stringify(said), ...files.map((file) => readFileSync(join(file.parentPath, file.name), 'latin1'))];
  for (const secret of [PASSWORD, btoa(LOGIN)]) expect(all.join().includes(secret)).toBe(false);
}

function hoverline(args, env = {}) {
  const options = { cwd: packagePath(), env: { ...process.env, ...env } };
  const child = spawn(process.execPath, ['--import', 'tsx', 'src/cli/main.ts', ...args], options);
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, log: text(child.stderr), exited: once(child, 'exit') };
}

it("a deployment gives a caster a drone's position, journals the corrections' end, and flies on", async () => {
  const { streams, address } = await localCaster({ version: 2 });
  const settings = { rtk: address, radio: { bytesPerS: 5760 } };
  const flight = embedded({ line: eastward(100), drones: row(2, 30), settings });
  onTestFinished(() => flight.close());
  const { clock, station } = flight;
  await eventually(async () => streams.at(-1)?.text.includes('$GPGGA') || void (await clock.advance(100)));
  await clock.until(() => station.snapshot().drones.every(({ ready }) => ready), 60_000);
  await eventually(async () => {
    streams.at(-1).send(observation(700));
    return station.snapshot().rtk.state === 'flowing' || void (await clock.advance(100));
  });
  station.dispatch((await station.plan()).id, { holdS: 5 });
  await clock.until(() => station.snapshot().outcome, 600_000);

  expect(station.snapshot().outcome.success).toBe(true);
  expect(statusLines(station.snapshot()).join()).toMatch(/RTK from \S+BASE: stopped \(/);
  expect(readFileSync(station.flightFiles().journal, 'utf8')).toMatch(/RTK corrections from \S+BASE have stopped/);
  expectNoPassword([station.recentEvents(), station.snapshot(), station.currentPlan()], flight.stateDir);
});

it("refuses a source that is also the drones' link, before it opens either", () => {
  const stateDir = temporaryFolder();
  const settings = { stateDir, links: [`${stateDir}/radio,57600`], rtk: `${stateDir}/radio,115200` };
  expect(() => createGroundStation(settings)).toThrow('is also a MAVLink link');
});

it('in the console, only their return ends the alert that corrections have stopped', () => {
  const [down, stopped, overloaded, flowing] = [
    { level: 'alert' },
    { level: 'alert', data: { rtk: 'stopped' } },
    { level: 'warning', data: { rtk: 'overloaded', link: 'a' } },
    { level: 'info', data: { rtk: 'flowing' } },
  ].map((event, index) => ({ ...event, type: 'link', atMs: index + 1 }));
  expect(openAlerts([down, stopped, overloaded], 0)).toEqual([stopped, down]);
  expect(openAlerts([down, stopped, overloaded, flowing], 0)).toEqual([down]);
});

it.each([
  [
    ['deploy', '--rtk', `ntrip://${LOGIN}@127.0.0.1`],
    'needs a host and a mountpoint. Write ntrip://USER:PASSWORD@HOST',
  ],
  [['serve', '--link', `ntrip://${LOGIN}@127.0.0.1/BASE`], 'its kind is unknown'],
  [['plan', `--rtk=ntrip://${LOGIN}@127.0.0.1/BASE`], 'unknown option'],
])('%j is refused without the password', async (args, reason) => {
  const { log, exited } = hoverline(args);
  expect(await exited).toEqual([1, null]);
  expect(await log).toContain(reason);
  expect(await log).not.toContain(PASSWORD.slice(0, 3));
});

describe.skipIf(spawnSync('openssl', ['version']).error)('a caster behind TLS', () => {
  async function secureCaster() {
    const folder = temporaryFolder();
    const make =
      'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=x -addext subjectAltName=IP:127.0.0.1';
    spawnSync('openssl', make.split(' '), { cwd: folder });
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(folder, name)));
    const create = (onCall) => createServer({ key, cert }, onCall);
    const caster = await localCaster({ version: 2, nmea: 0, greeting: BASE_POSITION, create });
    return { ...caster, address: caster.address.replace('ntrip', 'ntrips'), certFile: join(folder, 'cert') };
  }

  it('gets no password if its certificate is not trusted', async () => {
    const { calls, address } = await secureCaster();
    const { notices, until } = relayFrom(address);
    await until(() => notices[0]);
    expect(notices[0].message).toContain('certificate is not trusted');
    expect(calls.map((call) => call.text).join('')).toBe('');
  });

  it('is relayed by serve, whose log, files and API hold no password', async () => {
    const [{ address, certFile }, drone, stateDir] = [await secureCaster(), await udpSocket(), temporaryFolder()];
    const packets = [];
    drone.socket.on('message', (bytes) => packets.push(...[decode(frameOf(bytes), common.GpsRtcmData) ?? []].flat()));
    const flags = ['--port', '0', '--json', '--state-dir', stateDir, '--link', `udpout:127.0.0.1:${drone.port}`];
    const { child, log, exited } = hoverline(['serve', ...flags, '--rtk', address], { NODE_EXTRA_CA_CERTS: certFile });
    await once(child.stdout, 'data');
    await eventually(() => packets[0]);
    expect(reassembled(packets.slice(0, 1))).toEqual(BASE_POSITION);
    const [status, events] = await Promise.all(
      ['status', 'events'].map((path) => callDaemon(requireDaemon(stateDir), path)),
    );
    expect(JSON.stringify(events)).toContain('"rtk":"flowing"');
    expect(status.rtk).toMatchObject({ state: 'flowing', links: [{ overloaded: false, dropped: 0 }] });
    expectNoPassword([status, events], stateDir);
    child.kill('SIGTERM');
    expect(await exited).toEqual([0, null]);
    expect(await log).toContain('RTK corrections are arriving from ntrips://127.0.0.1');
    expectNoPassword(await log, stateDir);
  });
});
