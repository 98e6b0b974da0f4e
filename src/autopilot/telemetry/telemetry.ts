import { defer, startWith, Subject, type Observable } from 'rxjs';
import { ardupilotmega, common, decode, minimal, standard, type Fields } from '../../mavlink/codec.js';
import type { Echo, Frame, Received } from '../../mavlink/types.js';
import { firmwareName, isAutopilot, whyUnsupported } from '../arducopter.js';
import { FrameOrder, type Stamp } from '../identity/frame-order.js';
import { staleAfterMs, type ReadingKey } from './fresh.js';
import { Lateness } from './lateness.js';
import { Leans } from './leans.js';
import { Identity } from '../identity/identity.js';
import * as readings from './readings.js';
import { StatusTexts } from './status-texts.js';
import { StrayFilter } from './stray-filter.js';
import type { Battery, Gps, Position, Reading, StatusText, VehicleState } from '../types.js';

/** A plane that shares a copter's id must not seem to be a copter between its heartbeats. */
const UNSUPPORTED_HELD_MS = 10_000;

const UNASKED_HEARTBEAT_MS = 1000;

const FORGOTTEN_ON_REBOOT = [
  'position',
  'lean',
  'wind',
  'home',
  'batteries',
  'gps',
  'ekf',
  'prearmOk',
  'landed',
  'missionSeq',
  'figures',
  'firmware',
  'noPosition',
] as const;

/** Folds one autopilot's frames into its state. It sends nothing. */
export class Telemetry {
  readonly identity = new Identity();
  readonly leans = new Leans();
  readonly text$ = new Subject<StatusText>();
  readonly reboot$ = new Subject<void>();
  readonly change$ = new Subject<VehicleState>();
  readonly state$: Observable<VehicleState> = defer(() => this.change$.pipe(startWith(this.state)));
  /** The flight battery's highest voltage since boot. */
  packV: number | undefined;
  /** AUTOPILOT_VERSION's. */
  version: number | undefined;
  /** By SYS_STATUS. */
  fenceSwitchedOn = false;
  signed = false;
  /** Of its latest heartbeat. */
  mavlinkVersion = 2;

  private readonly draft: VehicleState;
  private snapshot: VehicleState | undefined;
  private readonly order = new FrameOrder();
  private readonly strays = new StrayFilter();
  private readonly texts: StatusTexts;
  private readonly batteries: (Reading<Battery> | undefined)[] = [];
  private readonly receivers: (Reading<Gps> | undefined)[] = [];
  private lateness = new Lateness();
  private unsupportedAtMs = -Infinity;

  constructor(sysid: number, link: string, nowMs: number) {
    this.draft = {
      sysid,
      idConflict: false,
      deaf: false,
      failing: { radio: false, battery: false },
      heartbeatIntervalMs: UNASKED_HEARTBEAT_MS,
      lastHeardMs: nowMs,
      bootCount: 0,
      link: { name: link, lossFraction: null, latencyMs: null },
    };
    this.texts = new StatusTexts((severity, text) => this.text$.next({ sysid, severity, text }));
  }

  /** Never changes once handed out. It is copied only when someone looks. */
  get state(): VehicleState {
    return (this.snapshot ??= { ...this.draft });
  }

  update(changes: Partial<VehicleState>): void {
    Object.assign(this.draft, changes);
    this.publish();
  }

  /** Returns whether the frame is from the aircraft that the state follows. */
  receive(received: Received): boolean {
    const { frame } = received;
    const heartbeat = decode(frame, minimal.Heartbeat);
    if (heartbeat && !isAutopilot(heartbeat)) return false;
    const report = decode(frame, common.GlobalPositionInt);
    const position = report && readings.positionOf(report, this.draft.gps?.value);
    const version = decode(frame, standard.AutopilotVersion);
    const clues = {
      armed: heartbeat && readings.isArmed(heartbeat),
      position,
      board: version && readings.boardOf(version),
    };
    const stamp = this.identity.attribute(received, clues);
    let changed = false;
    if (stamp) {
      this.draft.lastHeardMs = stamp.atMs;
      this.snapshot = undefined;
      this.signed = frame.signed;
      if (heartbeat) changed = this.takeHeartbeat(heartbeat, stamp);
      else changed = position ? this.takePosition(position, stamp) : this.take(frame, stamp);
      if (heartbeat && changed) this.mavlinkVersion = frame.version;
    }
    if (this.judgeConflict(received.atMs) || changed) this.publish();
    return stamp !== undefined;
  }

