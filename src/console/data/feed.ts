import type { StationEvent } from '../../dispatch/types.js';
import { HoverlineError } from '../../errors.js';
import type { FleetEntry, Plan } from '../../planning/types.js';
import type { LatLon } from '../../site/types.js';
import type { StreamMessage } from '../../server/types.js';
import type { Snapshot } from '../../station/types.js';
import { apiUrl, call } from './api.js';
import { Freshness, STALE_AFTER_MS } from './freshness.js';

const CHECK_EVERY_MS = 250;
const RECONNECT_AFTER_MS = 1000;
/** A socket may die with no event, as when a tablet leaves the network. */
const ABANDON_AFTER_MS = 5000;
const KEPT_EVENTS = 500;

export type Status = Omit<Snapshot, 'line'>;
export type LoggedEvent = StationEvent & { key: number };

export interface Live {
  status: Status | null;
  line: LatLon[] | null;
  fleet: FleetEntry[];
  /** Only ever the plan that the status names. */
  plan: Plan | null;
  events: LoggedEvent[];
  /** The age of the status in whole seconds, once it is no longer live. */
  staleS: number | null;
  refused: boolean;
}

export const NOTHING_YET: Live = {
  status: null,
  line: null,
  fleet: [],
  plan: null,
  events: [],
  staleS: null,
  refused: false,
};

/** Follows the daemon's stream, and connects again for as long as it takes. */
export class Feed {
  private live = NOTHING_YET;
  private socket?: WebSocket;
  private freshness = new Freshness();
  private madeMs = 0;
  private triedMs = 0;
  private fetchingPlan = false;
  private eventCount = 0;
  private frame = 0;
  private readonly timer = setInterval(() => this.check(), CHECK_EVERY_MS);

  constructor(
    private readonly token: string,
    private readonly onChange: (live: Live) => void,
  ) {
    this.connect();
  }

  close(): void {
    clearInterval(this.timer);
    cancelAnimationFrame(this.frame);
    this.disconnect();
  }

  /** Once a frame, so that a slow device skips a backlog rather than draw all of it. A hidden page has no frames. */
  private update(change: Partial<Live>): void {
    this.live = { ...this.live, ...change };
    cancelAnimationFrame(this.frame);
    if (document.hidden) this.onChange(this.live);
    else this.frame = requestAnimationFrame(() => this.onChange(this.live));
  }

  private connect(): void {
    this.triedMs = performance.now();
    this.freshness = new Freshness();
    this.socket = new WebSocket(apiUrl('stream').replace(/^http/, 'ws'), ['hoverline.v1', `token.${this.token}`]);
    this.socket.onmessage = ({ data }) => this.receive(JSON.parse(data as string) as StreamMessage);
    this.socket.onclose = () => {
      this.disconnect();
      this.check();
      // A browser does not say why a WebSocket was refused.
      call('GET', 'base-map').catch((error) => {
        if (error instanceof HoverlineError && error.code === 'bad-token') this.update({ refused: true });
      });
    };
  }

  private disconnect(): void {
    if (!this.socket) return;
    this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = undefined;
  }

  private staleS(): number | null {
    const ageMs = performance.now() - this.madeMs;
    const confirmed = this.socket !== undefined && this.madeMs >= this.triedMs;
    return confirmed && ageMs <= STALE_AFTER_MS ? null : Math.floor(ageMs / 1000);
  }

  private check(): void {
    const staleS = this.staleS();
    if (staleS !== this.live.staleS) this.update({ staleS });
    const nowMs = performance.now();
    if (nowMs - Math.max(this.madeMs, this.triedMs) > ABANDON_AFTER_MS) this.disconnect();
    if (!this.socket && !this.live.refused && nowMs - this.triedMs >= RECONNECT_AFTER_MS) this.connect();
  }

  private receive(message: StreamMessage): void {
    const keyed = (event: StationEvent) => ({ ...event, key: this.eventCount++ });
    switch (message.type) {
      case 'setup': {
        // An unchanged line keeps its identity, so that the map stays where the operator put it.
        const sameLine = JSON.stringify(message.line) === JSON.stringify(this.live.line);
        return this.update({ fleet: message.fleet, line: sameLine ? this.live.line : message.line });
      }
      case 'history':
        return this.update({ events: message.events.slice(-KEPT_EVENTS).map(keyed) });
      case 'event':
        return this.update({ events: [...this.live.events.slice(1 - KEPT_EVENTS), keyed(message.event)] });
      case 'snapshot': {
        this.freshness.received(message.sentMs, performance.now());
        this.madeMs = Math.max(this.freshness.madeMs, this.triedMs);
        const status = message.snapshot;
        const plan = this.live.plan?.id === status.planId ? this.live.plan : null;
        this.update({ status, plan, staleS: this.staleS() });
        if (status.planId !== null && !plan) void this.fetchPlan();
      }
    }
  }

  /** After a failure, the next snapshot tries again. */
  private async fetchPlan(): Promise<void> {
    if (this.fetchingPlan) return;
    this.fetchingPlan = true;
    const plan = await call<Plan>('GET', 'plan').catch(() => null);
    this.fetchingPlan = false;
    if (plan && plan.id === this.live.status?.planId) this.update({ plan });
  }
}
