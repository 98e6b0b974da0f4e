import { STOCK_FAILSAFES, type FailsafeAction } from '../../separation/failsafes.js';
import type { CommandedMode, Heartbeat, Vehicle } from '../types.js';
import { controlOf, MODES } from './control.js';

/** A command is on its way, and the cause of a failsafe unreported, for no longer than this. */
const CROSSING_MS = 4000;
/** For how long a failsafe's mode is put back. */
const PATIENCE_MS = 10_000;

type Failsafe = Exclude<FailsafeAction, 'none'>;

/**
 * A failsafe that fires while a command of ours is on its way, or before late telemetry has told of it, is cancelled by
 * that command and does not fire again. No timing rules that out, so this notices it and names the mode that puts the
 * failsafe back. Times are when a frame was sent.
 */
export class FailsafeGuard {
  private readonly commandedAtMs = new Map<string, number>();
  private lastHeartbeatMs = -Infinity;
  private causes: string[] = [];
  /** The last failsafe to fire, and the modes that our commands may have put in its place. */
  private crossed: { failsafe: Failsafe; by: string[]; untilMs: number } | undefined;

  constructor(private readonly vehicle: Vehicle) {}

  commanded(mode: CommandedMode, nowMs: number): void {
    this.commandedAtMs.set(mode, nowMs);
  }

  /** A failsafe has crossed a command, so the drone is the failsafe's whatever mode it shows. */
  get isCrossed(): boolean {
    return this.crossed !== undefined;
  }

  /** The operator has seen the failsafe, and overrules it. */
  overruled(): void {
    this.crossed = undefined;
  }

  /** Whether a mode that is asked for with no news of the drone could cancel one of its failsafes for the worse. */
  couldUndo(action: Failsafe): boolean {
    const { radio, station, lowBattery, criticalBattery } = this.actions;
    return (
      action !== 'land' && [radio, station, lowBattery, criticalBattery].some((it) => it !== 'none' && it !== action)
    );
  }

  /** `taken` is a mode that we did not ask for and that this heartbeat is the first to show. */
  undoneFailsafe(heartbeat: Heartbeat, sentMs: number, taken: boolean): CommandedMode | undefined {
    const { mode, failsafe: isFlagged, armed } = heartbeat;
    const control = controlOf(mode);
    const causes = isFlagged && armed ? this.presentCauses() : [];
    const isFailsafeMode = control !== 'mission' && control !== 'guided' && control !== 'manual';
    const seen = taken && isFlagged && isFailsafeMode ? control : undefined;
    const fired = seen ?? causes.find(([cause]) => !this.causes.includes(cause))?.[1];
    if (fired) {
      const crossing = [...this.commandedAtMs].filter(([, atMs]) => atMs > this.lastHeartbeatMs - CROSSING_MS);
      const untilMs = Math.max(sentMs, ...crossing.map(([, atMs]) => atMs)) + PATIENCE_MS;
      // Nothing outranks a landing, so one that we ordered stands.
      const by = crossing.map(([it]) => it).filter((it) => it !== MODES.land);
      // A return path that starts from GUIDED reads as AUTO, which cannot be told from a mission that we resumed.
      this.crossed = by.length > 0 ? { failsafe: fired, by: [...by, MODES.mission], untilMs } : undefined;
    }
    [this.causes, this.lastHeartbeatMs] = [causes.map(([cause]) => cause), sentMs];
    if (!isFlagged || !armed || sentMs > (this.crossed?.untilMs ?? Infinity)) this.crossed = undefined;
    const { crossed } = this;
    return crossed?.by.includes(mode) && control !== crossed.failsafe ? MODES[crossed.failsafe] : undefined;
  }

  private get actions() {
    return (this.vehicle.state.figures?.failsafes ?? STOCK_FAILSAFES).actions;
  }

  /** Those that have an action, the gravest first. */
  private presentCauses(): [string, Failsafe][] {
    const { failing, noPosition, batteries } = this.vehicle.state;
    const present = {
      estimator: noPosition !== undefined,
      criticalBattery: batteries?.value.some(({ critical }) => critical),
      lowBattery: failing.battery,
      radio: failing.radio,
    };
    return (Object.keys(present) as (keyof typeof present)[]).flatMap((cause): [string, Failsafe][] => {
      const action = this.actions[cause];
      return present[cause] && action !== 'none' ? [[cause, action]] : [];
    });
  }
}
