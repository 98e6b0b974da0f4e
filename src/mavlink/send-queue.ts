import type { SchedulerLike, Subscription } from 'rxjs';
import { RadioBuffer } from './radio-buffer.js';
import { TIMING } from './timing.js';
import type { Priority } from './types.js';

export type Lane = 'heartbeat' | Priority | 'broadcast';
const LANES: readonly Lane[] = ['heartbeat', 'command', 'transfer', 'background', 'broadcast'];
/** This lane and those after it yield to a radio that is filling up. */
const FIRST_BULK_LANE = LANES.indexOf('transfer');

export interface QueueEntry {
  lane: Lane;
  /** It takes the place of a waiting entry with the same key, which is then out of date. */
  key?: string | undefined;
  expiresInMs?: number | undefined;
  signal?: Pick<AbortSignal, 'aborted'> | undefined;
  /** Writes the frame and returns its length. Framing waits until now, so that numbers and timestamps rise on the wire. */
  transmit(): number;
  /** Called once, as it leaves the queue, whether to be sent or dropped. */
  onSettled?: (() => void) | undefined;
}

/** Holds frames back to a link's speed, so that the backlog lies here, where it can be overtaken and withdrawn. */
export class SendQueue {
  readonly radio = new RadioBuffer();
  private readonly lanes = LANES.map(() => [] as { entry: QueueEntry; expiresAtMs: number }[]);
  private busyUntilMs = -Infinity;
  private bulkBusyUntilMs = -Infinity;
  private timer: Subscription | undefined;
  private draining = false;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly bytesPerS = Infinity,
  ) {}

  add(entry: QueueEntry): void {
    const expiresAtMs = this.scheduler.now() + (entry.expiresInMs ?? TIMING.queue.expiresInMs[entry.lane]);
    const rank = LANES.indexOf(entry.lane);
    const lane = this.lanes[rank]!;
    const outdated = entry.key === undefined ? -1 : lane.findIndex((waiting) => waiting.entry.key === entry.key);
    if (outdated >= 0) lane.splice(outdated, 1, { entry, expiresAtMs })[0]!.entry.onSettled?.();
    else lane.push({ entry, expiresAtMs });
    // The timer may be set for bulk traffic, which waits longer.
    if (rank < FIRST_BULK_LANE && lane.length === 1) this.stopTimer();
    if (!this.timer) this.drain();
  }

  clear(): void {
    this.stopTimer();
    for (const { entry } of this.lanes.flatMap((lane) => lane.splice(0))) entry.onSettled?.();
  }

  private stopTimer(): void {
    this.timer?.unsubscribe();
    this.timer = undefined;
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
    const rank = this.lanes.findIndex((waiting) => waiting.length > 0);
    const lane = this.lanes[rank];
    if (!lane) return false;
    const nowMs = this.scheduler.now();
    const freeAtMs = rank < FIRST_BULK_LANE ? this.busyUntilMs : Math.max(this.busyUntilMs, this.bulkBusyUntilMs);
    const waitMs = freeAtMs - TIMING.queue.aheadMs - nowMs;
    if (waitMs > 0) {
      this.timer = this.scheduler.schedule(() => this.wake(), Math.ceil(waitMs));
      return false;
    }
    const { entry, expiresAtMs } = lane.shift()!;
    entry.onSettled?.();
    if (nowMs <= expiresAtMs && !entry.signal?.aborted) {
      const wireMs = (entry.transmit() * 1000) / this.bytesPerS;
      const airMs = wireMs / this.radio.bulkShare(nowMs);
      this.busyUntilMs = Math.max(this.busyUntilMs, nowMs) + wireMs;
      this.bulkBusyUntilMs = Math.min(
        Math.max(this.bulkBusyUntilMs, nowMs) + airMs,
        nowMs + TIMING.queue.mostBulkDebtMs,
      );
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
