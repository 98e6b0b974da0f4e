import { connect, createServer, type Socket } from 'node:net';
import { interval, type SchedulerLike } from 'rxjs';
import { TIMING } from '../timing.js';
import type { SocketAddress } from './address.js';
import type { Transport } from './reopening-link.js';
import { resolveHost } from './resolve-host.js';

/** Once the system's buffer is full, a frame would only arrive too late. Dropping it is what a radio would do. */
function write(socket: Socket, bytes: Buffer): void {
  if (socket.writable && socket.writableLength === 0) socket.write(bytes);
}

/** After a plain close the system goes on trying to deliver. A reset makes it drop what it holds. */
function reset(socket: Socket): void {
  if (socket.readyState === 'open') socket.resetAndDestroy();
  else socket.destroy();
}

export function tcpOut({ host, port }: SocketAddress): Transport {
  return {
    reopenWhenQuiet: 'once-heard',
    async connect({ opened, data, failed }) {
      const { address } = await resolveHost(host);
      const peer = `${address}:${port}`;
      const socket = connect({ host: address, port, noDelay: true }, opened)
        .on('data', (bytes) => data(peer, bytes))
        .on('error', failed)
        .on('close', () => failed('the connection was closed'));
      return {
        write: (bytes) => write(socket, bytes),
        close(discard) {
          if (discard) reset(socket);
          else socket.destroy();
          return Promise.resolve();
        },
      };
    },
  };
}

export function tcpIn({ host, port }: SocketAddress, scheduler: SchedulerLike): Transport {
  return {
    copiesToEachPeer: true,
    async connect({ opened, data, failed }) {
      const { address } = await resolveHost(host);
      /** `quietS` is absent until a client speaks: one that only listens may stay. */
      const clients = new Map<string, { socket: Socket; quietS?: number }>();
      const server = createServer({ noDelay: true }, (socket) => {
        const peer = `${socket.remoteAddress}:${socket.remotePort}`;
        const client: { socket: Socket; quietS?: number } = { socket };
        clients.set(peer, client);
        socket
          .on('data', (bytes) => {
            client.quietS = 0;
            data(peer, bytes);
          })
          .on('error', () => socket.destroy())
          .on('close', () => clients.get(peer) === client && clients.delete(peer));
      });
      server.on('error', failed).listen({ host: address, port, exclusive: true }, opened);
      const watch = interval(1000, scheduler).subscribe(() => {
        for (const client of clients.values()) {
          if (client.quietS !== undefined && ++client.quietS > TIMING.link.quietS) reset(client.socket);
        }
      });
      return {
        write(bytes, peer) {
          const chosen = peer === undefined ? clients.values() : [clients.get(peer)];
          for (const client of chosen) if (client) write(client.socket, bytes);
        },
        close() {
          watch.unsubscribe();
          for (const { socket } of clients.values()) socket.destroy();
          return new Promise((resolve) => server.close(() => resolve()));
        },
      };
    },
  };
}
