import { copy, type Vec3 } from '../vector.js';
import type { Craft } from './craft.js';

/** How long it flies on its inertial sensors alone. */
const COASTS_MS = 7000;
const REGAINS_MS = 1000;

/** Whether the autopilot knows where it is, once it has started up. */
export class Estimator {
  /** Where it was when it lost its position, for as long as it has none. */
  lostAt: Vec3 | undefined;
  private disagreedMs = 0;

  constructor(private readonly craft: Craft) {}

  get hasFix(): boolean {
    const { faults, options } = this.craft;
    return !faults.noFix && (!faults.noFirstFix || options.secondGps === true);
  }

  step(dtMs: number): void {
    const { hasFix, lostAt } = this;
    const { body } = this.craft;
    this.disagreedMs = hasFix === !lostAt ? 0 : this.disagreedMs + dtMs;
    if (this.disagreedMs === 0 || (body.airborne && this.disagreedMs < (hasFix ? REGAINS_MS : COASTS_MS))) return;
    this.lostAt = hasFix ? undefined : copy(body.estimate);
    this.disagreedMs = 0;
  }
}
