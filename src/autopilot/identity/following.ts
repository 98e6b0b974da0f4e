import { boardsDiffer, CONFLICT_KEPT_MS, GONE_MS, isSameWay, OVERLAP_MS, type Route } from './route.js';

/** One aircraft's routes may lag each other by this much, and so disagree on whether it is armed. */
const LONGEST_LAG_MS = 15_000;
/** How long a newcomer has to name its board, before it is taken for the silent aircraft come back. */
const BOARD_AWAITED_MS = 3000;
/** An aircraft that has been silent this long is down, and its id is free for another. */
const LONGEST_FLIGHT_MS = 3_600_000;

interface Dissent {
  on: 'arming' | 'place';
  sinceMs: number;
  /** Until then it may only be lagging. */
  excusedUntilMs: number;
}

/** Keeps to the aircraft that is flying, when another with its id is heard. */
export class Following {
  /** The route whose heartbeats say that it is armed. */
  lead: Route | undefined;
  private armedAtMs = 0;
  /** Routes that have said so too. One that then says otherwise is only the first with the news. */
  private readonly agreed = new Set<Route>();
  private readonly dissenters = new Map<Route, Dissent>();

  /** The one route that may be used, while there is another that may lead to a different aircraft. */
  get onlyRoute(): Route | undefined {
    const { lead } = this;
    if (lead) for (const route of this.dissenters.keys()) if (!isSameWay(route, lead)) return lead;
    return undefined;
  }

  /** Takes each heartbeat by a route other than the lead. */
  heard(route: Route, armed: boolean, nowMs: number): void {
    if (armed) this.agreed.add(route);
    this.weigh(route, 'arming', this.agreed.has(route), nowMs);
  }

  /** Takes each position by a route other than the lead: whether it can be the flying aircraft's. */
  placed(route: Route, fits: boolean, nowMs: number): void {
    this.weigh(route, 'place', fits, nowMs);
  }

  /** Takes each heartbeat that became the state. */
  accepted(route: Route, armed: boolean, nowMs: number): void {
    if (armed) {
      if (!this.lead) this.armedAtMs = nowMs;
      this.agreed.add(route);
      this.dissenters.delete(route);
    } else if (this.lead) {
      this.agreed.clear();
      this.dissenters.clear();
    }
    this.lead = armed ? route : undefined;
  }

  admits(route: Route, nowMs: number): boolean {
    const { lead } = this;
    if (!lead || route === lead) return true;
    if (this.isStranger(route)) return nowMs - lead.heardMs > LONGEST_FLIGHT_MS;
    const dissent = this.dissenters.get(route);
    if (!dissent) return !route.splitOff;
    const isNamed = route.board !== undefined || nowMs - dissent.sinceMs > BOARD_AWAITED_MS;
    return isNamed && nowMs - lead.heardMs > GONE_MS;
  }

  readonly isStranger = (route: Route): boolean => {
    const { lead } = this;
    if (!lead) return false;
    if (boardsDiffer(route.board, lead.board)) return true;
    const excusedUntilMs = this.dissenters.get(route)?.excusedUntilMs ?? Infinity;
    return Math.min(route.heardMs, lead.heardMs) - excusedUntilMs >= OVERLAP_MS;
  };

  inConflict(nowMs: number): boolean {
    if (this.dissenters.size === 0) return false;
    for (const route of this.dissenters.keys()) {
      if (nowMs - route.heardMs > CONFLICT_KEPT_MS) this.dissenters.delete(route);
      else if (this.isStranger(route)) return true;
    }
    return false;
  }

  private weigh(route: Route, on: Dissent['on'], agrees: boolean, nowMs: number): void {
    const dissent = this.dissenters.get(route);
    if (agrees && dissent?.on === on) this.dissenters.delete(route);
    if (agrees || dissent) return;
    const mayLag = on === 'arming' && route.firstHeardMs <= this.armedAtMs;
    const excusedUntilMs = Math.max(nowMs, mayLag ? this.armedAtMs + LONGEST_LAG_MS : 0);
    this.dissenters.set(route, { on, sinceMs: nowMs, excusedUntilMs });
  }
}
