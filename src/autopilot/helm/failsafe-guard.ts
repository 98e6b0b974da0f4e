import { STOCK_FAILSAFES } from '../../separation/failsafes.js';
import type { CommandedMode, Heartbeat, Vehicle } from '../types.js';
import { controlOf, MODES } from './control.js';

/** How long the cause of a failsafe may take to show, and its mode to be put back. */
const PATIENCE_MS = 10_000;

/**
 * A failsafe that fires while a command of ours is on its way is cancelled by it, and does not fire again. No timing
 * rules that out, so this notices it and names the mode that puts the failsafe back.
 */
export class FailsafeGuard {
  private flagged = false;
  private commandedSinceHeartbeat = false;
  private suspectUntilMs = -Infinity;

  constructor(private readonly vehicle: Vehicle) {}

  commanded(): void {
    this.commandedSinceHeartbeat = true;
  }

  undoneFailsafe({ mode, failsafe, armed }: Heartbeat, atMs: number): CommandedMode | undefined {
    const ours = armed && ['mission', 'guided'].includes(controlOf(mode));
    if (!ours || !failsafe) this.suspectUntilMs = -Infinity;
    else if (!this.flagged && this.commandedSinceHeartbeat) this.suspectUntilMs = atMs + PATIENCE_MS;
    [this.flagged, this.commandedSinceHeartbeat] = [failsafe, false];
    if (atMs > this.suspectUntilMs) return undefined;

    const { failing, figures, noPosition } = this.vehicle.state;
    const { actions } = figures?.failsafes ?? STOCK_FAILSAFES;
    const action = [
      noPosition !== undefined && actions.estimator,
      failing.battery && actions.lowBattery,
      failing.radio && actions.radio,
    ].find((it) => it !== false && it !== 'none');
    return action && MODES[action];
  }
}
