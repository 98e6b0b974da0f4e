import type { SchedulerLike } from 'rxjs';
import { common, decode } from '../mavlink/codec.js';
import { isAddressedTo } from '../mavlink/exchanges/exchange.js';
import { RESULT } from '../mavlink/exchanges/mission-protocol.js';
import type { Identity } from '../mavlink/router.js';
import type { Frame } from '../mavlink/types.js';
import { describeObeyedCommand, MISSION_TYPE } from './foreign-commands.js';

/** How long answers to an upload of ours may straggle after its end, also over a second, slower link. */
const STRAGGLING_MS = 10_000;
const ACCEPTED: number = common.MavResult.ACCEPTED;
const A_MISSION = 'another ground station sent it a mission';

/**
 * Tells from one vehicle's own frames that it has obeyed another station. A router hands us none of that station's
 * orders, only the answers; and of a station with a radio of its own we see only the mission's new length.
 */
export class UnseenOrders {
  private uploads = 0;
  /** At first too, since the upload may be that of a daemon which has just been killed. */
  private oursUntilMs: number;
  private requestedSeq: number | undefined;
  /** Of the mission, home left out. */
  private length: number | undefined;
  /** Older firmware always says 0. */
  private reportsLength = false;

  constructor(
    private readonly us: Identity,
    private readonly scheduler: SchedulerLike,
  ) {
    this.oursUntilMs = scheduler.now() + STRAGGLING_MS;
  }

  /** Runs an upload of our own, of `itemCount` items with home. */
  async during(itemCount: number, upload: () => Promise<void>): Promise<void> {
    this.uploads++;
    this.length = this.requestedSeq = undefined;
    try {
      await upload();
      this.length = itemCount - 1;
    } finally {
      this.uploads--;
      this.oursUntilMs = this.scheduler.now() + STRAGGLING_MS;
    }
  }

  /** What the frame gives away, if anything. */
  describe(frame: Frame): string | undefined {
    switch (frame.msgid) {
      case common.MissionCurrent.MSG_ID:
        return this.describeLength(decode(frame, common.MissionCurrent)!.total);
      case common.MissionRequest.MSG_ID:
      case common.MissionRequestInt.MSG_ID: {
        const request = decode(frame, common.MissionRequest) ?? decode(frame, common.MissionRequestInt)!;
        if (request.missionType !== MISSION_TYPE.mission) return undefined;
        if (!isAddressedTo(this.us, request)) return A_MISSION;
        if (this.mayBeOurs()) return undefined;
        // Most stations share our ids. An upload that we abandoned goes on asking, but only ever for one item.
        const hasMovedOn = this.requestedSeq !== undefined && request.seq !== this.requestedSeq;
        this.requestedSeq = request.seq;
        return hasMovedOn ? A_MISSION : undefined;
      }
      case common.MissionAck.MSG_ID: {
        const ack = decode(frame, common.MissionAck)!;
        const isFlightPlan = ack.missionType === MISSION_TYPE.mission || ack.missionType === MISSION_TYPE.all;
        const isOurs = isAddressedTo(this.us, ack) && this.mayBeOurs();
        return ack.type === RESULT.ACCEPTED && isFlightPlan && !isOurs ? A_MISSION : undefined;
      }
      case common.CommandAck.MSG_ID: {
        const ack = decode(frame, common.CommandAck)!;
        const order = ack.result === ACCEPTED && describeObeyedCommand(ack.command, isAddressedTo(this.us, ack));
        return order ? `another ground station sent it ${order}` : undefined;
      }
      default:
        return undefined;
    }
  }

  private mayBeOurs(): boolean {
    return this.uploads > 0 || this.scheduler.now() < this.oursUntilMs;
  }

  private describeLength(length: number): string | undefined {
    this.reportsLength ||= length > 0;
    if (this.mayBeOurs()) return undefined;
    const before = this.length;
    this.length = length;
    if (!this.reportsLength || before === undefined || before === length) return undefined;
    return `another ground station changed its mission from ${before} items to ${length}`;
  }
}
