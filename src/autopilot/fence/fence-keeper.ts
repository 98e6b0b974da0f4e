import type { SchedulerLike } from 'rxjs';
import { HoverlineError } from '../../errors.js';
import { common, decode } from '../../mavlink/codec.js';
import { LIST, RESULT } from '../../mavlink/exchanges/mission-protocol.js';
import type { Frame, MissionItem, Network } from '../../mavlink/types.js';
import type { Zone } from '../../site/zone.js';
import { MISSION_TYPE } from '../foreign-commands.js';
import type { ParameterKeeper } from '../parameters/parameter-keeper.js';
import { hasFence, joinsInclusions } from '../parameters/parameters.js';
import type { Telemetry } from '../telemetry/telemetry.js';
import { fenceShapes, zonesOfFence } from './items.js';
import { polygonFlaw } from './polygon.js';

/** A station with a radio of its own can change a fence unseen. */
const REREAD_MS = { unanswered: 2000, notReady: 15_000, ready: 120_000 };

/** Keeps the polygons and circles of one vehicle's fence up to date. It asks nothing of one whose fence is off. */
export class FenceKeeper {
  private stored: { items: MissionItem[]; flaw?: string } | undefined;
  private reading: AbortController | undefined;
  private readAtMs = -Infinity;
  private answered = true;
  private pointCount: number | undefined;
  private published: { stored: FenceKeeper['stored']; applies: boolean; union: boolean } | undefined;
  /** As it was when the vehicle was last given a mission. */
  private plannedFor: string | undefined;

  constructor(
    private readonly network: Network,
    private readonly telemetry: Telemetry,
    private readonly parameters: ParameterKeeper,
    private readonly scheduler: SchedulerLike,
  ) {}

  /** Whether it is taking up room on the link. */
  get busy(): boolean {
    return this.reading !== undefined && this.answered;
  }

  /** Why it cannot be planned for, with the remedy. */
  get problem(): string | undefined {
    if (!this.applies) return undefined;
    if (this.stored) return this.stored.flaw && `its fence ${this.stored.flaw}: upload it again`;
    return this.answered ? 'its fence is still being read: wait' : 'it does not send its fence: check the link';
  }

  private get applies(): boolean {
    return hasFence(this.parameters.known, 'polygon');
  }

  /** Call it after the parameters have seen the frame. */
  take(frame: Frame): void {
    const ack = decode(frame, common.MissionAck);
    const isWritten = ack?.type === RESULT.ACCEPTED && [LIST.fence, MISSION_TYPE.all].includes(ack.missionType);
    const pointCount = this.parameters.known.fencePoints?.value;
    const isResized = this.pointCount !== undefined && pointCount !== this.pointCount;
    this.pointCount = pointCount;
    if (isWritten || isResized || (this.stored && !this.applies)) this.forget();
    else this.publish();
  }

  forget(): void {
    this.reading?.abort();
    this.reading = this.stored = undefined;
    this.readAtMs = -Infinity;
    this.publish();
  }

  /** Starts a read if one is due and `mayRead`. Returns whether it did. */
  tend(nowMs: number, isReady: boolean, mayRead: boolean): boolean {
    if (!this.applies || this.reading || !mayRead || this.telemetry.state.heartbeat?.value.armed) return false;
    const everyMs = !this.stored ? REREAD_MS.unanswered : isReady ? REREAD_MS.ready : REREAD_MS.notReady;
    if (nowMs - this.readAtMs < everyMs) return false;
    const reading = (this.reading = new AbortController());
    void this.read(reading.signal, 'background')
      .catch((error: unknown) => {
        if (!(error instanceof HoverlineError)) throw error;
        if (!reading.signal.aborted) [this.answered, this.readAtMs] = [false, this.scheduler.now()];
      })
      .finally(() => {
        if (this.reading === reading) this.reading = undefined;
      });
    return true;
  }

  noteMission(): void {
    this.plannedFor = JSON.stringify(this.telemetry.state.fence);
  }

  /** Reads it once more, and throws if it is not the one that the mission on board was planned for. */
  async confirm(signal: AbortSignal): Promise<void> {
    const plannedFor = this.plannedFor ?? JSON.stringify(this.telemetry.state.fence);
    if (this.applies) await this.read(signal, 'transfer');
    if (JSON.stringify(this.telemetry.state.fence) === plannedFor) return;
    const message = `Drone ${this.telemetry.state.sysid} has another fence than its route was planned for. Plan again.`;
    throw new HoverlineError('fence-changed', message);
  }

  private async read(signal: AbortSignal, priority: 'transfer' | 'background'): Promise<void> {
    const items = await this.network.downloadFence(this.telemetry.state.sysid, priority, signal);
    if (signal.aborted) return;
    [this.answered, this.readAtMs] = [true, this.scheduler.now()];
    const { shapes, brokenAt } = fenceShapes(items);
    const flaw = shapes.map(({ shape }) => shape.kind === 'polygon' && polygonFlaw(shape)).find(Boolean);
    const broken = brokenAt === undefined ? flaw : 'is cut short';
    this.stored = { items, ...(broken && { flaw: `has a polygon that ${broken}` }) };
    this.publish();
  }

  private publish(): void {
    const { stored, applies, published } = this;
    const union = joinsInclusions(this.parameters.known);
    if (published && published.stored === stored && published.applies === applies && published.union === union) return;
    this.published = { stored, applies, union };
    let fence: Zone[] | undefined = [];
    if (applies) fence = stored && !stored.flaw ? zonesOfFence(fenceShapes(stored.items).shapes, union) : undefined;
    if (JSON.stringify(fence) !== JSON.stringify(this.telemetry.state.fence)) this.telemetry.update({ fence });
  }
}
