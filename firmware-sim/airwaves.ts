import { Subject, type SchedulerLike } from 'rxjs';
import { targetSystemOf } from '../src/mavlink/codec.js';
import { Framer } from '../src/mavlink/framer.js';
import { openLink } from '../src/mavlink/links/open-link.js';
import type { Chunk, Link } from '../src/mavlink/types.js';
import { Channel } from './channel.js';
import { Random } from './random.js';
import type { ChannelFaults, Direction, LinkOptions, Passage, Radio, RadioFaults } from './types.js';

/** A copter's end of the radio. */
export interface Antenna {
  readonly sysid: number;
  /** Its address, as a station sees it. */
  peer: string;
  deaf: boolean;
  mute: boolean;
  receive(bytes: Uint8Array): void;
}

type Deliver = (antenna: Antenna, bytes: Uint8Array) => void;

interface Attachment {
  hears(antenna: Antenna): boolean;
  uplink: Channel<Antenna>;
  downlink: Channel<Antenna>;
  close(): void | Promise<void>;
}

const BITS_PER_SERIAL_BYTE = 10;
const FIRST_RANDOM_STREAM = 1_000_000;

const messageIdOf = (bytes: Uint8Array): number =>
  bytes[0] === 0xfd ? (bytes[7] ?? 0) | ((bytes[8] ?? 0) << 8) | ((bytes[9] ?? 0) << 16) : (bytes[5] ?? 0);

/** Everything between the copters and the stations. Each attached link has a radio path of its own. */
export class Airwaves implements Radio {
  readonly counts = { uplink: { frames: 0, bytes: 0, lost: 0 }, downlink: { frames: 0, bytes: 0, lost: 0 } };
  private readonly antennas: Antenna[] = [];
  private readonly byPeer = new Map<string, Antenna>();
  private readonly attachments = new Set<Attachment>();
  private readonly filters = new Set<(passage: Passage) => boolean | void>();
  private faults: Record<Direction, ChannelFaults> = { uplink: {}, downlink: {} };
  private peersMade = 0;
  private channelsMade = 0;

  constructor(
    private readonly scheduler: SchedulerLike,
    private readonly seed: number,
  ) {}

  set({ uplink, downlink, ...both }: RadioFaults): void {
    this.faults = { uplink: { ...both, ...uplink }, downlink: { ...both, ...downlink } };
  }

  drop(shouldDrop: (passage: Passage) => boolean | void): () => void {
    this.filters.add(shouldDrop);
    return () => void this.filters.delete(shouldDrop);
  }

  addAntenna(sysid: number, receive: Antenna['receive']): Antenna {
    const antenna: Antenna = {
      sysid,
      peer: '',
      deaf: false,
      mute: false,
      receive: (bytes) => void (antenna.deaf || receive(bytes)),
    };
    this.antennas.push(antenna);
    this.readdress(antenna);
    return antenna;
  }

  readdress(antenna: Antenna): void {
    this.byPeer.delete(antenna.peer);
    antenna.peer = `copter:${++this.peersMade}`;
    this.byPeer.set(antenna.peer, antenna);
  }

  /** One whole frame from a copter to every station. */
  broadcast(antenna: Antenna, bytes: Uint8Array): void {
    if (antenna.mute) return;
    for (const attachment of this.attachments) {
      if (!attachment.hears(antenna)) continue;
      const { downlink } = attachment;
      this.carry('downlink', downlink, downlink.transmit(bytes.length), antenna, bytes);
    }
  }

  link({ name = 'sim', sysids, baud }: LinkOptions = {}): Link {
    const data$ = new Subject<Chunk>();
    const bytesPerS = baud && baud / BITS_PER_SERIAL_BYTE;
    const attachment = this.attach(bytesPerS, {
      hears: (antenna) => sysids?.includes(antenna.sysid) ?? true,
      deliver: (antenna, bytes) => data$.next({ peer: baud ? 'radio' : antenna.peer, bytes }),
      close: () => data$.complete(),
    });
    return {
      name,
      data$,
      ...(bytesPerS ? { bytesPerS } : {}),
      write: (bytes, peer) => {
        const addressed = peer === undefined ? undefined : this.byPeer.get(peer);
        if (addressed) this.sendUp(attachment, bytes, [addressed]);
        else if (peer === undefined || baud) this.sendUp(attachment, bytes, this.antennas);
      },
      close: () => this.detach(attachment),
    };
  }

  connect(address: string): Link {
    const link = openLink(address, this.scheduler, 'out');
    const framers = new Map<string, Framer>();
    const subscription = link.data$.subscribe(({ peer, bytes }) => {
      const framer = framers.get(peer) ?? new Framer();
      framers.set(peer, framer);
      for (const frame of framer.push(bytes)) {
        const target = targetSystemOf(frame);
        this.sendUp(
          attachment,
          frame.bytes,
          target ? this.antennas.filter(({ sysid }) => sysid === target) : this.antennas,
        );
      }
    });
    const attachment = this.attach(link.bytesPerS, {
      hears: () => true,
      deliver: (_, bytes) => link.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
      close: () => {
        subscription.unsubscribe();
        return link.close();
      },
    });
    return {
      name: link.name,
      data$: link.data$,
      state$: link.state$,
      write: (bytes, peer) => link.write(bytes, peer),
      close: () => this.detach(attachment),
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.attachments].map(async (attachment) => this.detach(attachment)));
  }

  private attach(bytesPerS: number | undefined, parts: Omit<Attachment, Direction> & { deliver: Deliver }): Attachment {
    const channel = (direction: Direction, deliver: Deliver): Channel<Antenna> => {
      const random = new Random(this.seed, FIRST_RANDOM_STREAM + this.channelsMade++);
      return new Channel(
        this.scheduler,
        random,
        () => (direction === 'uplink' ? this.faults.uplink : this.faults.downlink),
        deliver,
        bytesPerS,
      );
    };
    const uplink = channel('uplink', (antenna, bytes) => antenna.receive(bytes));
    const attachment = { ...parts, uplink, downlink: channel('downlink', parts.deliver) };
    this.attachments.add(attachment);
    return attachment;
  }

  private detach(attachment: Attachment): void | Promise<void> {
    if (!this.attachments.delete(attachment)) return;
    attachment.uplink.close();
    attachment.downlink.close();
    return attachment.close();
  }

  private sendUp(attachment: Attachment, bytes: Uint8Array, antennas: Antenna[]): void {
    if (!this.attachments.has(attachment)) return;
    const sentMs = attachment.uplink.transmit(bytes.length);
    for (const antenna of antennas) {
      if (attachment.hears(antenna)) this.carry('uplink', attachment.uplink, sentMs, antenna, bytes);
    }
  }

  private carry(
    direction: Direction,
    channel: Channel<Antenna>,
    sentMs: number | undefined,
    antenna: Antenna,
    bytes: Uint8Array,
  ): void {
    const counts = direction === 'uplink' ? this.counts.uplink : this.counts.downlink;
    counts.frames++;
    counts.bytes += bytes.length;
    let dropped = false;
    for (const shouldDrop of this.filters) {
      if (shouldDrop({ direction, sysid: antenna.sysid, messageId: messageIdOf(bytes), bytes })) dropped = true;
    }
    if (dropped || sentMs === undefined || !channel.carry(bytes, sentMs, antenna)) counts.lost++;
  }
}
