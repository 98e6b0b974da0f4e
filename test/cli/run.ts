// Runs the built command line as a user does, in a folder of its own.
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../src/package-path.js';
import { place } from '../flight/truth.js';

export function workFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-cli-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export const geojson = (corners) =>
  JSON.stringify({ type: 'LineString', coordinates: corners.map(place).map(({ lat, lon }) => [lon, lat]) });

export async function freeUdpPort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

export const MAIN = packagePath('dist', 'src', 'cli', 'main.js');

export function hoverline(args, cwd) {
  const child = spawn(process.execPath, [MAIN, ...args.split(' ')], { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  const events = () => output.stdout.split('\n').slice(0, -1).map(JSON.parse);

  /** The first event of this type, under `--json`. Rejects if the command ends without one. */
  const event = (type) =>
    new Promise((resolve, reject) => {
      const look = () => {
        const found = events().find((candidate) => candidate.type === type);
        if (found) resolve(found);
      };
      child.stdout.on('data', look);
      look();
      void ended.then(() => reject(new Error(`It ended with no "${type}" event:\n${output.stdout}${output.stderr}`)));
    });
  return { child, ended, events, event };
}
