import { chmodSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { daemonFilePath, findDaemon, writeDaemonFile } from '../../src/server/daemon-file.js';
import { serve, temporaryFolder } from './harness.js';

describe('the token', () => {
  test('is needed on every route of the API', async () => {
    const { send, station, token } = await serve();
    const { paths } = (await send('GET', 'openapi.json')).json;
    const routes = Object.entries(paths).flatMap(([path, methods]) => Object.keys(methods).map((verb) => [verb, path]));
    expect(routes.length).toBeGreaterThan(20);
    for (const [verb, path] of [...routes, ['get', 'openapi.json'], ['get', 'base-map'], ['get', 'stream']]) {
      for (const authorization of [undefined, 'Bearer', `Bearer ${token.slice(1)}`, token]) {
        const { status, json } = await send(verb, path.replace(/[{}]/g, ''), undefined, { authorization });
        expect([path, status, json.error.code]).toEqual([path, 401, 'bad-token']);
      }
    }
    expect(station.calls).toEqual([]);
  });

  test('is kept with the address in a file that only the owner can read', async () => {
    const { stateDir, url, token, close } = await serve();
    expect(statSync(daemonFilePath(stateDir)).mode & 0o777).toBe(0o600);
    expect(findDaemon(stateDir)).toEqual({ url, token, pid: process.pid });
    await close();
    expect(findDaemon(stateDir)).toBeUndefined();
  });

  test('outlives a restart, unless others could read it or its file is damaged', async () => {
    const stateDir = temporaryFolder();
    const tokenOfNextRun = async () => {
      const { token, close } = await serve({ stateDir });
      await close();
      return token;
    };
    const first = await tokenOfNextRun();
    expect(await tokenOfNextRun()).toBe(first);
    chmodSync(daemonFilePath(stateDir), 0o644);
    expect(await tokenOfNextRun()).not.toBe(first);
    writeFileSync(daemonFilePath(stateDir), '{"token": ""');
    expect(await tokenOfNextRun()).toHaveLength(43);
  });

  test('is not offered to the address of a daemon that was killed', () => {
    const stateDir = temporaryFolder();
    writeDaemonFile(stateDir, { url: 'http://127.0.0.1:1', token: 'x', pid: 2 ** 30 });
    expect(findDaemon(stateDir)).toBeUndefined();
  });
});

test('a Host that is not its own is refused, unless the settings allow it', async () => {
  const { send } = await serve({ server: { allowedHosts: ['Base.Local'] } });
  const statusFor = async (host) => (await send('GET', 'status', undefined, { host })).status;
  for (const host of ['localhost:9', '127.0.0.1', '[::1]:8420', 'base.local:8420'])
    expect(await statusFor(host)).toBe(200);
  for (const host of ['other.example', 'localhost.example', 'a@localhost']) expect(await statusFor(host)).toBe(403);
  expect((await send('GET', '/', undefined, { host: 'other.example' })).json.error.code).toBe('bad-host');
});

test('a page of another origin is refused, even with the token', async () => {
  const { send, url, station } = await serve();
  for (const origin of ['http://other.example', 'http://127.0.0.1:1', 'null', '']) {
    expect((await send('POST', 'recall', {}, { origin })).json.error.code).toBe('bad-origin');
  }
  expect(station.calls).toEqual([]);
  expect((await send('POST', 'recall', {}, { origin: url })).status).toBe(200);
});

test("the console's own files need no token, come with a strict policy, and are all that is served", async () => {
  const consoleDir = temporaryFolder();
  mkdirSync(join(consoleDir, 'assets'));
  for (const name of ['index.html', 'assets/index-a1.js', 'notes.txt']) writeFileSync(join(consoleDir, name), name);
  const { send } = await serve({ consoleDir });
  const get = (path) => send('GET', path, undefined, { authorization: undefined });

  const { bytes, headers } = await get('/');
  expect(String(bytes)).toBe('index.html');
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'.*frame-ancestors 'none'$/);
  expect(headers['content-security-policy']).not.toMatch(/unsafe|http|\*/);
  expect(String((await get('/assets/index-a1.js')).bytes)).toBe('assets/index-a1.js');
  for (const path of ['/notes.txt', '/assets/../notes.txt', '/assets/..%2fnotes.txt']) {
    expect((await get(path)).status).toBeGreaterThanOrEqual(400);
  }
});

test('a port that is taken is named, and the first daemon stays findable', async () => {
  const { url, stateDir } = await serve();
  const before = readFileSync(daemonFilePath(stateDir), 'utf8');
  await expect(serve({ stateDir, server: { port: Number(new URL(url).port) } })).rejects.toThrow(/in use.*--port/);
  expect(readFileSync(daemonFilePath(stateDir), 'utf8')).toBe(before);
});

test('a state folder that cannot be written does not stop a recall', async () => {
  const stateDir = join(temporaryFolder(), 'a-file');
  writeFileSync(stateDir, '');
  const { send, warnings } = await serve({ stateDir });
  expect(warnings).toEqual([expect.stringContaining('control commands will not find')]);
  expect((await send('POST', 'recall')).status).toBe(200);
});
