import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseSourceAddress } from '../../src/rtk/address.js';
import { ggaSentence } from '../../src/rtk/ntrip/gga.js';
import { ResponseReader } from '../../src/rtk/ntrip/response.js';
import { eventually, freePort, tcpServer } from '../mavlink/links/real-links.js';
import { temporaryFolder } from '../server/harness.js';
import { chunked, localCaster, localServer, LOGIN, PASSWORD, relayFrom } from './local-sources.js';
import { BASE_POSITION, damaged, observation } from './rtcm-samples.js';

const ROVER = { lat: -35.363261, lon: 149.16523, elevationM: 584.04 };
const GGA = /\$GPGGA,\d{6}\.\d\d,3521\.79566,S,14909\.91380,E,1,12,1\.0,584\.0,M,0\.0,M,,\*[\dA-F]{2}\r\n/g;
const states = (notices) => notices.map(({ data }) => data.rtk);

describe('an address', () => {
  it.each([
    ['COM4,115200', { kind: 'serial', baudRate: 115_200 }],
    ['tcp://base.local:5015', { kind: 'tcp-out', port: 5015 }],
    ['ntrip://caster.test/A_1', { name: 'ntrip://caster.test:2101/A_1', credentials: undefined }],
    ['ntrips://me%40x.test:5%25@[::1]/A', { name: 'ntrips://[::1]:443/A', credentials: btoa('me@x.test:5%') }],
    ['ntrip://me@x.test:50%@caster.test:80/A', { port: 80, credentials: btoa('me@x.test:50%') }],
  ])('%s is read', (address, read) => expect(parseSourceAddress(address)).toMatchObject(read));

  it.each([
    'ntirp://me:secret@caster.test/A',
    'ntrip://me:secret@caster.test',
    'ntrip://me:secret/A',
    'ntrip://me:secret@caster.test:99999/A',
    'tcp://me:secret@caster.test:2101',
    'udpin:0.0.0.0:5015',
  ])('%s is refused without being repeated', (address) => {
    expect(() => parseSourceAddress(address)).toThrow(/^The RTK source (?!.*secret)/);
  });
});

describe('a TCP source', () => {
  it('is relayed to each link to drones and to no other station, without what is damaged', async () => {
    const { calls, port } = await localServer();
    const { relay, relayed, second, out, until } = relayFrom(`tcp:127.0.0.1:${port}`);
    const intact = [BASE_POSITION, observation(360), observation(1029)];
    await eventually(() => calls[0]);
    calls[0].socket.write(Buffer.concat([intact[0], damaged(observation(200)), intact[1], intact[2]]));
    await until(() => relay.status().links[1].sent === 3);
    expect([relayed(), relayed(second), relayed(out).length]).toEqual([
      Buffer.concat(intact),
      Buffer.concat(intact),
      0,
    ]);
    expect(relay.status()).toMatchObject({ state: 'flowing', problem: null, received: 3, skippedBytes: 200 });
  });

  it('is called again when it hangs up or goes quiet, and only a real gap is announced', async () => {
    const { calls, port } = await localServer();
    const { clock, relay, notices, until } = relayFrom(`tcp:127.0.0.1:${port}`);
    async function speak(call) {
      await until(() => calls[call]);
      calls[call].socket.write(BASE_POSITION);
      await eventually(() => relay.status().received === call + 1);
    }
    await speak(0);
    calls[0].socket.destroy();
    await speak(1);
    expect(states(notices)).toEqual(['flowing']);
    await clock.advance(7000);
    expect(notices[1]).toMatchObject({ level: 'alert', message: expect.stringMatching(/stopped: it sends nothing/) });
    expect(relay.status()).toMatchObject({ state: 'stopped', ageS: 7 });
    await speak(2);
    expect(states(notices)).toEqual(['flowing', 'stopped', 'flowing']);
    await relay.close();
    await eventually(() => calls.every(({ socket }) => socket.destroyed));
  });

  it('is named once when it is not there, and is found when it comes', async () => {
    const port = await freePort(tcpServer);
    const { clock, notices, until } = relayFrom(`tcp:127.0.0.1:${port}`);
    const startMs = clock.now();
    await until(() => notices[0] && clock.now() > startMs + 5000);
    expect(notices).toMatchObject([{ message: expect.stringMatching(/not started: nothing is listening/) }]);
    const { clients } = await tcpServer(port);
    await until(() => clients[0]);
    clients[0].socket.write(BASE_POSITION);
    await eventually(() => notices.at(-1).data.rtk === 'flowing');
  });

  it('that floods us with something else is named, and nothing is relayed', async () => {
    const { calls, port } = await localServer();
    const { relay, relayed, notices, until } = relayFrom(`tcp:127.0.0.1:${port}`);
    await eventually(() => calls[0]);
    calls[0].socket.write(Buffer.alloc(2 ** 22, 'd303', 'hex'));
    await eventually(() => relay.status().skippedBytes > 2 ** 22 - 1029);
    await until(() => notices[0]);
    expect([notices[0].message, relayed().length]).toEqual([expect.stringContaining('not intact RTCM 3'), 0]);
  });
});

