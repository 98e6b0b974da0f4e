import type { Received } from '../../mavlink/types.js';

/** One way by which a system id is heard. Each has its own sequence numbers. */
export interface Route {
  readonly link: string;
  readonly peer: string;
  /** It shares its link and peer with the flying aircraft's route, and only its sequence numbers set it apart. */
  splitOff: boolean;
  readonly firstHeardMs: number;
  heardMs: number;
  /** When it last brought a position, or else was first heard. */
  positionMs: number;
  /** The highest sequence number, unwrapped. */
  newest: number;
  newestAtMs: number;
  roundTripMs: number;
  /** The serial number of the autopilot behind it. Empty if that has none. */
  board?: string | undefined;
  boardRequests: number;
}

/** A restart or a new address ends the old route. Two routes that overlap by this much are both in use. */
export const OVERLAP_MS = 1000;
/** A route has gone once it has been quiet this long. */
export const GONE_MS = 2500;
/** A conflict outlasts its cause by this much, so that a fade does not end it. */
export const CONFLICT_KEPT_MS = 10_000;

export function newRoute({ link, peer, atMs }: Received, splitOff: boolean): Route {
  const times = { firstHeardMs: atMs, heardMs: atMs, positionMs: atMs, newestAtMs: -Infinity };
  return { link, peer, splitOff, ...times, newest: 0, roundTripMs: 0, boardRequests: 0 };
}

export const isSameWay = (a: Pick<Route, 'link' | 'peer'>, b: Pick<Route, 'link' | 'peer'>): boolean =>
  a.link === b.link && a.peer === b.peer;

export const overlap = (a: Route, b: Route): boolean =>
  Math.min(a.heardMs, b.heardMs) - Math.max(a.firstHeardMs, b.firstHeardMs) >= OVERLAP_MS;

export const boardsDiffer = (a: string | undefined, b: string | undefined): boolean => Boolean(a && b && a !== b);
