import type { ModeCause } from './types.js';

/** Who chose each mode, and how often a command overruled a failsafe. */
export class ModeLog<Mode extends string> {
  readonly changes: { atMs: number; from: Mode; to: Mode; cause: ModeCause }[] = [];
  cancelledFailsafes = 0;
  private failsafeInCharge = false;

  constructor(private readonly nowMs: () => number) {}

  /** A failsafe that picks the present mode changes nothing, but is in charge from then on. */
  note(from: Mode, to: Mode, cause: ModeCause): void {
    if (from !== to) {
      this.changes.push({ atMs: this.nowMs(), from, to, cause });
      if (cause === 'command' && this.failsafeInCharge) this.cancelledFailsafes++;
      this.failsafeInCharge = false;
    }
    if (cause === 'failsafe') this.failsafeInCharge = true;
  }

  noteDisarming(): void {
    this.failsafeInCharge = false;
  }
}
