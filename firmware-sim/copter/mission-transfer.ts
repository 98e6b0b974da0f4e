import { build, common, decode, type Fields } from '../../src/mavlink/codec.js';
import type { Frame } from '../../src/mavlink/types.js';
import type { MissionItem } from '../types.js';
import type { Autopilot } from './autopilot.js';
import { SEVERITY, type Craft } from './craft.js';
import { MOST_FENCE_ITEMS, storedFenceItem, storeFence } from './fence.js';
import { FRAME_AMSL, ITEM, MISSION_RESULT, storedForm } from './mission-items.js';
import type { Telemetry } from './telemetry.js';

const ASK_AGAIN_MS = 1000;
const GIVE_UP_MS = 8000;
const MOST_ITEMS = 655;
const FLIGHT_PLAN = 0;
const FENCE = 1;
const RALLY_POINTS = 2;

interface Address {
  targetSystem: number;
  targetComponent: number;
}

interface Upload {
  sender: Address;
  missionType: number;
  count: number;
  nextSeq: number;
  heardMs: number;
  askedMs: number;
  /** A fence is stored only once it is whole. */
  fence: MissionItem[];
}

const replyTo = ({ sysid, compid }: Frame): Address => ({ targetSystem: sysid, targetComponent: compid });
const isFrom = ({ sysid, compid }: Frame, { targetSystem, targetComponent }: Address): boolean =>
  sysid === targetSystem && compid === targetComponent;

/** The vehicle's side of the mission protocol. Each item is stored as it comes, so an upload is not atomic. */
export class MissionTransfer {
  private upload: Upload | undefined;

  constructor(
    private readonly craft: Craft,
    private readonly pilot: Autopilot,
    private readonly telemetry: Telemetry,
  ) {}

  get uploading(): boolean {
    return this.upload !== undefined;
  }

  /** With home in the place of item 0. */
  storedItems(): MissionItem[] {
    return this.craft.items.map((item, seq) => (seq === 0 ? this.homeItem() : item));
  }

  receive(frame: Frame): void {
    const count = decode(frame, common.MissionCount);
    if (count) return this.beginUpload(frame, count);
    const item = decode(frame, common.MissionItemInt);
    if (item) return this.takeItem(frame, item, 1e7);
    const floatItem = decode(frame, common.MissionItem);
    if (floatItem) return this.takeItem(frame, floatItem, 1);
    const list = decode(frame, common.MissionRequestList);
    if (list) return this.sendCount(frame, list.missionType);
    const request = decode(frame, common.MissionRequestInt) ?? decode(frame, common.MissionRequest);
    if (request) return this.sendItem(frame, request);
    const clear = decode(frame, common.MissionClearAll);
    if (clear) this.clear(frame, clear.missionType);
  }

  step(): void {
    const { upload, pilot } = this;
    if (!upload) return;
    if (pilot.bootMs - upload.heardMs >= GIVE_UP_MS) {
      this.upload = undefined;
      this.acknowledge(upload.sender, MISSION_RESULT.cancelled, upload.missionType);
      this.craft.say('Mission upload timeout', SEVERITY.warning);
    } else if (pilot.bootMs - upload.askedMs > ASK_AGAIN_MS) {
      this.ask();
    }
  }

  private beginUpload(frame: Frame, { count, missionType }: Fields<common.MissionCount>): void {
    const sender = replyTo(frame);
    const answer = (result: number): void => this.acknowledge(sender, result, missionType);
    if (!this.listOf(missionType)) return answer(MISSION_RESULT.unsupported);
    if (this.upload && !isFrom(frame, this.upload.sender)) return answer(MISSION_RESULT.denied);
    this.upload = undefined;
    if (count > (missionType === FENCE ? MOST_FENCE_ITEMS : MOST_ITEMS)) return answer(MISSION_RESULT.noSpace);
    if (missionType === FENCE && count === 0) this.storeFence([]);
    this.edit(missionType, (items) => items.splice(count));
    if (count === 0) return answer(MISSION_RESULT.accepted);
    this.upload = { sender, missionType, count, nextSeq: 0, heardMs: this.pilot.bootMs, askedMs: 0, fence: [] };
    this.ask();
  }

