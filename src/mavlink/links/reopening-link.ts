import { BehaviorSubject, interval, Subject, Subscription, type SchedulerLike } from 'rxjs';
import { TIMING } from '../timing.js';
import type { Chunk, Link, LinkState } from '../types.js';
import { explainLinkError } from './link-error.js';

export interface ConnectionEvents {
  opened: () => void;
  data: (peer: string, bytes: Buffer) => void;
  failed: (cause: unknown) => void;
}

/** One life of a socket or a serial port. */
export interface Connection {
  write(bytes: Buffer, peer?: string): void;
  /** With `discard`, what the system still holds for sending must never be delivered. */
  close(discard: boolean): Promise<void>;
}

export interface Transport {
  /** Raises no event before it has resolved, other than from I/O. */
  connect(events: ConnectionEvents): Promise<Connection>;
  bytesPerS?: number;
  copiesToEachPeer?: boolean;
  /** When silence means that the connection is dead. */
  reopenWhenQuiet?: 'always' | 'once-heard';
}

/** A link that opens a new connection whenever the last one fails. */
export class ReopeningLink implements Link {
  readonly data$ = new Subject<Chunk>();
  readonly state$ = new BehaviorSubject<LinkState>({ kind: 'opening' });
  readonly bytesPerS: number | undefined;
  readonly copiesToEachPeer: boolean | undefined;
  private connection: Connection | undefined;
  /** Ends the present attempt, or the wait for the next one. */
  private end: () => Promise<void> = () => Promise.resolve();
  private hasOpened = false;

  constructor(
    readonly name: string,
    private readonly transport: Transport,
    private readonly scheduler: SchedulerLike,
  ) {
    this.bytesPerS = transport.bytesPerS;
    this.copiesToEachPeer = transport.copiesToEachPeer;
    this.attempt();
  }

  write(bytes: Buffer, peer?: string): void {
    if (this.state$.value.kind === 'open') this.connection?.write(bytes, peer);
  }

  async close(): Promise<void> {
    if (this.state$.value.kind === 'closed') return;
    const ended = this.end();
    this.state$.next({ kind: 'closed' });
    this.state$.complete();
    this.data$.complete();
    await ended;
  }

  private attempt(): void {
    const life = new Subscription(() => (this.connection = undefined));
    let isOpen = false;
    let isHeard = false;
    // Ticks, not elapsed time: after a stall of our own, the data that is waiting must be read first.
    let quietS = 0;

    const release = (discard: boolean): Promise<void> => {
      life.unsubscribe();
      return connecting.then((connection) => connection.close(discard)).catch(() => undefined);
    };
    const reopen = (delayMs: number): void => {
      const wait = new Subscription();
      const released = release(true).then(() => {
        if (!wait.closed) wait.add(this.scheduler.schedule(() => this.attempt(), delayMs));
      });
      this.end = () => {
        wait.unsubscribe();
        return released;
      };
    };
    const failed = (cause: unknown): void => {
      if (life.closed) return;
      reopen(TIMING.link.reopenMs);
      this.reportDown(cause);
    };

    const connecting = this.transport.connect({
      opened: () => {
        if (life.closed) return;
        isOpen = this.hasOpened = true;
        quietS = 0;
        if (this.state$.value.kind !== 'open') this.state$.next({ kind: 'open' });
      },
      data: (peer, bytes) => {
        if (life.closed) return;
        isHeard = true;
        quietS = 0;
        this.data$.next({ peer, bytes });
      },
      failed,
    });
    connecting.then((connection) => {
      if (!life.closed) this.connection = connection;
    }, failed);
    this.end = () => release(false);

    const { reopenWhenQuiet } = this.transport;
    life.add(
      interval(1000, this.scheduler).subscribe(() => {
        quietS++;
        if (!isOpen && quietS > TIMING.link.openS) failed('it does not answer');
        else if (reopenWhenQuiet && isHeard && quietS > TIMING.link.quietS) failed('it has gone quiet');
        else if (reopenWhenQuiet === 'always' && quietS > TIMING.link.neverHeardS) reopen(0);
      }),
    );
  }

  private reportDown(cause: unknown): void {
    const { error, fatal } = explainLinkError(this.name, cause);
    const state = this.state$.value;
    if (state.kind === 'down' && state.error.message === error.message) return;
    // What has worked once, such as a radio that is now unplugged, was not misspelt.
    this.state$.next({ kind: 'down', error, fatal: fatal && !this.hasOpened });
  }
}
