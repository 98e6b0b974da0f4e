import type { Received } from '../../mavlink/types.js';
import { CONFLICT_KEPT_MS, isSameWay, newRoute, OVERLAP_MS, type Route } from './route.js';

const FORGOTTEN_AFTER_MS = 30_000;
/** How far a sequence number may be from its sender's last: by loss or reordering, and by frames missed in a gap. */
const IN_SEQUENCE = { frames: 8, framesPerMs: 0.05 };
/** While the flying aircraft has said one thing this lately, a frame that says the opposite is the other's. */
const CONTRADICTED_WITHIN_MS = 3000;

/** What a heartbeat says of being armed, or a position of being where the flying aircraft is. */
export interface Sign {
  of: 'arming' | 'place';
  agrees: boolean;
}

const framesApart = ({ newest }: Route, seq: number): number => Math.min((seq - newest) & 0xff, (newest - seq) & 0xff);

function isInSequence(route: Route, { frame, atMs }: Received): boolean {
  const missable = IN_SEQUENCE.frames + (atMs - route.newestAtMs) * IN_SEQUENCE.framesPerMs;
  return framesApart(route, frame.seq) <= IN_SEQUENCE.frames || ((frame.seq - route.newest) & 0xff) <= missable;
}

/** The routes by which one system id is heard. */
export class RouteTable {
  all: Route[] = [];
  private readonly agreedAtMs = { arming: -Infinity, place: -Infinity };
  /** Those that have been heard to be disarmed while another flew. */
  readonly disarmed = new WeakSet<Route>();

  find(received: Received): Route {
    return this.all.find((route) => !route.splitOff && isSameWay(route, received)) ?? this.add(received, false);
  }

  /**
   * On a shared radio a second aircraft comes by the flying one's own route, but each counts its own frames.
   * A frame that may be either's is put down to neither.
   */
  sortOut(
    received: Received,
    own: Route,
    sign: Sign | undefined,
    isStranger: (route: Route) => boolean,
  ): Route | undefined {
    const { frame, atMs } = received;
    if (sign?.agrees) this.agreedAtMs[sign.of] = atMs;
    const other = this.all.find((route) => route.splitOff && isSameWay(route, own));
    if (!other) return sign?.agrees || isInSequence(own, received) ? own : this.add(received, true);

    const [fromOwn, fromOther] = [framesApart(own, frame.seq), framesApart(other, frame.seq)];
    // One that has restarted counts on alone, past the number that it had reached, and may be where it was before.
    const isAlone = own.heardMs <= other.firstHeardMs && atMs - own.heardMs > OVERLAP_MS;
    const saysArmed = sign?.of === 'arming' && sign.agrees;
    if (isAlone && this.disarmed.has(other) && fromOther <= IN_SEQUENCE.frames && !saysArmed) return other;
    const wasOnlyAGap = sign?.agrees && fromOther <= IN_SEQUENCE.frames && !isStranger(other);
    if (wasOnlyAGap || atMs - other.heardMs > CONFLICT_KEPT_MS) {
      this.all = this.all.filter((route) => route !== other);
      return this.sortOut(received, own, sign, isStranger);
    }
    if (sign?.agrees) return own;
    if (sign && atMs - this.agreedAtMs[sign.of] < CONTRADICTED_WITHIN_MS) return other;
    if (!isInSequence(own, received)) return other;
    // Frames in doubt are counted for neither, so the other's count may have run on unseen.
    const mayBeOthers = fromOther <= 2 * IN_SEQUENCE.frames && isInSequence(other, received);
    if (!mayBeOthers && fromOwn < fromOther) return own;
    return fromOwn > IN_SEQUENCE.frames ? other : undefined;
  }

  /** Once nothing flies, each way is one route again. */
  rejoin(kept: Route): void {
    this.all = this.all.filter((route) => route === kept || !(route.splitOff || isSameWay(route, kept)));
    kept.splitOff = false;
  }

  private add(received: Received, splitOff: boolean): Route {
    const route = newRoute(received, splitOff);
    this.all = [...this.all.filter(({ heardMs }) => received.atMs - heardMs < FORGOTTEN_AFTER_MS), route];
    return route;
  }
}
