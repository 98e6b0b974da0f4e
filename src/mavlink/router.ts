import { Subject, type SchedulerLike } from 'rxjs';
import { common, decode, encode, targetSystemOf } from './codec.js';
import { SETUP_SIGNING_ID } from './dialect.js';
import type { Port } from './port.js';
import { SentFrames } from './repeats.js';
import { Routes, type Path } from './routes.js';
import type { QueueEntry } from './send-queue.js';
import { SigningWatch } from './signing-watch.js';
import type { Signer } from './signing.js';
import { forwardingPriority, isFromStation, roleOf } from './stations.js';
import type { Chunk, Frame, Message, Received, Traffic } from './types.js';

export interface Identity {
  systemId: number;
  componentId: number;
}

/**
 * A vehicle keeps one rising timestamp for each system, component and link id. Most stations are 255/190 and number
 * their links from 0, and on one stream with ours each would make the other's frames look like replays.
 */
const FIRST_SIGNING_LINK_ID = 200;

export type Delivery = Omit<QueueEntry, 'transmit'>;

/** Decides where each frame goes: up to the fleet, across to other stations, or down to one vehicle. */
export class Router {
  readonly frames$ = new Subject<Received>();
  readonly foreign$ = new Subject<Received>();
  readonly traffic$ = new Subject<Traffic>();
  readonly routes = new Routes();
  readonly signing: SigningWatch;
  private readonly sent = new SentFrames();
  private readonly vehiclePorts: Port[];
  private readonly outPorts: Port[];

  constructor(
    ports: Port[],
    private readonly identity: Identity,
    private readonly scheduler: SchedulerLike,
    private readonly signer: Signer | undefined,
    /** Sees what `frames$` does, just after it. */
    private readonly onFrame: (frame: Frame, port: Port, peer: string) => void,
  ) {
    this.signing = new SigningWatch(signer);
    this.vehiclePorts = ports.filter((port) => !port.out);
    this.outPorts = ports.filter((port) => port.out);
  }

  receive(port: Port, chunk: Chunk): void {
    const nowMs = this.scheduler.now();
    for (const frame of port.read(chunk, nowMs)) this.accept(frame, port, chunk.peer, nowMs);
  }

  sendTo(sysid: number, message: Message, delivery: Delivery): void {
    const path = this.routes.find(sysid)?.route(this.scheduler.now());
    if (path) this.sendOn(path.port, message, delivery, path);
    else delivery.onSettled?.();
  }

  /** Without a path it goes to every peer. A path's peer is read late: the vehicle may move while this waits. */
  sendOn(port: Port, message: Message, delivery: Delivery, path?: Pick<Path, 'peer'>): void {
    const { systemId: sysid, componentId: compid } = this.identity;
    port.enqueue({
      ...delivery,
      transmit: () => {
        const atMs = this.scheduler.now();
        const linkId = FIRST_SIGNING_LINK_ID + port.id;
        const bytes = encode(message, { sysid, compid, seq: port.nextSeq(), signer: this.signer, linkId });
        if (message.msgid !== SETUP_SIGNING_ID) {
          this.sent.add(bytes, atMs);
          this.traffic$.next({ direction: 'out', bytes, atMs });
        }
        port.link.write(bytes, path?.peer);
        return bytes.length * (delivery.lane === 'broadcast' ? port.broadcastCopies : 1);
      },
    });
  }

  complete(): void {
    for (const subject of [this.frames$, this.foreign$, this.traffic$, this.signing.failure$]) subject.complete();
  }

  private accept(frame: Frame, port: Port, peer: string, atMs: number): void {
    const { sysid, compid, bytes } = frame;
    const { systemId, componentId } = this.identity;
    if (frame.msgid === SETUP_SIGNING_ID) return;
    if (sysid === systemId && compid === componentId && this.sent.has(bytes)) return;

    let sender = this.routes.find(sysid, compid);
    // One of our own vehicles, handed back by the other station. Forwarding it would close a loop.
    if (port.out && sender?.role === 'autopilot' && sender.route(atMs)) return;
    const isCopy = sender?.recent.has(frame, atMs) ?? false;
    // Another station's frames pass as they are: whether to obey them is for the vehicle to decide.
    if (!isCopy && !port.out && !this.signing.admits(frame, atMs)) return;
    const radio = port.out ? undefined : decode(frame, common.RadioStatus);
    if (radio) port.radioReported(radio.txbuf, atMs);
    // An unknown message may be noise after all, so it introduces nobody and moves no route.
    if (!sender && !frame.known) return;
    sender ??= this.routes.add(sysid, compid);
    sender.lastHeardMs = atMs;
    sender.role = roleOf(frame) ?? sender.role;

    const isForeign = port.out || isFromStation(frame, sender.role, systemId);
    if (!isForeign) {
      if (frame.known) sender.heard(port, peer, frame.seq, isCopy, atMs);
      else sender.pathOn(port)?.count(peer, frame.seq, atMs);
    }
    if (isCopy) return;
    sender.recent.add(frame, atMs);

    if (this.traffic$.observed) this.traffic$.next({ direction: 'in', bytes, atMs });
    // The fleet hears of another station's order before the vehicle can act on it.
    if (frame.known) (isForeign ? this.foreign$ : this.frames$).next({ frame, link: port.link.name, peer, atMs });
    if (port.out) this.forwardToVehicles(frame, atMs);
    else for (const out of this.outPorts) forward(frame, out);
    if (frame.known && !isForeign) this.onFrame(frame, port, peer);
  }

  private forwardToVehicles(frame: Frame, nowMs: number): void {
    const target = targetSystemOf(frame);
    if (target) for (const path of this.routes.pathsTo(target, nowMs)) forward(frame, path.port, path);
    else for (const port of this.vehiclePorts) forward(frame, port);
  }
}

function forward(frame: Frame, port: Port, path?: Path): void {
  port.enqueue({
    // Telemetry stays in one lane, since a signed frame that is overtaken counts as a replay.
    lane: port.out ? 'transfer' : forwardingPriority(frame),
    transmit: () => {
      port.link.write(frame.bytes, path?.peer);
      return frame.bytes.length;
    },
  });
}
