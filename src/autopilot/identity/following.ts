import type { Route } from './frame-order.js';

/** The flying aircraft's route has gone once it has been quiet this long. */
const GONE_MS = 2500;
/** A restart or a new address ends the old route. Two routes that overlap by this much are both in use. */
const OVERLAP_MS = 1000;
/** One aircraft's routes may lag each other by this much, and so disagree on whether it is armed. */
const LONGEST_LAG_MS = 15_000;
const STRANGER_FORGOTTEN_AFTER_MS = 10_000;

/** Keeps to the aircraft that is flying, when another with its id is heard by another route. */
export class Following {
  /** The route whose heartbeats say that it is armed. */
  private lead: Route | undefined;
  private armedAtMs = 0;
  /** Routes that have contradicted the lead, and since when. */
  private readonly dissenters = new Map<Route, { sinceMs: number; on: 'arming' | 'place' }>();

  /** The one route that may be used, while there is another that may lead to a different aircraft. */
  get onlyRoute(): Route | undefined {
    return this.dissenters.size > 0 ? this.lead : undefined;
  }

  /** Whether the flying aircraft is known by some other route. */
  isSideRoute(route: Route): boolean {
    return this.lead !== undefined && route !== this.lead;
  }

  /** Takes each heartbeat, before `admits` is asked about it. */
  heard(route: Route, armed: boolean, nowMs: number): void {
    if (!this.isSideRoute(route)) return;
    if (!armed) this.dissent(route, 'arming', nowMs);
    else if (this.dissenters.get(route)?.on === 'arming') this.dissenters.delete(route);
  }

  /** Takes each position by a side route: whether it can be the flying aircraft's. */
  placed(route: Route, fits: boolean, nowMs: number): void {
    if (!fits) this.dissent(route, 'place', nowMs);
    else if (this.dissenters.get(route)?.on === 'place') this.dissenters.delete(route);
  }

  /** Takes each heartbeat that became the state. */
  accepted(route: Route, armed: boolean, nowMs: number): void {
    if (armed && !this.lead) this.armedAtMs = nowMs;
    this.lead = armed ? route : undefined;
    if (armed) this.dissenters.delete(route);
    else this.dissenters.clear();
  }

  admits(route: Route, nowMs: number): boolean {
    if (!this.lead || !this.dissenters.has(route)) return true;
    return !this.isStranger(route) && nowMs - this.lead.heardMs > GONE_MS;
  }

  inConflict(nowMs: number): boolean {
    if (this.dissenters.size === 0) return false;
    for (const route of this.dissenters.keys()) {
      if (nowMs - route.heardMs > STRANGER_FORGOTTEN_AFTER_MS) this.dissenters.delete(route);
      else if (this.isStranger(route)) return true;
    }
    return false;
  }

  private dissent(route: Route, on: 'arming' | 'place', nowMs: number): void {
    if (this.dissenters.has(route)) return;
    const mayLag = on === 'arming' && route.firstHeardMs <= this.armedAtMs;
    this.dissenters.set(route, { on, sinceMs: mayLag ? Math.max(nowMs, this.armedAtMs + LONGEST_LAG_MS) : nowMs });
  }

  private isStranger(route: Route): boolean {
    const sinceMs = this.dissenters.get(route)?.sinceMs ?? Infinity;
    return Math.min(route.heardMs, this.lead?.heardMs ?? -Infinity) - sinceMs >= OVERLAP_MS;
  }
}
