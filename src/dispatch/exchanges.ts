import { LIMITS } from './limits.js';

export type ExchangeKind = 'upload' | 'verify' | 'launch' | 'mode' | 'release' | 'gate';

/** Runs one exchange with a drone at a time, so that two orders never race each other. */
export class Exchanges {
  /** In a row. */
  failures = 0;
  /** The last one to end. */
  last: { kind: ExchangeKind; endedMs: number; succeeded: boolean } | null = null;
  private active: { kind: ExchangeKind; controller: AbortController } | null = null;

  constructor(private readonly now: () => number) {}

  get running(): ExchangeKind | null {
    return this.active?.kind ?? null;
  }

  get mayStart(): boolean {
    return !this.active && (this.failures === 0 || this.now() >= (this.last?.endedMs ?? 0) + LIMITS.retryMs);
  }

  /** Whether a reading that arrived at this time already shows the effect of all that was sent. */
  settledBy(atMs: number): boolean {
    return !this.active && atMs >= (this.last?.endedMs ?? -Infinity) + LIMITS.settleMs;
  }

  start(kind: ExchangeKind, work: (signal: AbortSignal) => Promise<void>, failed: (error: unknown) => void): void {
    const controller = new AbortController();
    this.active = { kind, controller };
    const end = (succeeded: boolean) => {
      if (controller.signal.aborted) return false;
      this.active = null;
      this.last = { kind, endedMs: this.now(), succeeded };
      this.failures = succeeded ? 0 : this.failures + 1;
      return true;
    };
    work(controller.signal).then(
      () => end(true),
      (error: unknown) => end(false) && failed(error),
    );
  }

  abort(): void {
    if (!this.active) return;
    this.last = { kind: this.active.kind, endedMs: this.now(), succeeded: false };
    this.active.controller.abort();
    this.active = null;
  }
}
