import { Subject, type SchedulerLike, type Subscription } from 'rxjs';
import { build, common, decode, minimal } from './codec.js';
import type { Port } from './port.js';
import type { Router } from './router.js';
import { AUTOPILOT_COMPONENT } from './routes.js';
import { TIMING } from './timing.js';
import type { Echo, Frame } from './types.js';

const HEARTBEAT = build(minimal.Heartbeat, {
  type: minimal.MavType.GCS,
  autopilot: minimal.MavAutopilot.INVALID,
  systemStatus: minimal.MavState.ACTIVE,
  mavlinkVersion: 3,
});

/** What goes out by the clock: heartbeats, and the TIMESYNC probes that measure each vehicle's round trip. */
export class Beacon {
  readonly echo$ = new Subject<Echo>();
  private timer: Subscription;
  private beats = 0;
  private readonly probes = new Map<Port, { stamp: bigint; sentMs: number }[]>();

  constructor(
    private readonly ports: Port[],
    private readonly router: Router,
    private readonly scheduler: SchedulerLike,
  ) {
    const startMs = scheduler.now();
    this.timer = scheduler.schedule(() => this.beat(startMs));
  }

  /** An answer repeats our stamp, so unlike an acknowledgement it cannot be taken for another try's. */
  onFrame(frame: Frame, port: Port, peer: string): void {
    const answer = decode(frame, common.TimeSync);
    if (!answer || answer.tc1 === 0n) return;
    const sentMs = this.probes.get(port)?.find(({ stamp }) => stamp === answer.ts1)?.sentMs;
    if (sentMs === undefined) return;
    const { sysid, compid } = frame;
    const atMs = this.scheduler.now();
    this.router.routes
      .find(sysid, compid)
      ?.pathOn(port)
      ?.roundTrip.add(atMs - sentMs);
    if (compid !== AUTOPILOT_COMPONENT) return;
    this.echo$.next({ sysid, link: port.link.name, peer, sentMs, atMs, bootMs: Number(answer.tc1 / 1_000_000n) });
  }

  stop(): void {
    this.timer.unsubscribe();
    this.echo$.complete();
  }

  private beat(dueMs: number): void {
    const { heartbeatMs, probeEveryHeartbeats } = TIMING.network;
    const nowMs = this.scheduler.now();
    // Lateness does not add up, and a stall is not followed by a burst.
    const nextMs = (nowMs - dueMs < heartbeatMs ? dueMs : nowMs) + heartbeatMs;
    this.timer = this.scheduler.schedule(() => this.beat(nextMs), nextMs - nowMs);
    for (const port of this.ports) this.router.sendOn(port, HEARTBEAT, { lane: 'heartbeat' });
    if (++this.beats % probeEveryHeartbeats !== 0) return;
    this.router.routes.forgetIdle(nowMs);
    for (const port of this.ports) {
      port.forgetIdlePeers(nowMs);
      if (this.router.routes.hasAutopilotOn(port)) this.probe(port, nowMs);
    }
  }

  private probe(port: Port, nowMs: number): void {
    const probe = { stamp: BigInt(Math.round(nowMs)) * 1_000_000n + BigInt(port.id), sentMs: nowMs };
    this.probes.set(port, [probe, ...(this.probes.get(port) ?? [])].slice(0, TIMING.network.probesRemembered));
    this.router.sendOn(port, build(common.TimeSync, { ts1: probe.stamp }), {
      // Its answers show who hears us, so no backlog may hold it up.
      lane: 'heartbeat',
      onSettled: () => (probe.sentMs = this.scheduler.now()),
    });
  }
}
