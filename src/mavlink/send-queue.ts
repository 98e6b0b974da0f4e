import type { SchedulerLike, Subscription } from 'rxjs';
import { TIMING } from './timing.js';
import type { Priority } from './types.js';

export type Lane = 'heartbeat' | Priority;
const LANES: readonly Lane[] = ['heartbeat', 'command', 'transfer', 'background'];

export interface QueueEntry {
  lane: Lane;
  expiresInMs?: number | undefined;
  signal?: Pick<AbortSignal, 'aborted'> | undefined;
  /** Writes the frame and returns its length. Framing waits until now, so that numbers and timestamps rise on the wire. */
  transmit(): number;
  /** Called once, as it leaves the queue, whether to be sent or dropped. */
  onSettled?: (() => void) | undefined;
}

/** Holds frames back to a link's speed, so that the backlog lies here, where it can be overtaken and withdrawn. */
export class SendQueue {
  private readonly lanes = LANES.map(() => [] as { entry: QueueEntry; expiresAtMs: number }[]);
  private busyUntilMs = -Infinity;
  private timer: Subscription | undefined;
  private draining = false;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly bytesPerS = Infinity,
  ) {}

  add(entry: QueueEntry): void {
    const expiresAtMs = this.scheduler.now() + (entry.expiresInMs ?? TIMING.queue.expiresInMs[entry.lane]);
    this.lanes[LANES.indexOf(entry.lane)]!.push({ entry, expiresAtMs });
    if (!this.timer) this.drain();
  }

  clear(): void {
    this.timer?.unsubscribe();
    this.timer = undefined;
    for (const { entry } of this.lanes.flatMap((lane) => lane.splice(0))) entry.onSettled?.();
  }

  private drain(): void {
    // A link in memory may answer, and so cause another send, from inside its write.
    if (this.draining) return;
    this.draining = true;
    try {
      while (this.sendNext());
    } finally {
      this.draining = false;
    }
  }

  private sendNext(): boolean {
    const lane = this.lanes.find((waiting) => waiting.length > 0);
    if (!lane) return false;
    const nowMs = this.scheduler.now();
    const waitMs = this.busyUntilMs - TIMING.queue.aheadMs - nowMs;
    if (waitMs > 0) {
      this.timer = this.scheduler.schedule(() => this.wake(), Math.ceil(waitMs));
      return false;
    }
    const { entry, expiresAtMs } = lane.shift()!;
    entry.onSettled?.();
    if (nowMs <= expiresAtMs && !entry.signal?.aborted) {
      this.busyUntilMs = Math.max(this.busyUntilMs, nowMs) + (entry.transmit() * 1000) / this.bytesPerS;
    }
    return true;
  }

  private wake(): void {
    this.timer = undefined;
    // A lane that is starved by those above it is never reached, and must not grow without end.
    const nowMs = this.scheduler.now();
    for (const lane of this.lanes) while (lane[0] && lane[0].expiresAtMs < nowMs) lane.shift()!.entry.onSettled?.();
    if (!this.timer) this.drain();
  }
}
