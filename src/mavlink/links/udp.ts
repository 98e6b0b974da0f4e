import { createSocket, type Socket } from 'node:dgram';
import type { SchedulerLike } from 'rxjs';
import { TIMING } from '../timing.js';
import type { SocketAddress } from './address.js';
import { isOn, ownSubnets, subnetsReachedBy } from './broadcast.js';
import type { Transport } from './reopening-link.js';
import { resolveHost } from './resolve-host.js';

/** A few seconds of a large swarm's telemetry, in case we are kept from reading. */
const RECEIVE_BUFFER_BYTES = 4 << 20;

interface Endpoint {
  address: string;
  port: number;
}

const peerName = ({ address, port }: Endpoint): string => `${address}:${port}`;

function endpointOf(peer: string): Endpoint {
  const colon = peer.lastIndexOf(':');
  return { address: peer.slice(0, colon), port: Number(peer.slice(colon + 1)) };
}

function bind(family: number, local: Partial<Endpoint>, opened: () => void, failed: (cause: unknown) => void): Socket {
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4').on('error', failed);
  return socket.bind({ ...local, exclusive: true }, () => {
    try {
      socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
    } catch {
      // The system's limit is lower, and its default will do.
    }
    opened();
  });
}

function send(socket: Socket, bytes: Buffer, { address, port }: Endpoint, onError?: (cause: unknown) => void): void {
  // A datagram may claim to come from port 0, to which Node refuses to send by throwing.
  if (port > 0) socket.send(bytes, port, address, (error) => error && onError?.(error));
}

/** Sends wait for the next turn of the loop, so the close does too. */
const close = (socket: Socket): Promise<void> => new Promise((resolve) => setImmediate(() => socket.close(resolve)));

/** Listens, and answers whoever has spoken. */
export function udpIn({ host, port }: SocketAddress, scheduler: SchedulerLike): Transport {
  return {
    copiesToEachPeer: true,
    async connect({ opened, data, failed }) {
      const { address, family } = await resolveHost(host);
      const lastHeardMs = new Map<string, number>();
      const socket = bind(family, { address, port }, opened, failed).on('message', (bytes, from) => {
        const peer = peerName(from);
        lastHeardMs.set(peer, scheduler.now());
        data(peer, bytes);
      });
      return {
        // One peer that cannot be reached is no reason to drop the others, so errors count as loss.
        write(bytes, peer) {
          if (peer !== undefined) return send(socket, bytes, endpointOf(peer));
          for (const [known, heardMs] of lastHeardMs) {
            if (scheduler.now() - heardMs > TIMING.link.forgetPeerMs) lastHeardMs.delete(known);
            else send(socket, bytes, endpointOf(known));
          }
        },
        close: () => close(socket),
      };
    },
  };
}

/**
 * Calls one host, or one network's broadcast address, and hears no other: what comes back on a forwarding link can
 * command the swarm. Everything goes to the address as typed, since many bridges answer from a port that is deaf.
 */
export function udpOut({ host, port }: SocketAddress): Transport {
  return {
    async connect({ opened, data, failed }) {
      const { address, family } = await resolveHost(host);
      const local = address.startsWith('127.') ? '127.0.0.1' : address === '::1' ? address : undefined;
      const subnets = family === 4 ? subnetsReachedBy(address, ownSubnets()) : [];
      const bound = (): void => {
        if (subnets.length > 0) socket.setBroadcast(true);
        opened();
      };
      const socket = bind(family, { address: local, port: 0 }, bound, failed).on('message', (bytes, from) => {
        const isCalled = from.address === address || subnets.some((subnet) => isOn(from.address, subnet));
        if (isCalled || local) data(peerName(from), bytes);
      });
      return {
        write: (bytes) => send(socket, bytes, { address, port }, failed),
        close: () => close(socket),
      };
    },
  };
}
