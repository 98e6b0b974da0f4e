import { common, standard } from '../../mavlink/codec.js';
import type { Network } from '../../mavlink/types.js';
import type { Route } from '../identity/route.js';
import type { Telemetry } from '../telemetry/telemetry.js';
import { requestFor } from './request.js';

const ROUND_MS = 1000;

/** Heartbeats by a second route are a second radio or a second aircraft. Its position and its board tell which. */
export class RouteProbes {
  private askedAtMs = -Infinity;

  constructor(
    private readonly network: Network,
    private readonly telemetry: Telemetry,
  ) {}

  tend(nowMs: number): void {
    const { identity } = this.telemetry;
    if (nowMs - this.askedAtMs < ROUND_MS) return;
    for (const route of identity.routesToIdentify(nowMs)) {
      route.boardRequests++;
      this.ask(route, standard.AutopilotVersion.MSG_ID, nowMs);
    }
    if (identity.routes.length < 2) return;
    const live = identity.liveRoutes(nowMs).filter(({ splitOff }) => !splitOff);
    for (const route of live.length > 1 ? live : []) {
      if (nowMs - route.positionMs >= ROUND_MS / 2) this.ask(route, common.GlobalPositionInt.MSG_ID, nowMs);
    }
  }

  private ask({ link, peer }: Route, msgid: number, nowMs: number): void {
    const { sysid } = this.telemetry.state;
    this.askedAtMs = nowMs;
    this.network.send(sysid, requestFor(sysid, msgid), { priority: 'background', via: { link, peer } });
  }
}