  private takeItem(frame: Frame, sent: Fields<common.MissionItemInt>, unitsPerDeg: number): void {
    const { upload } = this;
    const { seq, command, missionType } = sent;
    const answer = (result: number): void => this.acknowledge(replyTo(frame), result, missionType);
    if (upload?.missionType !== missionType) return answer(MISSION_RESULT.error);
    if (seq !== upload.nextSeq) return answer(MISSION_RESULT.invalidSequence);
    if (!isFrom(frame, upload.sender)) return answer(MISSION_RESULT.denied);

    const unknown =
      (command === ITEM.rallyPoint) !== (missionType === RALLY_POINTS) ||
      (command === ITEM.returnPathStart && this.craft.options.firmware === '4.5');
    const store = (item: MissionItem) =>
      missionType === FENCE ? (storedFenceItem(item) ?? MISSION_RESULT.unsupported) : storedForm(item);
    const item = unknown
      ? MISSION_RESULT.unsupported
      : store({
          command,
          frame: sent.frame,
          params: [sent.param1, sent.param2, sent.param3, sent.param4],
          lat: sent.x / unitsPerDeg,
          lon: sent.y / unitsPerDeg,
          altitudeM: sent.z,
        });
    if (typeof item === 'number') {
      this.upload = undefined;
      return answer(item);
    }
    this.edit(missionType, (items) => (items[seq] = item));
    if (missionType === FENCE) upload.fence.push(item);
    upload.heardMs = this.pilot.bootMs;
    if (++upload.nextSeq < upload.count) return this.ask();
    this.upload = undefined;
    answer(missionType !== FENCE || this.storeFence(upload.fence) ? MISSION_RESULT.accepted : MISSION_RESULT.error);
    if (missionType === FLIGHT_PLAN) this.craft.say('Flight plan received');
  }

  private sendCount(frame: Frame, missionType: number): void {
    if (missionType === FLIGHT_PLAN && this.upload) return this.acknowledge(replyTo(frame), MISSION_RESULT.denied);
    const count = this.listOf(missionType)?.length ?? 0;
    this.craft.send(build(common.MissionCount, { ...replyTo(frame), count, missionType }));
  }

  private sendItem(frame: Frame, { seq, missionType }: Fields<common.MissionRequestInt>): void {
    const asker = replyTo(frame);
    if (missionType === FLIGHT_PLAN && this.upload) return this.acknowledge(asker, MISSION_RESULT.denied);
    const item = seq === 0 && missionType === FLIGHT_PLAN ? this.homeItem() : this.listOf(missionType)?.[seq];
    if (!item) {
      this.sendCount(frame, missionType);
      return this.acknowledge(asker, MISSION_RESULT.invalidSequence, missionType);
    }
    const [param1, param2, param3, param4] = item.params;
    const place = {
      frame: item.frame,
      x: Math.round(item.lat * 1e7),
      y: Math.round(item.lon * 1e7),
      z: item.altitudeM,
    };
    const fields = { seq, missionType, command: item.command, autocontinue: 1, param1, param2, param3, param4 };
    this.craft.send(build(common.MissionItemInt, { ...asker, ...fields, ...place }));
  }

  private clear(frame: Frame, missionType: number): void {
    const sender = replyTo(frame);
    const { mission } = this.pilot.auto;
    if (missionType === FLIGHT_PLAN) {
      if (this.upload && !isFrom(frame, this.upload.sender)) return this.acknowledge(sender, MISSION_RESULT.denied);
      this.upload = undefined;
      if (this.pilot.armed && mission.state === 'running') return this.acknowledge(sender, MISSION_RESULT.error);
      mission.state = 'stopped';
      mission.reset();
    }
    if (missionType === FENCE) this.storeFence([]);
    this.edit(missionType, (items) => items.splice(0));
    this.acknowledge(sender, MISSION_RESULT.accepted, missionType);
  }

  private listOf(missionType: number): MissionItem[] | undefined {
    if (missionType === FLIGHT_PLAN) return this.craft.items;
    if (missionType === FENCE) return this.craft.fence;
    return missionType === RALLY_POINTS ? this.craft.rallyPoints : undefined;
  }

  private edit(missionType: number, change: (items: MissionItem[]) => unknown): void {
    const { items, rallyPoints, parameters } = this.craft;
    if (missionType === RALLY_POINTS) {
      change(rallyPoints);
      parameters.set('RALLY_TOTAL', rallyPoints.length);
    }
    if (missionType !== FLIGHT_PLAN) return;
    const countBefore = items.length;
    this.pilot.auto.editMission(change);
    if (items.length !== countBefore) this.telemetry.sendParameter({ name: 'MIS_TOTAL', value: items.length, type: 4 });
  }

  private storeFence(items: MissionItem[]): boolean {
    const { parameters } = this.craft;
    const totalBefore = parameters.values.FENCE_TOTAL;
    const isStored = storeFence(this.craft, items);
    if (parameters.values.FENCE_TOTAL !== totalBefore) this.telemetry.sendParameter(parameters.find('FENCE_TOTAL')!);
    return isStored;
  }

  private homeItem(): MissionItem {
    const { lat, lon, z } = this.craft.ground.locate(this.pilot.home);
    const altitudeM = this.craft.groundAmslM + z;
    return { command: ITEM.waypoint, frame: FRAME_AMSL, params: [0, 0, 0, 0], lat, lon, altitudeM };
  }

  private ask(): void {
    if (!this.upload) return;
    const { sender, nextSeq: seq, missionType } = this.upload;
    this.upload.askedMs = this.pilot.bootMs;
    this.craft.send(build(common.MissionRequest, { ...sender, seq, missionType }));
  }

  private acknowledge(to: Address, type: number, missionType = FLIGHT_PLAN): void {
    this.craft.send(build(common.MissionAck, { ...to, type, missionType }));
  }
}
