import type { Received } from '../../mavlink/types.js';

/** A frame is taken for a straggler only within this time of the newest, and this many frames behind it. */
const REORDER_WINDOW = { ms: 3000, frames: 96 };
/** Frames on different routes cannot be ordered, so one route speaks for each message until it has been quiet this long. */
const HANDOVER_MS = 2500;
const ROUTE_FORGOTTEN_AFTER_MS = 30_000;

/** One way by which a vehicle is heard. Each has its own sequence numbers. */
export interface Route {
  readonly link: string;
  readonly peer: string;
  readonly firstHeardMs: number;
  heardMs: number;
  /** When it last brought a position, or else was first heard. */
  positionMs: number;
  newest: number;
  newestAtMs: number;
}

export interface Stamp {
  route: Route;
  /** Higher for a frame sent later on the same route, and the same for a duplicate. */
  place: number;
  atMs: number;
}

/** Keeps a late packet from rolling state back, by the frames' 8-bit sequence numbers. */
export class FrameOrder {
  routes: Route[] = [];
  private readonly accepted = new Map<number, Stamp>();

  /** Must see every frame, to follow the numbers as they wrap. */
  stamp({ frame, link, peer, atMs }: Received): Stamp {
    const route = this.routes.find((each) => each.link === link && each.peer === peer) ?? this.add(link, peer, atMs);
    route.heardMs = atMs;
    const behind = (route.newest - frame.seq) & 0xff;
    if (behind < REORDER_WINDOW.frames && atMs - route.newestAtMs <= REORDER_WINDOW.ms) {
      return { route, place: route.newest - behind, atMs };
    }
    route.newest += 0x100 - behind;
    route.newestAtMs = atMs;
    return { route, place: route.newest, atMs };
  }

  /** Whether this is the latest word on its message. If so, it is remembered as that. */
  accept(msgid: number, stamp: Stamp): boolean {
    const last = this.accepted.get(msgid);
    if (last && (last.route === stamp.route ? stamp.place <= last.place : stamp.atMs - last.atMs < HANDOVER_MS)) {
      return false;
    }
    this.accepted.set(msgid, stamp);
    return true;
  }

  private add(link: string, peer: string, atMs: number): Route {
    const route = { link, peer, firstHeardMs: atMs, heardMs: atMs, positionMs: atMs, newest: 0, newestAtMs: -Infinity };
    this.routes = [...this.routes.filter(({ heardMs }) => atMs - heardMs < ROUTE_FORGOTTEN_AFTER_MS), route];
    return route;
  }
}
