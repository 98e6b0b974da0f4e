/** Between a failed exchange and the next try. */
const RETRY_MS = 1000;

/** Runs one exchange with a drone at a time, so that two never race each other. */
export class Exchanges {
  /** In a row. */
  failures = 0;
  /** When the last one ended. */
  endedMs = -Infinity;
  private active: { purpose: string; controller: AbortController } | null = null;

  constructor(
    private readonly now: () => number,
    private readonly failed: (purpose: string, error: unknown) => void,
  ) {}

  get running(): boolean {
    return this.active !== null;
  }

  get mayStart(): boolean {
    return !this.active && (this.failures === 0 || this.now() >= this.endedMs + RETRY_MS);
  }

  /** `purpose` follows "failed to". */
  start(purpose: string, work: (signal: AbortSignal) => Promise<void>): void {
    const controller = new AbortController();
    this.active = { purpose, controller };
    const end = (succeeded: boolean) => {
      if (controller.signal.aborted) return false;
      this.active = null;
      this.endedMs = this.now();
      this.failures = succeeded ? 0 : this.failures + 1;
      return true;
    };
    work(controller.signal).then(
      () => end(true),
      (error: unknown) => end(false) && this.failed(purpose, error),
    );
  }

  abort(): void {
    if (!this.active) return;
    this.endedMs = this.now();
    this.active.controller.abort();
    this.active = null;
  }
}
