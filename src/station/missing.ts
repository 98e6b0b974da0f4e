// Giving up on a silent drone ends its deployment, but does not bring it down.
import { Flight } from '../dispatch/flight.js';
import type { Ledger } from '../dispatch/ledger.js';
import { surelyDownInS } from '../dispatch/presence.js';
import { HoverlineError } from '../errors.js';
import { fresh } from '../autopilot/telemetry/fresh.js';
import { Line } from '../site/line.js';
import type { Connection } from './connection.js';

/** The drones that a finished deployment gave up, for as long as they may still be flying. */
export class Missing {
  private readonly downByMs = new Map<number, number>();

  constructor(
    private readonly connection: Connection,
    readonly ledger: Ledger,
  ) {
    const nowMs = connection.scheduler.now();
    const { frame } = new Line(ledger.dispatched.plan.line);
    for (const [sysid, entry] of ledger.givenUp) {
      this.downByMs.set(sysid, nowMs + 1000 * surelyDownInS(new Flight(entry, frame, () => nowMs), nowMs));
    }
  }

  /** Forgets those that are down. True once one is heard in the air. */
  isAnyHeardFlying(): boolean {
    const { fleet, scheduler } = this.connection;
    for (const [sysid, downByMs] of this.downByMs) {
      const state = fleet.vehicle(sysid)?.state;
      const armed = state && fresh(state, 'heartbeat', scheduler.now())?.armed;
      if (armed === false || scheduler.now() > downByMs) this.downByMs.delete(sysid);
      else if (armed) return true;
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
