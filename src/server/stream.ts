import { isDeepStrictEqual } from 'node:util';
import { interval, type SchedulerLike, type Subscription } from 'rxjs';
import type { WebSocket } from 'ws';
import type { GroundStation } from '../station/types.js';
import type { StreamMessage } from './types.js';

export const SNAPSHOT_EVERY_MS = 250;
export const MAX_CLIENTS = 32;
/** A client that has this many bytes of events unsent is dropped. It gets the history when it connects again. */
export const MAX_EVENT_BACKLOG_BYTES = 1024 * 1024;
/** A client that has taken nothing for this long is gone, and must not keep its place. */
export const MAX_STALL_MS = 30_000;
const INTERNAL_ERROR = 1011;
const TRY_AGAIN_LATER = 1013;

interface Client {
  socket: WebSocket;
  /** The last `setup` that it was sent. */
  setup?: string;
  eventBacklogBytes: number;
  lastDrainedMs: number;
}

const encode = (message: StreamMessage) => JSON.stringify(message);

/** Sends the station's state to WebSocket clients, and never waits for one. */
export class Stream {
  private readonly clients = new Set<Client>();
  private readonly subscription: Subscription;
  private setup?: { message: StreamMessage; text: string };

  constructor(
    private readonly station: GroundStation,
    private readonly scheduler: SchedulerLike,
  ) {
    this.subscription = interval(SNAPSHOT_EVERY_MS, scheduler).subscribe(() => this.sendSnapshot([...this.clients]));
    this.subscription.add(station.events$.subscribe((event) => this.sendEvent({ type: 'event', event })));
  }

  add(socket: WebSocket): void {
    if (this.clients.size >= MAX_CLIENTS) return socket.close(TRY_AGAIN_LATER, 'Too many clients');
    const client: Client = { socket, eventBacklogBytes: 0, lastDrainedMs: this.scheduler.now() };
    this.clients.add(client);
    socket.on('close', () => this.clients.delete(client));
    this.sendSnapshot([client]);
    socket.send(encode({ type: 'history', events: this.station.recentEvents() }));
  }

  close(): void {
    this.subscription.unsubscribe();
    for (const client of this.clients) this.drop(client);
  }

  private drop(client: Client): void {
    this.clients.delete(client);
    client.socket.terminate();
  }

  private sendEvent(message: StreamMessage): void {
    if (this.clients.size === 0) return;
    const text = encode(message);
    for (const client of this.clients) {
      if (client.socket.bufferedAmount === 0) client.eventBacklogBytes = 0;
      client.eventBacklogBytes += text.length;
      if (client.eventBacklogBytes > MAX_EVENT_BACKLOG_BYTES) this.drop(client);
      else client.socket.send(text);
    }
  }

  /** A client that has yet to take the last snapshot skips this one: only the newest is worth having. */
  private sendSnapshot(clients: Client[]): void {
    const sentMs = this.scheduler.now();
    const drained = clients.filter((client) => {
      if (client.socket.bufferedAmount === 0) return true;
      if (sentMs - client.lastDrainedMs > MAX_STALL_MS) this.drop(client);
      return false;
    });
    if (drained.length === 0) return;
    try {
      this.broadcast(drained, sentMs);
    } catch {
      // A fault in the picture must not end the process that flies. GET /status names it.
      for (const { socket } of drained) socket.close(INTERNAL_ERROR, 'The status cannot be made');
    }
  }

  private broadcast(drained: Client[], sentMs: number): void {
    const { line, ...snapshot } = this.station.snapshot();
    const message: StreamMessage = { type: 'setup', line, fleet: this.station.fleet() };
    if (!this.setup || !isDeepStrictEqual(message, this.setup.message)) this.setup = { message, text: encode(message) };
    const text = encode({ type: 'snapshot', sentMs, snapshot });
    for (const client of drained) {
      if (client.setup !== this.setup.text) client.socket.send((client.setup = this.setup.text));
      client.socket.send(text);
      client.lastDrainedMs = sentMs;
      client.eventBacklogBytes = 0;
    }
  }
}
