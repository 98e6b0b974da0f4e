import { fresh } from '../autopilot/telemetry/fresh.js';
import type { Context } from './context.js';

/** A spare that restarts or is armed by someone else has hands on it, and must be released again. */
export class SpareWatch {
  private readonly bootCounts = new Map<number, number>();

  constructor(private readonly context: Context) {}

  tick(): void {
    const { ledger, fleet, roster, now, decide, announce } = this.context;
    for (const sysid of this.bootCounts.keys()) {
      if (ledger.grounded.get(sysid) !== 'idle') this.bootCounts.delete(sysid);
    }
    for (const [sysid, phase] of ledger.grounded) {
      const state = fleet.vehicle(sysid)?.state;
      if (phase !== 'idle' || !state) continue;
      // Counted from when it is first ready: a release may come before the restart after a battery swap is noticed.
      if (!this.bootCounts.has(sysid) && roster.readyDrone(sysid)) this.bootCounts.set(sysid, state.bootCount);
      const restarted = state.bootCount !== (this.bootCounts.get(sysid) ?? state.bootCount);
      if (!restarted && !fresh(state, 'heartbeat', now())?.armed) continue;
      decide({ type: 'grounded', sysid, phase: 'dropped-out', flew: false, home: true });
      const message = `${roster.label(sysid)} ${restarted ? 'has restarted' : 'was armed by someone else'}. It is no spare until you release it.`;
      announce('dropped-out', 'warning', message, { sysid });
    }
  }
}