  /** Returns whether the echo is from the aircraft that the state follows. */
  echoed(echo: Echo): boolean {
    if (!this.identity.echoed(echo)) return false;
    // On the ground, nothing tells whose clock it is while two share the id.
    if (!this.draft.idConflict || this.draft.heartbeat?.value.armed) this.lateness.echoed(echo);
    return true;
  }

  /** Lets go of what only time can end. */
  tick(nowMs: number): void {
    this.texts.flush(nowMs);
    if (this.judgeConflict(nowMs)) this.publish();
  }

  close(): void {
    this.change$.complete();
    this.text$.complete();
  }

  private publish(): void {
    this.snapshot = undefined;
    if (this.change$.observed) this.change$.next(this.state);
  }

  /** Returns whether the state changed. */
  private take(frame: Frame, stamp: Stamp): boolean {
    const { msgid } = frame;
    switch (msgid) {
      case common.MissionCurrent.MSG_ID:
        return this.set('missionSeq', decode(frame, common.MissionCurrent)!.seq, msgid, stamp);
      case common.Attitude.MSG_ID:
        this.leans.takeAttitude(frame, stamp.atMs);
        return false;
      case ardupilotmega.Wind.MSG_ID:
        return this.set('wind', readings.windOf(decode(frame, ardupilotmega.Wind)!), msgid, stamp);
      case common.GpsRawInt.MSG_ID:
        return this.takeGps(0, readings.gpsOf(decode(frame, common.GpsRawInt)!), msgid, stamp);
      case common.Gps2Raw.MSG_ID:
        return this.takeGps(1, readings.gpsOf(decode(frame, common.Gps2Raw)!), msgid, stamp);
      case ardupilotmega.EkfStatusReport.MSG_ID:
        if (!this.set('ekf', readings.ekfOf(decode(frame, ardupilotmega.EkfStatusReport)!), msgid, stamp)) return false;
        this.draft.noPosition = readings.whyNoPosition(this.draft);
        return true;
      case common.ExtendedSysState.MSG_ID:
        return this.set('landed', readings.landedOf(decode(frame, common.ExtendedSysState)!), msgid, stamp);
      case common.HomePosition.MSG_ID: {
        const { latitude, longitude } = decode(frame, common.HomePosition)!;
        const home = { lat: latitude / 1e7, lon: longitude / 1e7 };
        return readings.isRealPlace(home) && this.set('home', home, msgid, stamp);
      }
      case common.SysStatus.MSG_ID: {
        const status = decode(frame, common.SysStatus)!;
        if (!this.set('prearmOk', readings.prearmOkOf(status), msgid, stamp)) return false;
        this.draft.failing = readings.failingOf(status);
        this.fenceSwitchedOn = readings.isFenceOn(status);
        return this.takeBattery(readings.flightBatteryOf(status, this.batteries[0]?.value), stamp.atMs);
      }
      case common.BatteryStatus.MSG_ID:
        return (
          this.order.accept(msgid, stamp) &&
          this.takeBattery(readings.batteryOf(decode(frame, common.BatteryStatus)!), stamp.atMs)
        );
      case standard.AutopilotVersion.MSG_ID:
        if (this.draft.unsupported) return false;
        this.version = decode(frame, standard.AutopilotVersion)!.flightSwVersion;
        this.draft.firmware = firmwareName(this.version);
        return true;
      case common.StatusText.MSG_ID:
        this.texts.add(decode(frame, common.StatusText)!, stamp.route, stamp.atMs);
        return false;
      default:
        return false;
    }
  }

