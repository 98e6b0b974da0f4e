// Giving up on a silent drone ends its deployment, but does not bring it down.
import { fresh } from '../autopilot/telemetry/fresh.js';
import { surelyDownAtMs } from '../dispatch/clearance/whereabouts.js';
import type { Swarm } from '../dispatch/journal/fold.js';
import { memberOf } from '../dispatch/open-context.js';
import { HoverlineError } from '../errors.js';
import { Line } from '../site/line.js';
import type { Connection } from './connection.js';

/** The drones that a finished deployment gave up, until each is heard again. */
export class Missing {
  private readonly downByMs = new Map<number, number>();

  constructor(
    private readonly connection: Connection,
    readonly swarm: Swarm,
  ) {
    const line = new Line(swarm.job.line);
    for (const [sysid, state] of swarm.drones) {
      if (state.is !== 'missing') continue;
      const member = memberOf(swarm, sysid, state, line, () => connection.scheduler.now());
      this.downByMs.set(sysid, surelyDownAtMs(member));
    }
  }

  /** It has not been heard since, so nothing says that it is down. */
  has(sysid: number): boolean {
    return this.downByMs.has(sysid);
  }

  /** Forgets those that are heard to be down, or on another flight. True once one is heard still on its own. */
  isAnyHeardFlying(): boolean {
    const { fleet, scheduler } = this.connection;
    for (const [sysid, downByMs] of this.downByMs) {
      const state = fleet.vehicle(sysid)?.state;
      const armed = state && fresh(state, 'heartbeat', scheduler.now())?.armed;
      const [bootMs, last] = [state?.position?.value.bootMs, this.swarm.sighted.get(sysid)];
      if (armed === undefined || (armed && bootMs === undefined)) continue;
      // By its own clock, since the wall's may have been set.
      const flownMs = last ? bootMs! - last.bootMs : 0;
      if (armed && flownMs >= 0 && flownMs <= 2 * (downByMs - (last?.atMs ?? -Infinity))) return true;
      this.downByMs.delete(sysid);
    }
    return false;
  }

  /** Taking a drone out of the fleet table is the operator's word that it is down. */
  assertNoneListed(): void {
    const { roster, scheduler } = this.connection;
    for (const [sysid, downByMs] of this.downByMs) {
      const minutes = Math.ceil((downByMs - scheduler.now()) / 60_000);
      if (!roster.entry(sysid) || minutes <= 0) continue;
      throw new HoverlineError(
        'drone-in-flight',
        `${roster.label(sysid)} fell silent on the last flight, and may be in the air for another ${minutes} min. Once you have seen it down, take it out of the fleet table. Nothing was armed.`,
      );
    }
  }
}
