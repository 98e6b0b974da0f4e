import { interval, Subject, Subscription, type SchedulerLike } from 'rxjs';
import { messageOf } from '../errors.js';
import type { Transport } from '../mavlink/links/reopening-link.js';
import { serial } from '../mavlink/links/serial.js';
import { tcpOut } from '../mavlink/links/tcp.js';
import type { SourceAddress } from './address.js';
import { LIMITS } from './limits.js';
import { Caster } from './ntrip/caster.js';
import { RtcmFramer } from './rtcm.js';
import type { Rover } from './types.js';

const CAUSES: [RegExp, string][] = [
  [/ECONNREFUSED/, 'nothing is listening there. Check the address'],
  [/ENOTFOUND|EAI_AGAIN/, 'its host cannot be found. Check the name and the network'],
  [/no such file|file not found/i, 'there is no such device. Plug the base station in, or check its name'],
  [/cannot lock port|resource busy|access denied/i, 'the port is in use. Close the program that holds it'],
  [/permission denied/i, "permission was denied. Join the port's group (often dialout)"],
  [/CERT|UNABLE_TO_VERIFY/, "the caster's certificate is not trusted, so no password was sent"],
];

function explain(cause: unknown): string {
  const text = `${(cause as NodeJS.ErrnoException | undefined)?.code ?? ''} ${messageOf(cause)}`;
  return CAUSES.find(([pattern]) => pattern.test(text))?.[1] ?? (messageOf(cause).split('\n')[0] || text.trim());
}

/** A base station or a caster, called again whenever it fails or sends no corrections. */
export class Source {
  /** Intact RTCM 3 frames. */
  readonly frames$ = new Subject<Buffer>();
  skippedBytes = 0;
  /** Why the last connection ended, until the next one opens. */
  failure: string | undefined;
  private readonly transport: Transport;
  private retryS = 1;
  private hasNoise = false;
  /** The present connection, or the wait for the next. */
  private life = Subscription.EMPTY;
  private released: Promise<void> = Promise.resolve();

  constructor(
    address: SourceAddress,
    rover: () => Rover | undefined,
    private readonly scheduler: SchedulerLike,
  ) {
    if (address.kind === 'ntrip') this.transport = new Caster(address, rover, scheduler);
    else this.transport = address.kind === 'serial' ? serial(address) : tcpOut(address);
    this.open();
  }

  /** The likeliest reason why no corrections come. */
  get whyQuiet(): string {
    if (this.failure) return this.failure;
    if (this.transport instanceof Caster && this.transport.lacksPosition) {
      return 'the caster waits for a position, and no drone has one yet';
    }
    return this.hasNoise
      ? "what it sends is not intact RTCM 3. Check the base station's output, and any baud rate"
      : 'it sends nothing. Check the base station';
  }

  close(): Promise<void> {
    this.life.unsubscribe();
    this.frames$.complete();
    return this.released;
  }

  private open(): void {
    const life = (this.life = new Subscription());
    const framer = new RtcmFramer();
    const { reopenAfterS } = LIMITS.source;
    let patienceS: number = reopenAfterS.opening;
    let isOpen = false;
    let allowanceBytes: number = LIMITS.source.mostBytesPerS;

    const fail = (cause: unknown): void => {
      if (life.closed) return;
      life.unsubscribe();
      this.failure = explain(cause);
      this.retry();
    };
    const connecting = this.transport.connect({
      opened: () => {
        isOpen = true;
        if (!life.closed) this.failure = undefined;
      },
      data: (_, bytes) => {
        if (life.closed) return;
        const taken = bytes.subarray(0, allowanceBytes);
        allowanceBytes -= taken.length;
        this.skippedBytes += bytes.length - taken.length;
        if (taken.length === 0) return;
        const { frames, skippedBytes } = framer.push(taken);
        this.skippedBytes += skippedBytes;
        // The blank line that may end a caster's answer is no sign of a wrong format.
        this.hasNoise = frames.length === 0 && (this.hasNoise || skippedBytes > 2);
        if (frames.length > 0) [patienceS, this.retryS] = [reopenAfterS.lastMessage, 1];
        for (const frame of frames) this.frames$.next(frame);
      },
      failed: fail,
    });
    connecting.catch(fail);
    life.add(() => {
      this.released = connecting.then((connection) => connection.close(false)).catch(() => undefined);
    });
    life.add(
      interval(1000, this.scheduler).subscribe(() => {
        allowanceBytes = LIMITS.source.mostBytesPerS;
        if (--patienceS === 0) fail(isOpen ? this.whyQuiet : 'it does not answer. Check the address and the network');
      }),
    );
  }

  private retry(): void {
    const wait = (this.life = new Subscription());
    const delayMs = this.retryS * 1000;
    if (this.transport instanceof Caster) this.retryS = Math.min(2 * this.retryS, LIMITS.caster.longestRetryS);
    void this.released.then(() => {
      if (!wait.closed) wait.add(this.scheduler.schedule(() => this.open(), delayMs));
    });
  }
}
