import { ardupilotmega, build, common, minimal } from '../../src/mavlink/codec.js';
import type { ModeName } from '../types.js';
import type { Vec3 } from '../vector.js';
import { BOOT_MS, fliesMission, type Autopilot } from './autopilot.js';
import type { Craft } from './craft.js';
import type { Parameter } from './parameters.js';
import { REPORTS } from './reports.js';

const HEARTBEAT = minimal.Heartbeat.MSG_ID;
/** What it sends unasked, and how often. */
const DEFAULT_INTERVALS_MS = new Map([
  [HEARTBEAT, 1000],
  [common.AdsbVehicle.MSG_ID, 1000],
]);
const LONGEST_INTERVAL_MS = 60_000;
/** While it takes a mission, every interval but the heartbeat's is this many times as long. */
const UPLOAD_SLOWDOWN = 4;
const TIMESYNC_MS = 10_000;
const RUNTIME_STATISTIC_MS = 31_000;
const UNASKED_INDEX = 65535;

/** The older way to ask for telemetry, which most ground stations still use: message ids by MAV_DATA_STREAM. */
const DATA_STREAMS = new Map([
  [2, [common.SysStatus.MSG_ID, common.GpsRawInt.MSG_ID, common.MissionCurrent.MSG_ID]],
  [6, [common.GlobalPositionInt.MSG_ID]],
  [10, [common.Attitude.MSG_ID]],
  [11, [common.VfrHud.MSG_ID]],
  [12, [common.SystemTime.MSG_ID, common.BatteryStatus.MSG_ID, ardupilotmega.EkfStatusReport.MSG_ID]],
]);

const BOOT_TEXTS = new Map<number, string>([
  [BOOT_MS.initialised, 'ArduPilot Ready'],
  [BOOT_MS.home, 'EKF3 IMU0 origin set'],
  [BOOT_MS.position, 'EKF3 IMU0 is using GPS'],
]);

/** What it sends, and when. */
export class Telemetry {
  /** Texts and unasked parameters go only to a channel on which something has been heard. */
  hasListener = false;
  private streams: { messageId: number; intervalMs: number; dueMs: number }[] = [];
  private reportedMode: ModeName;
  private reportedHome: Vec3 | undefined;

  constructor(
    private readonly craft: Craft,
    private readonly pilot: Autopilot,
  ) {
    this.reportedMode = pilot.mode;
    for (const [messageId, intervalMs] of DEFAULT_INTERVALS_MS)
      this.streams.push({ messageId, intervalMs, dueMs: pilot.bootMs });
  }

  /** 0 asks for the default rate and -1 for none. Returns false for a message or an interval that it refuses. */
  setInterval(messageId: number, intervalUs: number): boolean {
    if (!REPORTS.has(messageId) || !(intervalUs >= 0 || intervalUs === -1)) return false;
    const defaultMs = DEFAULT_INTERVALS_MS.get(messageId) ?? 0;
    const intervalMs = intervalUs === 0 ? defaultMs : Math.min(LONGEST_INTERVAL_MS, intervalUs / 1000);
    if (this.streams.some((stream) => stream.messageId === messageId && stream.intervalMs === intervalMs)) return true;
    this.streams = this.streams.filter((stream) => stream.messageId !== messageId);
    if (intervalMs <= 0) return true;
    // Messages of one interval are sent together, so a new one waits for the next turn of those.
    const dueMs = this.streams.find((stream) => stream.intervalMs === intervalMs)?.dueMs;
    this.streams.push({ messageId, intervalMs, dueMs: dueMs ?? this.pilot.bootMs + intervalMs });
    return true;
  }

  setDataStream(streamId: number, hz: number): void {
    const messageIds = streamId === 0 ? [...DATA_STREAMS.values()].flat() : (DATA_STREAMS.get(streamId) ?? []);
    for (const messageId of messageIds) this.setInterval(messageId, hz > 0 ? 1e6 / hz : -1);
  }

  send(messageId: number): void {
    const report = REPORTS.get(messageId)?.(this.craft, this.pilot);
    if (Array.isArray(report)) for (const message of report) this.craft.send(message);
    else if (report) this.craft.send(report);
  }

  sendParameter({ name, value, type, index = UNASKED_INDEX }: Omit<Parameter, 'index'> & { index?: number }): void {
    const paramCount = this.craft.parameters.count;
    this.craft.send(
      build(common.ParamValue, { paramId: name, paramValue: value, paramType: type, paramIndex: index, paramCount }),
    );
  }

  /** A new mode and a new home are sent at once. Arming, and AUTO_RTL to or from AUTO, wait for the next heartbeat. */
  sendChanges(): void {
    const { mode, home, hasHome } = this.pilot;
    if (mode !== this.reportedMode && !(fliesMission(mode) && fliesMission(this.reportedMode))) this.send(HEARTBEAT);
    this.reportedMode = mode;
    if (!hasHome || home === this.reportedHome) return;
    this.reportedHome = home;
    this.send(common.HomePosition.MSG_ID);
  }

  step(uploading: boolean): void {
    const { bootMs } = this.pilot;
    for (const stream of this.streams) {
      const slowed = uploading && stream.messageId !== HEARTBEAT;
      const dueMs = stream.dueMs + (slowed ? (UPLOAD_SLOWDOWN - 1) * stream.intervalMs : 0);
      if (dueMs > bootMs) continue;
      stream.dueMs = Math.max(dueMs + stream.intervalMs, bootMs);
      this.send(stream.messageId);
    }
    this.sendChanges();
    if (bootMs % TIMESYNC_MS === 0) this.craft.send(build(common.TimeSync, { ts1: BigInt(bootMs) * 1_000_000n }));
    if (this.hasListener && bootMs % RUNTIME_STATISTIC_MS === 0)
      this.sendParameter({ name: 'STAT_RUNTIME', value: bootMs / 1000, type: 6 });
    const text = BOOT_TEXTS.get(bootMs);
    if (text) this.craft.say(text);
  }
}