it.skipIf(spawnSync('socat', ['-V']).error)('a serial base is relayed, and again after being unplugged', async () => {
  const path = join(temporaryFolder(), 'base');
  const { relayed, notices, until } = relayFrom(`${path},115200`);
  await until(() => notices[0]);
  expect(notices[0].message).toContain('no such device');
  for (const frame of [observation(500), observation(600)]) {
    const socat = spawn('socat', ['-u', '-', `pty,raw,echo=0,link=${path}`], { stdio: ['pipe', 'ignore', 'ignore'] });
    onTestFinished(() => void socat.kill());
    await eventually(() => existsSync(path));
    await until(() => relayed().includes(frame) || void socat.stdin.write(frame));
    socat.stdin.destroy();
    socat.kill();
    await once(socat, 'exit');
    await until(() => notices.at(-1).data.rtk === 'stopped');
  }
  expect(states(notices).filter((state) => state === 'flowing')).toHaveLength(2);
});

describe.each([1, 2])('an NTRIP %i caster', (version) => {
  it('is relayed, and gets no position that it has not asked for', async () => {
    const { calls, streams, address } = await localCaster({ version, nmea: 0, greeting: BASE_POSITION });
    const { clock, relay, relayed, until } = relayFrom(address, () => ROVER);
    await eventually(() => calls[1]?.socket.destroyed && relay.status().received === 1);
    await clock.advance(5000);
    const frame = observation(800);
    for (const part of [frame.subarray(0, 301), frame.subarray(301)]) streams[0].send(part);
    await until(() => relay.status().links[0].sent === 2);
    expect(relayed()).toEqual(Buffer.concat([BASE_POSITION, frame]));
    expect(calls.map(({ text }) => [/GGA/.test(text), /Authorization/.test(text)])).toEqual([
      [false, true],
      [false, false],
    ]);
  });

  it('gets a position every 10 s if its table asks', async () => {
    const { calls, streams, address } = await localCaster({ version, nmea: 1, greeting: BASE_POSITION });
    const { clock, relay } = relayFrom(address, () => ROVER);
    await eventually(() => calls[1]?.socket.destroyed);
    for (let round = 1; round <= 5; round++) {
      await clock.advance(5000);
      streams[0].send(BASE_POSITION);
      await eventually(() => relay.status().received > round);
    }
    await eventually(() => streams[0].text.match(GGA)?.length === 3);
    expect(streams).toHaveLength(1);
  });

  it('that waits in silence gets a position once a drone has one', async () => {
    const { streams, address } = await localCaster({ version });
    const swarm = {};
    const { notices, until } = relayFrom(address, () => swarm.rover);
    await until(() => notices[0]);
    expect(notices[0].message).toContain('no drone has one yet');
    swarm.rover = ROVER;
    await until(() => streams.at(-1).text.match(GGA));
  });

  it.each([
    ['login', (address) => address.replace('surveyor', 'visitor')],
    ['mountpoint', (address) => address.replace('BASE', 'ELSE')],
  ])('is asked less and less often after a wrong %s, which is named without the password', async (what, spoil) => {
    const { calls, address } = await localCaster({ version });
    const { clock, relay, notices } = relayFrom(spoil(address));
    for (const [index, waitS] of [1, 2, 4, 8, 16, 30, 30].entries()) {
      await eventually(() => calls[index]?.socket.destroyed);
      await clock.advance(waitS * 1000 - 1);
      expect(calls).toHaveLength(index + 1);
      await clock.advance(1);
    }
    expect(notices).toMatchObject([{ level: 'alert', message: expect.stringContaining(what) }]);
    expect(JSON.stringify([notices, relay.status()])).not.toContain(PASSWORD);
  });
});

it('a caster that takes only NTRIP 1 requests is asked again in that version', async () => {
  const { port } = await localServer(({ socket, text }) => {
    if (/HTTP\/1\.1|Ntrip-Version/.test(text)) socket.end('HTTP/1.0 400 Bad Request\r\n\r\n');
    else socket.write(Buffer.concat([Buffer.from('ICY 200 OK\r\n\r\n'), BASE_POSITION]));
  });
  const { relayed, until } = relayFrom(`ntrip://${LOGIN}@127.0.0.1:${port}/BASE`);
  await until(() => relayed().length > 0);
  expect(relayed()).toEqual(BASE_POSITION);
});

it('a chunked response is read byte by byte, and one with no end of line is refused', () => {
  const bodies = [observation(300), Buffer.from('\r\n0\r\n')];
  const head = Buffer.from('HTTP/1.1 200 OK\r\ntransfer-encoding: Chunked\r\n\r\n');
  const reader = new ResponseReader();
  const response = Buffer.concat([head, ...bodies.map(chunked), Buffer.from('0\r\n\r\n')]);
  const [answer, ...parts] = [...response].flatMap((byte) => reader.push(Buffer.of(byte)));
  expect([answer, Buffer.concat(parts.map(({ bytes }) => bytes))]).toEqual([{ kind: 'stream' }, Buffer.concat(bodies)]);
  expect(new ResponseReader().push(Buffer.alloc(5000, 'x'))).toEqual([{ kind: 'garbled' }]);
});

it('a GGA sentence carries rounded minutes into the degrees', () => {
  expect(ggaSentence({ lat: 7.99999999999, lon: -0.5, elevationM: null }, Date.UTC(2025, 0, 1, 9, 8, 7, 650))).toBe(
    '$GPGGA,090807.65,0800.00000,N,00030.00000,W,1,12,1.0,0.0,M,0.0,M,,*42',
  );
});
