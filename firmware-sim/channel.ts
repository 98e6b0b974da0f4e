import type { SchedulerLike, Subscription } from 'rxjs';
import type { Random } from './random.js';
import type { ChannelFaults } from './types.js';

interface Batch<End> {
  dueMs: number;
  timer: Subscription;
  frames: { end: End; bytes: Uint8Array }[];
}

const LEAST_DELAY_MS = 2;
const LONGEST_QUEUE_MS = 2000;
const LONGEST_HOLD_BACK_MS = 300;

/** One direction of one radio link. `End` is the copter that sends a frame, or hears it. */
export class Channel<End> {
  /** Frames that arrive in the same millisecond share a timer. The earliest come first. */
  private readonly batches: Batch<End>[] = [];
  private readonly spells = new Map<End, { bad: boolean; endsMs: number }>();
  private busyUntilMs = 0;
  private lastArrivalMs = 0;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly random: Random,
    private readonly faults: () => ChannelFaults,
    private readonly deliver: (end: End, bytes: Uint8Array) => void,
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
  carry(bytes: Uint8Array, sentMs: number, end: End): boolean {
    const { random } = this;
    const faults = this.faults();
    if (faults.blackout || this.inBurst(end, sentMs, faults) || random.chance(faults.loss)) return false;

    const delayMs = Math.max(LEAST_DELAY_MS, faults.delayMs ?? 0) + (faults.jitterMs ?? 0) * random.next();
    this.lastArrivalMs = Math.max(this.lastArrivalMs, sentMs + delayMs);
    const arrivalMs = this.lastArrivalMs + (random.chance(faults.reorder) ? LONGEST_HOLD_BACK_MS * random.next() : 0);
    this.arrive(arrivalMs, end, random.chance(faults.corrupt) ? this.withBitFlipped(bytes) : bytes);
    if (random.chance(faults.duplicate)) this.arrive(arrivalMs + LONGEST_HOLD_BACK_MS * random.next(), end, bytes);
    return true;
  }

  close(): void {
    for (const { timer } of this.batches.splice(0)) timer.unsubscribe();
  }

  private inBurst(end: End, atMs: number, { bursts }: ChannelFaults): boolean {
    if (!bursts) return false;
    let spell = this.spells.get(end);
    if (!spell) this.spells.set(end, (spell = { bad: true, endsMs: atMs }));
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

  private arrive(atMs: number, end: End, bytes: Uint8Array): void {
    const { batches, scheduler } = this;
    const dueMs = Math.ceil(atMs);
    let index = batches.length;
    while (index > 0 && (batches[index - 1] as Batch<End>).dueMs > dueMs) index--;
    const batch = index > 0 ? batches[index - 1] : undefined;
    if (batch?.dueMs === dueMs) batch.frames.push({ end, bytes });
    else {
      const timer = scheduler.schedule(() => this.flush(dueMs), Math.max(0, dueMs - scheduler.now()));
      batches.splice(index, 0, { dueMs, timer, frames: [{ end, bytes }] });
    }
  }

  /** Real timers that are due almost together may fire out of order, so earlier batches go first. */
  private flush(dueMs: number): void {
    for (let batch = this.batches[0]; batch && batch.dueMs <= dueMs; batch = this.batches[0]) {
      this.batches.shift();
      if (batch.dueMs < dueMs) batch.timer.unsubscribe();
      for (const { end, bytes } of batch.frames) this.deliver(end, bytes);
    }
  }
}