  private set<Key extends ReadingKey>(
    key: Key,
    value: NonNullable<VehicleState[Key]>['value'] | undefined,
    msgid: number,
    stamp: Stamp,
  ): boolean {
    if (value === undefined || !this.order.accept(msgid, stamp)) return false;
    this.draft[key] = { value, atMs: stamp.atMs } as VehicleState[Key];
    return true;
  }

  private takeHeartbeat(fields: Fields<minimal.Heartbeat>, stamp: Stamp): boolean {
    const unsupported = whyUnsupported(fields);
    if (unsupported) {
      this.draft.unsupported = unsupported;
      this.unsupportedAtMs = stamp.atMs;
    } else if (this.draft.unsupported && stamp.atMs - this.unsupportedAtMs > UNSUPPORTED_HELD_MS) {
      delete this.draft.unsupported;
    }
    const heartbeat = readings.heartbeatOf(fields, !unsupported);
    if (!this.set('heartbeat', heartbeat, minimal.Heartbeat.MSG_ID, stamp)) return false;
    this.identity.follow(stamp, heartbeat.armed);
    return true;
  }

  /** Returns whether the verdict changed. */
  private judgeConflict(nowMs: number): boolean {
    const was = this.draft.idConflict;
    this.draft.idConflict = this.identity.inConflict(nowMs);
    return this.draft.idConflict !== was;
  }

  private takePosition(position: Position, { atMs }: Stamp): boolean {
    const verdict = this.identity.observe(position, atMs);
    if (verdict === 'rebooted') this.forgetLastBoot();
    if (verdict !== 'newest') return verdict === 'rebooted';
    position.lateMs = this.lateness.of(position.bootMs, atMs);
    if (!readings.hasPosition(this.draft) || !readings.isRealPlace(position)) return false;
    if (!this.strays.admits(position, this.draft.position?.value)) return false;
    const lean = this.leans.between(this.draft.position?.value, position);
    if (lean) this.draft.lean = { value: lean, atMs };
    this.draft.position = { value: position, atMs };
    return true;
  }

  /** As ArduPilot does, it prefers the receiver with the better fix, and then the first. */
  private takeGps(index: number, value: Gps, msgid: number, stamp: Stamp): boolean {
    if (!this.order.accept(msgid, stamp)) return false;
    this.receivers[index] = { value, atMs: stamp.atMs };
    const oldestMs = stamp.atMs - staleAfterMs(this.draft, 'gps');
    const [first, second] = this.receivers.map((each) => (each && each.atMs >= oldestMs ? each : undefined));
    this.draft.gps = first && first.value.fixType >= (second?.value.fixType ?? 0) ? first : second;
    this.draft.noPosition = readings.whyNoPosition(this.draft);
    return true;
  }

  /** The list is as fresh as the flight battery, whatever the other monitors say. */
  private takeBattery(battery: Battery, atMs: number): boolean {
    this.batteries[battery.id] = { value: battery, atMs };
    const flight = this.batteries[0];
    if (!flight) return false;
    if (flight.value.voltageV) this.packV = Math.max(this.packV ?? 0, flight.value.voltageV);
    const oldestMs = flight.atMs - staleAfterMs(this.draft, 'batteries');
    const value = this.batteries.flatMap((each) => (each && each.atMs >= oldestMs ? [each.value] : []));
    this.draft.batteries = { value, atMs: flight.atMs };
    return true;
  }

  private forgetLastBoot(): void {
    for (const key of FORGOTTEN_ON_REBOOT) delete this.draft[key];
    this.batteries.length = 0;
    this.receivers.length = 0;
    this.packV = undefined;
    this.version = undefined;
    this.lateness = new Lateness();
    this.draft.failing = { radio: false, battery: false };
    this.draft.bootCount++;
    this.reboot$.next();
  }
}
