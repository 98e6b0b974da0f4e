/** A timestamp this far from the last is believed only once the next one agrees with it. */
const JUMP_MS = 5000;

/** Turns a tlog's timestamps, which no checksum protects, into a time that never goes back. */
export class LogClock {
  /** The times that the station's clock was set back. */
  setbacks = 0;
  private nowMs: number | undefined;
  private offsetMs = 0;
  private doubted = 0;

  read(stampMs: number): number {
    this.nowMs ??= stampMs;
    const stepMs = stampMs + this.offsetMs - this.nowMs;
    const jump = Math.abs(stepMs) > JUMP_MS ? Math.sign(stepMs) : 0;
    const believed = jump === 0 || jump === this.doubted;
    this.doubted = believed ? 0 : jump;
    if (!believed) return this.nowMs;
    if (jump >= 0) this.nowMs += Math.max(0, stepMs);
    else {
      this.offsetMs -= stepMs;
      this.setbacks++;
    }
    return this.nowMs;
  }
}
