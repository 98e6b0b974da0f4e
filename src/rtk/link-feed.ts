import { firstValueFrom, ReplaySubject, takeUntil, timer, type SchedulerLike } from 'rxjs';
import { build, common } from '../mavlink/codec.js';
import type { Broadcaster } from '../mavlink/types.js';
import { fragment, type Packet } from './fragments.js';
import { LIMITS } from './limits.js';
import { messageNumber } from './rtcm.js';

/** The base's position. It is short and rare, and no observation is of any use without it, so it goes first. */
const BASE_POSITION_MESSAGES = [1005, 1006];
/** GPS_RTCM_DATA's flags and length. */
const PACKET_HEADER_BYTES = 2;

interface Correction {
  frame: Buffer;
  staleAtMs: number;
}

interface Tally {
  messages: number;
  /** As they would be on the link. */
  bytes: number;
}

/**
 * Sends corrections on one link, evenly and one packet at a time. Sent as it arrives, an epoch would lie in the radio's
 * buffer, where no command can overtake it.
 */
export class LinkFeed {
  readonly sent: Tally = { messages: 0, bytes: 0 };
  readonly dropped: Tally = { messages: 0, bytes: 0 };
  private readonly basePositions: Correction[] = [];
  private readonly others: Correction[] = [];
  private readonly closed$ = new ReplaySubject<void>();
  private sequence = 0;
  private freeAtMs = -Infinity;
  private isSending = false;

  constructor(
    readonly link: Broadcaster,
    private readonly scheduler: SchedulerLike,
  ) {}

  private get budgetBytesPerS(): number {
    return Math.min(this.link.bytesPerS() * LIMITS.link.share, LIMITS.link.mostBytesPerS);
  }

  offer(frame: Buffer): void {
    // A link that is down has an alert of its own.
    if (!this.link.isOpen()) return;
    const nowMs = this.scheduler.now();
    const queue = BASE_POSITION_MESSAGES.includes(messageNumber(frame)) ? this.basePositions : this.others;
    // A queue that is never reached must not grow without end.
    while (queue[0] && queue[0].staleAtMs < nowMs) this.count(this.dropped, fragment(queue.shift()!.frame, 0).packets);
    queue.push({ frame, staleAtMs: nowMs + LIMITS.link.staleMs });
    if (!this.isSending) void this.sendWaiting();
  }

  close(): void {
    this.basePositions.length = this.others.length = 0;
    this.closed$.next();
  }

  private async sendWaiting(): Promise<void> {
    this.isSending = true;
    for (let next; (next = this.basePositions.shift() ?? this.others.shift());) {
      const { packets, nextSequence } = fragment(next.frame, this.sequence);
      const fits = this.fits(packets, next.staleAtMs);
      if (fits) this.sequence = nextSequence;
      this.count(fits && (await this.send(packets, next.staleAtMs)) ? this.sent : this.dropped, packets);
    }
    this.isSending = false;
  }

  /** Part of a message is of no use, so none is begun whose last packet would be stale. */
  private fits(packets: Packet[], staleAtMs: number): boolean {
    if ((this.bytesOf(packets[0]!) * 1000) / this.link.bytesPerS() > LIMITS.link.longestPacketMs) return false;
    const startMs = Math.max(this.freeAtMs, this.scheduler.now());
    return startMs + (this.bytesOf(...packets.slice(0, -1)) * 1000) / this.budgetBytesPerS < staleAtMs;
  }

  private async send(packets: Packet[], staleAtMs: number): Promise<boolean> {
    const { link, scheduler } = this;
    for (const packet of packets) {
      if (!(await this.waitForTurn())) return false;
      const { flags, data } = packet;
      const budgetBytesPerS = this.budgetBytesPerS;
      if (budgetBytesPerS === 0) return false;
      const message = build(common.GpsRtcmData, { flags, len: data.length, data: [...data] });
      if (!(await link.send(message, staleAtMs - scheduler.now()))) return false;
      this.freeAtMs = scheduler.now() + (this.bytesOf(packet) * 1000) / budgetBytesPerS;
    }
    return true;
  }

  /** False if the feed closes first. */
  private async waitForTurn(): Promise<boolean> {
    const waitMs = this.freeAtMs - this.scheduler.now();
    if (waitMs <= 0) return true;
    const turn$ = timer(Math.ceil(waitMs), this.scheduler).pipe(takeUntil(this.closed$));
    return (await firstValueFrom(turn$, { defaultValue: undefined })) !== undefined;
  }

  private count(tally: Tally, packets: Packet[]): void {
    tally.messages++;
    tally.bytes += this.bytesOf(...packets);
  }

  private bytesOf(...packets: Packet[]): number {
    return packets.reduce((sum, { data }) => sum + this.link.framingBytes + PACKET_HEADER_BYTES + data.length, 0);
  }
}
