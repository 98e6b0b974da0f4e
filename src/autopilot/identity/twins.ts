import type { Echo } from '../../mavlink/types.js';
import { boardsDiffer, CONFLICT_KEPT_MS, overlap, type Route } from './route.js';

/** Probes that left within this time of each other are one round. */
const ROUND_MS = 500;
const ECHOES_REMEMBERED = 6;
/** An autopilot reads its clock a little before it answers. */
const CLOCK_SLACK_MS = 50;
/** A simulator's clock may run up to this much faster than it just has. */
const PACE_MARGIN = 2;
/** At 30% loss, both answer only one round in four. */
const EVIDENCE_KEPT_MS = 30_000;

/** Tells apart two autopilots that report the same place, by their boards' serial numbers and by their clocks. */
export class Twins {
  private echoes: { route: Route; echo: Echo }[] = [];
  /** The latest two signs that one way, or a pair of them, leads to two autopilots. */
  private evidence: { routes: Route[]; atMs: number }[] = [];

  named(route: Route, board: string, nowMs: number): void {
    if (boardsDiffer(route.board, board)) this.note([route], nowMs);
    route.board = board;
  }

  /** One autopilot reads its clock twice within the longer round trip, so its two answers differ by no more. */
  echoed(route: Route, echo: Echo): void {
    const earlier = this.echoes.find((each) => each.route === route && echo.sentMs - each.echo.sentMs > ROUND_MS)?.echo;
    const fellows = this.echoes.filter((each) => Math.abs(echo.sentMs - each.echo.sentMs) <= ROUND_MS);
    this.echoes = [{ route, echo }, ...this.echoes].slice(0, ECHOES_REMEMBERED);
    if (!earlier) return;
    const pace = Math.max(1, Math.abs(echo.bootMs - earlier.bootMs) / (echo.sentMs - earlier.sentMs)) * PACE_MARGIN;
    for (const fellow of fellows) {
      const spanMs = echo.atMs - Math.min(echo.sentMs, fellow.echo.sentMs) + CLOCK_SLACK_MS;
      if (Math.abs(echo.bootMs - fellow.echo.bootMs) > spanMs * pace) this.note([route, fellow.route], echo.atMs);
    }
  }

  /** A single sign may be a restart that fell between two answers. */
  inDoubt(nowMs: number): boolean {
    return this.evidence.length > 0 && this.standing(nowMs) > 0;
  }

  inConflict(routes: readonly Route[], nowMs: number): boolean {
    if (this.evidence.length > 1 && this.standing(nowMs) > 1) return true;
    if (routes.length < 2) return false;
    const live = routes.filter(({ heardMs }) => nowMs - heardMs <= CONFLICT_KEPT_MS);
    return live.some((a) => live.some((b) => boardsDiffer(a.board, b.board) && overlap(a, b)));
  }

  /** After a restart, which may be another airframe's. */
  forget(routes: readonly Route[]): void {
    for (const route of routes) Object.assign(route, { board: undefined, boardRequests: 0 });
    this.echoes = [];
    this.evidence = [];
  }

  private standing(nowMs: number): number {
    return this.evidence.filter(
      ({ routes, atMs }) =>
        nowMs - atMs <= EVIDENCE_KEPT_MS && routes.every(({ heardMs }) => nowMs - heardMs <= CONFLICT_KEPT_MS),
    ).length;
  }

  private note(routes: Route[], atMs: number): void {
    this.evidence = [{ routes, atMs }, ...this.evidence].slice(0, 2);
  }
}
