import { LossEstimate, RoundTrip } from './link-quality.js';
import type { Port } from './port.js';
import { RecentFrames } from './repeats.js';
import { TIMING } from './timing.js';

export const AUTOPILOT_COMPONENT = 1;

/** Two feeds of one aircraft may reach one link. More than a few are ports that it has left. */
const MAX_STREAMS = 4;

/** The way to a component over one link. */
export class Path {
  lastHeardMs = -Infinity;
  readonly roundTrip = new RoundTrip();
  private readonly lossByPeer = new Map<string, LossEstimate>();

  constructor(
    readonly port: Port,
    public peer: string,
  ) {}

  get lossFraction(): number | null {
    return this.lossByPeer.get(this.peer)?.fraction ?? null;
  }

  isLive(nowMs: number): boolean {
    return this.port.isOpen && nowMs - this.lastHeardMs <= TIMING.network.failoverMs;
  }

  count(peer: string, seq: number, nowMs: number): void {
    let loss = this.lossByPeer.get(peer);
    if (!loss) {
      if (this.lossByPeer.size >= MAX_STREAMS) this.lossByPeer.clear();
      this.lossByPeer.set(peer, (loss = new LossEstimate()));
    }
    loss.add(seq, nowMs);
  }
}

/** One system and component id, and the ways to it. */
export class Component {
  /** From its heartbeat. */
  role: 'autopilot' | 'station' | 'other' = 'other';
  lastHeardMs = -Infinity;
  readonly recent = new RecentFrames();
  private readonly paths: Path[] = [];
  private chosen: Path | undefined;
  private pinned: Path | undefined;

  pin(to: Pick<Path, 'port' | 'peer'> | undefined): void {
    this.pinned = to && this.pathOn(to.port);
    if (!to || !this.pinned) return;
    this.pinned.peer = to.peer;
    this.chosen = this.pinned;
  }

  isReachedBy(port: Port, peer: string): boolean {
    return !this.pinned || (this.pinned.port === port && this.pinned.peer === peer);
  }

  pathOn(port: Port): Path | undefined {
    for (const path of this.paths) if (path.port === port) return path;
    return undefined;
  }

  /** A copy shows that its link works, but only a new frame shows that the sender has moved. */
  heard(port: Port, peer: string, seq: number, isCopy: boolean, nowMs: number): void {
    let path = this.pathOn(port);
    if (!path) this.paths.push((path = new Path(port, peer)));
    if (!isCopy && path !== this.pinned) path.peer = peer;
    path.lastHeardMs = nowMs;
    path.count(peer, seq, nowMs);
    this.chosen ??= path;
  }

  /** It stays on one link while that lives, so that its commands keep their order. */
  route(nowMs: number): Path | undefined {
    if (this.pinned) return this.pinned;
    if (this.chosen && !this.chosen.isLive(nowMs)) {
      for (const path of this.paths) {
        const isBetter = !this.chosen.port.isOpen || path.lastHeardMs > this.chosen.lastHeardMs;
        if (path.port.isOpen && isBetter) this.chosen = path;
      }
    }
    return this.chosen;
  }

  /** A link on which it is heard may still be dead in the other direction. */
  tryAnotherLink(nowMs: number): void {
    const live = this.paths.filter((path) => path.isLive(nowMs));
    if (this.chosen && live.length > 0) this.chosen = live[(live.indexOf(this.chosen) + 1) % live.length];
  }
}

export class Routes {
  private readonly systems = new Map<number, Map<number, Component>>();

  find(sysid: number, compid = AUTOPILOT_COMPONENT): Component | undefined {
    return this.systems.get(sysid)?.get(compid);
  }

  add(sysid: number, compid: number): Component {
    const component = new Component();
    this.systems.set(sysid, (this.systems.get(sysid) ?? new Map<number, Component>()).set(compid, component));
    return component;
  }

  /** Each place, once, at which some component of the system is heard. */
  pathsTo(sysid: number, nowMs: number): Path[] {
    const paths = [...(this.systems.get(sysid)?.values() ?? [])].flatMap((component) => component.route(nowMs) ?? []);
    return paths.filter(
      (path, index) => index === paths.findIndex((p) => p.port === path.port && p.peer === path.peer),
    );
  }

  systemsOn(port: Port, nowMs: number): number[] {
    return [...this.systems.keys()].filter((sysid) => {
      const component = this.find(sysid);
      return component?.role === 'autopilot' && component.route(nowMs)?.port === port;
    });
  }

  /** Whether one was ever heard there, even if its commands take another link. */
  hasAutopilotOn(port: Port): boolean {
    return [...this.systems.keys()].some((sysid) => {
      const component = this.find(sysid);
      return component?.role === 'autopilot' && component.pathOn(port) !== undefined;
    });
  }

  /** Autopilots are kept: a silent one may still hear a recall. */
  forgetIdle(nowMs: number): void {
    for (const components of this.systems.values()) {
      for (const [compid, { role, lastHeardMs }] of components) {
        if (role !== 'autopilot' && nowMs - lastHeardMs > TIMING.link.forgetPeerMs) components.delete(compid);
      }
    }
  }
}
