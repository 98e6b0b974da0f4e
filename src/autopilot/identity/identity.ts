import type { Echo, Received } from '../../mavlink/types.js';
import type { Position } from '../types.js';
import { Following } from './following.js';
import { stampOn, type Stamp } from './frame-order.js';
import { RouteTable, type Sign } from './route-table.js';
import { GONE_MS, overlap, type Route } from './route.js';
import { Track, type Verdict } from './track.js';
import { Twins } from './twins.js';

/** A route that has been asked this often for its board works one way only. */
const MOST_BOARD_REQUESTS = 12;

/** What a frame gives away about its sender. */
export interface Clues {
  armed?: boolean | undefined;
  position?: Position | undefined;
  board?: string | undefined;
}

function signOf(armed: boolean | undefined, fits: boolean | undefined): Sign | undefined {
  if (armed !== undefined) return { of: 'arming', agrees: armed };
  return fits === undefined ? undefined : { of: 'place', agrees: fits };
}

/** Decides whether one system id is one aircraft, and which frames are those of the aircraft that is followed. */
export class Identity {
  private readonly table = new RouteTable();
  private readonly track = new Track();
  private readonly twins = new Twins();
  private readonly following = new Following();
  private latestRoute: Route | undefined;
  private saidDisarmed = false;

  get routes(): readonly Route[] {
    return this.table.all;
  }

  /** Where commands must go, while another route may lead to a different aircraft. */
  get onlyRoute(): Route | undefined {
    return this.following.onlyRoute;
  }

  /** When the followed aircraft last reported a position, with an estimate behind it or without. */
  get heardAtMs(): number {
    return this.track.heardAtMs;
  }

  /** Must see every frame. Returns nothing for one that may be another aircraft's. */
  attribute(received: Received, { armed, position, board }: Clues): Stamp | undefined {
    const { following, table, track } = this;
    const { atMs } = received;
    const fits = following.lead && position && track.fits(position);
    const found = table.find(received);
    const route =
      found === following.lead ? table.sortOut(received, found, signOf(armed, fits), following.isStranger) : found;
    this.latestRoute = route;
    if (!route || (route === following.lead && this.doubtsDisarming(armed))) return undefined;
    if (route.splitOff && armed === false) table.disarmed.add(route);
    const stamp = stampOn(route, received);
    if (position) route.positionMs = atMs;
    if (board !== undefined) this.twins.named(route, board, atMs);
    if (following.lead && route !== following.lead) {
      if (armed !== undefined) following.heard(route, armed, atMs);
      if (fits !== undefined) following.placed(route, fits, atMs);
    }
    return following.admits(route, atMs) ? stamp : undefined;
  }

  /** A newcomer's first heartbeat may fall into the flying aircraft's count by chance, so in the air it takes two. */
  private doubtsDisarming(armed: boolean | undefined): boolean {
    if (armed === undefined) return false;
    const isFirst = !armed && !this.saidDisarmed;
    this.saidDisarmed = !armed;
    return isFirst && this.track.isAloft;
  }

  /** Takes the echo in the latest frame, and returns whether that was the followed aircraft's. */
  echoed(echo: Echo): boolean {
    const route = this.latestRoute;
    if (!route) return false;
    // One answer that was held up must not cost a route its place.
    const roundTripMs = echo.atMs - echo.sentMs;
    route.roundTripMs = Math.min(roundTripMs, (roundTripMs + route.roundTripMs * 2) / 3);
    this.twins.echoed(route, echo);
    return this.following.admits(route, echo.atMs);
  }

  /** Takes each heartbeat that became the state. */
  follow({ route, atMs }: Stamp, armed: boolean): void {
    if (this.following.lead && !armed) this.table.rejoin(route);
    this.following.accepted(route, armed, atMs);
  }

  observe(position: Position, nowMs: number): Verdict {
    const verdict = this.track.observe(position, nowMs);
    if (verdict === 'rebooted') this.twins.forget(this.routes);
    return verdict;
  }

  inConflict(nowMs: number): boolean {
    return (
      this.following.inConflict(nowMs) || this.track.inConflict(nowMs) || this.twins.inConflict(this.routes, nowMs)
    );
  }

  inDoubt(nowMs: number): boolean {
    return this.track.inDoubt(nowMs) || this.twins.inDoubt(nowMs);
  }

  liveRoutes(nowMs: number): Route[] {
    return this.routes.filter(({ heardMs }) => nowMs - heardMs < GONE_MS);
  }

  /** The routes to ask for their board: each new one beside another, and all of them while they may be twins. */
  routesToIdentify(nowMs: number): Route[] {
    if (this.twins.inDoubt(nowMs) || this.twins.inConflict(this.routes, nowMs)) return this.liveRoutes(nowMs);
    if (this.routes.length < 2) return [];
    return this.liveRoutes(nowMs).filter(
      ({ board, boardRequests }) => board === undefined && boardRequests < MOST_BOARD_REQUESTS,
    );
  }

  /** It is heard by two routes at once, and they have yet to be compared. */
  isUncompared(nowMs: number): boolean {
    const live = this.liveRoutes(nowMs);
    return this.routesToIdentify(nowMs).some((a) => live.some((b) => a !== b && overlap(a, b)));
  }
}
