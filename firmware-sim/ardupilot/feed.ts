import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { Framer } from '../../src/mavlink/framer.js';
import type { Frame } from '../../src/mavlink/types.js';

const LOOPBACK = '127.0.0.1';

async function bindFreePort(): Promise<Socket> {
  const socket = createSocket('udp4').bind(0, LOOPBACK);
  await once(socket, 'listening');
  return socket;
}

export async function findFreePort(): Promise<number> {
  const socket = await bindFreePort();
  const { port } = socket.address();
  await new Promise<void>((resolve) => socket.close(resolve));
  return port;
}

/** A loopback port that one of an instance's serial lines calls. */
export class Feed {
  readonly port: number;
  onFrame: (frame: Frame) => void = () => undefined;
  private callerPort: number | undefined;
  private closed = false;

  private constructor(private readonly socket: Socket) {
    const framer = new Framer();
    this.port = socket.address().port;
    // A datagram that cannot be sent is loss, like any other.
    socket.on('error', () => undefined);
    socket.on('message', (bytes, from) => {
      this.callerPort ??= from.port;
      if (from.port === this.callerPort) for (const frame of framer.push(bytes)) this.onFrame(frame);
    });
  }

  static async open(): Promise<Feed> {
    return new Feed(await bindFreePort());
  }

  send(bytes: Uint8Array, port = this.callerPort): void {
    if (port !== undefined && !this.closed) this.socket.send(bytes, port, LOOPBACK);
  }

  close(): void {
    if (!this.closed) this.socket.close();
    this.closed = true;
  }
}
