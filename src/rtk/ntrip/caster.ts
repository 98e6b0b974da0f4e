import { interval, Subscription, type SchedulerLike } from 'rxjs';
import type { Connection, ConnectionEvents, Transport } from '../../mavlink/links/reopening-link.js';
import type { CasterAddress } from '../address.js';
import { LIMITS } from '../limits.js';
import type { Rover } from '../types.js';
import { ggaSentence } from './gga.js';
import { request } from './request.js';
import type { Answer } from './response.js';
import { asksForPosition } from './source-table.js';

/** What an NTRIP 1 caster may say to a request in NTRIP 2. */
const NOT_UNDERSTOOD = [400, 501, 505];

const showsUnderstanding = (answer: Answer): boolean =>
  answer.kind === 'refused' ? !NOT_UNDERSTOOD.includes(answer.status) : answer.kind !== 'garbled';

function refusalOf(answer: Answer): string {
  const status = answer.kind === 'refused' ? answer.status : undefined;
  let reason = status ? `refused with status ${status}. Ask its operator` : 'does not speak NTRIP. Check the port';
  if (status === 401 || status === 403) reason = 'refused the login. Check the user, the password and the account';
  if (status === 404 || answer.kind === 'table') reason = 'does not offer that mountpoint now. Check its name';
  return `the caster ${reason}`;
}

/** One mountpoint of an NTRIP caster, and what its connections have shown of it. */
export class Caster implements Transport {
  /** Most NTRIP 1 casters also answer a request in NTRIP 2. */
  private version: 1 | 2 = 2;
  /** The swarm's position goes to nobody who has not asked for it. */
  private wantsPosition = false;
  private hasReadTable = false;

  constructor(
    private readonly address: CasterAddress,
    private readonly rover: () => Rover | undefined,
    private readonly scheduler: SchedulerLike,
  ) {}

  get lacksPosition(): boolean {
    return this.wantsPosition && !this.rover();
  }

  connect({ opened, data, failed }: ConnectionEvents): Promise<Connection> {
    const { address, version } = this;
    const { mountpoint, credentials } = address;
    const life = new Subscription();
    let isUnderstood = false;
    let isHeard = false;

    const socket = request(address, { version, mountpoint, credentials, gga: this.gga() }, (part) => {
      if (life.closed) return;
      if (part.kind === 'body') {
        // A blank line may follow `ICY 200 OK`.
        isHeard ||= part.bytes.toString('latin1').trim() !== '';
        return data(address.authority, part.bytes);
      }
      // NTRIP 1 is kept only while it works, so that one dropped call does not settle the version for good.
      isUnderstood ||= part.kind === 'stream' || (version === 2 && showsUnderstanding(part));
      if (part.kind !== 'stream') return failed(refusalOf(part));
      life.add(this.readTable());
      life.add(
        this.reportPosition(
          (line) => socket.write(line),
          () => isHeard,
        ),
      );
      opened();
    });
    socket.on('error', failed).on('close', () => failed('the caster closed the connection'));
    life.add(() => {
      const wasAsked = socket.bytesWritten > 0;
      if (wasAsked && !isUnderstood) this.version = version === 2 ? 1 : 2;
      socket.destroy();
    });
    return Promise.resolve({
      write: (bytes) => void socket.write(bytes),
      close: () => Promise.resolve(life.unsubscribe()),
    });
  }

  private readTable(): Subscription | undefined {
    if (this.hasReadTable) return undefined;
    return asksForPosition(this.address, this.version, this.scheduler).subscribe((asks) => {
      this.hasReadTable = true;
      this.wantsPosition ||= asks;
    });
  }

  private reportPosition(write: (line: string) => void, isHeard: () => boolean): Subscription {
    const { waitsForPositionS, positionEveryS } = LIMITS.caster;
    let sentAtS = -Infinity;
    return interval(1000, this.scheduler).subscribe((tick) => {
      const openS = tick + 1;
      this.wantsPosition ||= openS >= waitsForPositionS && !isHeard();
      const gga = openS - sentAtS >= positionEveryS && this.gga();
      if (!gga) return;
      write(`${gga}\r\n`);
      sentAtS = openS;
    });
  }

  private gga(): string | undefined {
    const rover = this.wantsPosition ? this.rover() : undefined;
    return rover && ggaSentence(rover, this.scheduler.now());
  }
}
