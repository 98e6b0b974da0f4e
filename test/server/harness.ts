import { mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { startServer } from '../../src/server/server.js';
import { fakeStation } from './fake-station.js';

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A server on a free loopback port, closed when the test ends. */
export async function serve({ station = fakeStation(), stateDir = temporaryFolder(), server = {}, ...rest } = {}) {
  const settings = { host: '127.0.0.1', port: 0, allowedHosts: [], ...server };
  const running = await startServer(station, { server: settings, stateDir, ...rest });
  onTestFinished(() => running.close());
  const token = running.consoleUrl.split('#token=')[1];

  /** By node:http, since fetch sets neither Host nor Origin. A header given as undefined is left out. */
  function send(method, path, body, headers = {}) {
    const isJson = body !== undefined && typeof body !== 'string' && !Buffer.isBuffer(body);
    const all = {
      authorization: `Bearer ${token}`,
      'content-type': isJson ? 'application/json' : undefined,
      ...headers,
    };
    const options = {
      method,
      path: path.startsWith('/') ? path : `/api/v1/${path}`,
      headers: Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)),
    };
    return new Promise((resolve, reject) => {
      request(running.url, options, async (response) => {
        const bytes = await buffer(response);
        const json = response.headers['content-type']?.startsWith('application/json') ? JSON.parse(bytes) : undefined;
        resolve({ status: response.statusCode, headers: response.headers, bytes, json });
      })
        .on('error', reject)
        .end(isJson ? JSON.stringify(body) : body);
    });
  }
  return { ...running, station, stateDir, token, send };
}
