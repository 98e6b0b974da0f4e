import type { SchedulerLike } from 'rxjs';
import { Framer } from './framer.js';
import { SendQueue, type QueueEntry } from './send-queue.js';
import { TIMING } from './timing.js';
import type { Chunk, Frame, Link, LinkState, LinkStatus } from './types.js';

/** What the network keeps for one link: a framer for each peer, the send queue, and counts. */
export class Port {
  state: LinkState;
  private seq = 0;
  private readonly queue: SendQueue;
  private readonly peers = new Map<string, { framer: Framer; lastHeardMs: number }>();
  private readonly counts = { frames: 0, unknownFrames: 0, noiseBytes: 0 };

  constructor(
    readonly link: Link,
    readonly id: number,
    readonly out: boolean,
    readonly bytesPerS: number | undefined,
    scheduler: SchedulerLike,
  ) {
    this.state = { kind: link.state$ ? 'opening' : 'open' };
    this.queue = new SendQueue(scheduler, bytesPerS);
  }

  get isOpen(): boolean {
    return this.state.kind === 'open';
  }

  get broadcastCopies(): number {
    return this.link.copiesToEachPeer ? Math.max(1, this.peers.size) : 1;
  }

  broadcastBytesPerS(nowMs: number): number {
    const { radio } = this.queue;
    return radio.isFilling(nowMs) ? 0 : ((this.bytesPerS ?? Infinity) * radio.bulkShare(nowMs)) / this.broadcastCopies;
  }

  nextSeq(): number {
    const seq = this.seq;
    this.seq = (seq + 1) & 0xff;
    return seq;
  }

  /** Nothing outlives a connection: neither a command nor half a frame. */
  setState(state: LinkState): void {
    this.state = state;
    if (this.isOpen) return;
    this.queue.clear();
    this.peers.clear();
  }

  enqueue(entry: QueueEntry): void {
    if (this.isOpen) this.queue.add(entry);
    else entry.onSettled?.();
  }

  /** From RADIO_STATUS. */
  radioReported(freePercent: number, nowMs: number): void {
    this.queue.radio.report(freePercent, nowMs);
  }

  read({ peer, bytes }: Chunk, nowMs: number): Frame[] {
    let sender = this.peers.get(peer);
    if (!sender) this.peers.set(peer, (sender = { framer: new Framer(), lastHeardMs: nowMs }));
    sender.lastHeardMs = nowMs;
    const { framer } = sender;
    const { noiseBytes, unknownFrames } = framer;
    const frames = framer.push(bytes);
    this.counts.frames += frames.length;
    this.counts.unknownFrames += framer.unknownFrames - unknownFrames;
    this.counts.noiseBytes += framer.noiseBytes - noiseBytes;
    return frames;
  }

  forgetIdlePeers(nowMs: number): void {
    for (const [peer, { lastHeardMs }] of this.peers) {
      if (nowMs - lastHeardMs > TIMING.link.forgetPeerMs) this.peers.delete(peer);
    }
  }

  status(systems: number[]): LinkStatus {
    const { link, out, state, bytesPerS, counts } = this;
    return { name: link.name, out, state, bytesPerS, systems, ...counts };
  }
}
