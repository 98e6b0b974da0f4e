import type { SchedulerLike, Subscription } from 'rxjs';
import type { Random } from './random.js';
import type { ChannelFaults } from './types.js';

export type Deliver = (bytes: Uint8Array) => void;

const LEAST_DELAY_MS = 2;
const LONGEST_QUEUE_MS = 2000;
const LONGEST_HOLD_BACK_MS = 300;

/** One direction of one radio link. */
export class Channel {
  /** Frames that arrive in the same millisecond share a timer. */
  private readonly arrivals = new Map<number, { timer: Subscription; frames: [Deliver, Uint8Array][] }>();
  private readonly spells = new Map<number, { bad: boolean; endsMs: number }>();
  private busyUntilMs = 0;
  private lastArrivalMs = 0;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly random: Random,
    private readonly faults: () => ChannelFaults,
    /** The link's own limit, whatever the faults. */
    private readonly mostBytesPerS = Infinity,
  ) {}

  /** Takes a frame's turn on the air. Returns when it will have been sent, or undefined if the queue is full. */
  transmit(byteCount: number): number | undefined {
    const nowMs = this.scheduler.now();
    const bytesPerS = Math.min(this.mostBytesPerS, this.faults().bytesPerS ?? Infinity);
    if (bytesPerS === Infinity) return nowMs;
    if (this.busyUntilMs - nowMs > LONGEST_QUEUE_MS) return undefined;
    this.busyUntilMs = Math.max(this.busyUntilMs, nowMs) + (byteCount * 1000) / bytesPerS;
    return this.busyUntilMs;
  }

  /** Carries a transmitted frame over one copter's path. Returns false if it is lost. */
  carry(bytes: Uint8Array, sentMs: number, path: number, deliver: Deliver): boolean {
    const { random } = this;
    const faults = this.faults();
    if (faults.blackout || this.inBurst(path, sentMs, faults) || random.chance(faults.loss)) return false;

    const delayMs = Math.max(LEAST_DELAY_MS, faults.delayMs ?? 0) + (faults.jitterMs ?? 0) * random.next();
    this.lastArrivalMs = Math.max(this.lastArrivalMs, sentMs + delayMs);
    const arrivalMs = this.lastArrivalMs + (random.chance(faults.reorder) ? LONGEST_HOLD_BACK_MS * random.next() : 0);
    this.arrive(arrivalMs, deliver, random.chance(faults.corrupt) ? this.withBitFlipped(bytes) : bytes);
    if (random.chance(faults.duplicate)) this.arrive(arrivalMs + LONGEST_HOLD_BACK_MS * random.next(), deliver, bytes);
    return true;
  }

  close(): void {
    for (const { timer } of this.arrivals.values()) timer.unsubscribe();
    this.arrivals.clear();
  }

  private inBurst(path: number, atMs: number, { bursts }: ChannelFaults): boolean {
    if (!bursts) return false;
    let spell = this.spells.get(path);
    if (!spell) this.spells.set(path, (spell = { bad: true, endsMs: atMs }));
    while (spell.endsMs <= atMs) {
      spell.bad = !spell.bad;
      spell.endsMs += 1 + this.random.exponential(spell.bad ? bursts.lastsMs : bursts.everyMs);
    }
    return spell.bad;
  }

  private withBitFlipped(bytes: Uint8Array): Uint8Array {
    const copy = Buffer.from(bytes);
    const bit = Math.floor(this.random.next() * copy.length * 8);
    copy.writeUInt8(copy.readUInt8(bit >> 3) ^ (1 << (bit & 7)), bit >> 3);
    return copy;
  }

  private arrive(atMs: number, deliver: Deliver, bytes: Uint8Array): void {
    const dueMs = Math.ceil(atMs);
    const batch = this.arrivals.get(dueMs);
    if (batch) {
      batch.frames.push([deliver, bytes]);
      return;
    }
    const timer = this.scheduler.schedule(() => this.flush(dueMs), Math.max(0, dueMs - this.scheduler.now()));
    this.arrivals.set(dueMs, { timer, frames: [[deliver, bytes]] });
  }

  private flush(dueMs: number): void {
    // Real timers that are due almost together may fire out of order, so earlier batches go first.
    const due = [...this.arrivals.keys()].filter((atMs) => atMs <= dueMs).sort((a, b) => a - b);
    for (const atMs of due) {
      const batch = this.arrivals.get(atMs);
      this.arrivals.delete(atMs);
      batch?.timer.unsubscribe();
      for (const [deliver, bytes] of batch?.frames ?? []) deliver(bytes);
    }
  }
}
