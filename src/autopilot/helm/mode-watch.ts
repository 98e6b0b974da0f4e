import { controlOf, type Control } from './control.js';

/** How long a request for a mode may be on its way. */
const ON_ITS_WAY_MS = 3000;
/** How long a slower link may still bring a heartbeat from before a change. */
const STRAGGLING_MS = 2000;

/** Tells the changes of mode that we asked for from those that someone else made. Times are when a frame was sent. */
export class ModeWatch {
  /** The last mode that it was seen in. */
  mode: string | undefined;
  /** Someone else has chosen its mode. This holds until `takeBack`. */
  taken = false;
  private readonly askedAtMs = new Map<string, number>();
  private former: { mode: string; untilMs: number } | undefined;

  /** `expected` is what it may be found in without having been taken. Left out, that is anything. */
  constructor(private readonly expected?: readonly Control[]) {}

  /** What flies it now, or may have begun to since it was last heard. */
  get controls(): Control[] {
    const known = this.mode === undefined ? (this.expected ?? []) : [controlOf(this.mode)];
    return this.askedAtMs.size === 0
      ? [...known]
      : [...new Set([...known, ...[...this.askedAtMs.keys()].map(controlOf)])];
  }

  lastAskedMs(mode: string): number {
    return this.askedAtMs.get(mode) ?? -Infinity;
  }

  asked(mode: string, atMs: number): void {
    this.askedAtMs.set(mode, atMs);
  }

  /** `isNews` marks a heartbeat that says something else for the first time, and so is no straggler. */
  seen(mode: string, atMs: number, isNews = false): void {
    const straggles = !isNews && mode === this.former?.mode && atMs < this.former.untilMs;
    if (this.mode === undefined) {
      this.taken = !this.askedAtMs.has(mode) && this.expected?.includes(controlOf(mode)) === false;
    } else if (mode !== this.mode && !straggles) {
      this.former = this.askedAtMs.has(mode) ? { mode: this.mode, untilMs: atMs + STRAGGLING_MS } : undefined;
      this.taken ||= !this.askedAtMs.has(mode);
    }
    this.mode = mode;
    for (const [other, askedMs] of this.askedAtMs) if (atMs > askedMs + ON_ITS_WAY_MS) this.askedAtMs.delete(other);
  }

  takeBack(): void {
    this.taken = false;
  }
}
