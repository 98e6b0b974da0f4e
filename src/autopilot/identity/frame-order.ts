import type { Received } from '../../mavlink/types.js';
import { GONE_MS, type Route } from './route.js';

/** A frame is taken for a straggler only within this time of the newest, and this many frames behind it. */
const REORDER_WINDOW = { ms: 3000, frames: 96 };
/** A route that is this much quicker than the one in use takes over at once. */
const CLEARLY_QUICKER_MS = 1000;

export interface Stamp {
  route: Route;
  /** Higher for a frame sent later on the same route, and the same for a duplicate. */
  place: number;
  atMs: number;
}

/** Must see every frame of the route, to follow the 8-bit sequence numbers as they wrap. */
export function stampOn(route: Route, { frame, atMs }: Received): Stamp {
  route.heardMs = atMs;
  const behind = (route.newest - frame.seq) & 0xff;
  if (behind < REORDER_WINDOW.frames && atMs - route.newestAtMs <= REORDER_WINDOW.ms) {
    return { route, place: route.newest - behind, atMs };
  }
  route.newest += 0x100 - behind;
  route.newestAtMs = atMs;
  return { route, place: route.newest, atMs };
}

/** Frames on different routes cannot be ordered, so one route speaks for each message until it has gone. */
function supersedes(stamp: Stamp, last: Stamp): boolean {
  if (stamp.route === last.route) return stamp.place > last.place;
  const slowerMs = stamp.route.roundTripMs - last.route.roundTripMs;
  return slowerMs < -CLEARLY_QUICKER_MS || stamp.atMs - last.atMs >= Math.max(GONE_MS, slowerMs);
}

/** Keeps a late packet from rolling state back. */
export class FrameOrder {
  private readonly accepted = new Map<number, Stamp>();

  /** Whether this is the latest word on its message. If so, it is remembered as that. */
  accept(msgid: number, stamp: Stamp): boolean {
    const last = this.accepted.get(msgid);
    if (last && !supersedes(stamp, last)) return false;
    this.accepted.set(msgid, stamp);
    return true;
  }
}
