import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished, vi } from 'vitest';
import { createSteppedClock } from '../../../firmware-sim/stepped-clock.js';
import { Framer } from '../../../src/mavlink/framer.js';
import { openLink } from '../../../src/mavlink/links/open-link.js';
import { createNetwork } from '../../../src/mavlink/network.js';
import { DEFAULT_SETTINGS } from '../../../src/settings.js';
import { collect } from '../rig.js';

/** Waits for real I/O. The station's clock stands still meanwhile. */
export const eventually = (condition) => vi.waitUntil(condition, { timeout: 20_000, interval: 5 });

export function stationOn(address, outAddresses = []) {
  const clock = createSteppedClock();
  const [link, ...out] = [openLink(address, clock), ...outAddresses.map((each) => openLink(each, clock, 'out'))];
  const network = createNetwork({ scheduler: clock, links: [link], out, radio: DEFAULT_SETTINGS.radio });
  onTestFinished(() => network.close());
  const state = () => network.links()[0].state;
  const reopened = () => eventually(async () => state().kind === 'open' || void (await clock.advance(100)));
  return { clock, network, state, reopened, frames: collect(network.frames$) };
}

/** The ids of the messages that arrive at a socket or a port. */
export function messageIds(emitter, event = 'data') {
  const [ids, framer] = [[], new Framer()];
  emitter.on(event, (bytes) => ids.push(...framer.push(bytes).map(({ msgid }) => msgid))).on('error', () => {});
  return ids;
}

export async function udpSocket(port = 0, address = '127.0.0.1') {
  const socket = createSocket('udp4').bind(port, address);
  await once(socket, 'listening');
  let closed;
  const close = () => (closed ??= new Promise((resolve) => socket.close(resolve)));
  onTestFinished(close);
  return { socket, close, port: socket.address().port, ids: messageIds(socket, 'message') };
}

export async function tcpServer(port = 0) {
  const clients = [];
  const server = createServer((socket) => clients.push({ socket, ids: messageIds(socket) })).listen(port, '127.0.0.1');
  await once(server, 'listening');
  function close() {
    for (const { socket } of clients) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  }
  onTestFinished(close);
  return { clients, close, port: server.address().port };
}

export async function freePort(listen) {
  const { port, close } = await listen();
  await close();
  return port;
}
