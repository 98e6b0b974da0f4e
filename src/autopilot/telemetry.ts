import { defer, startWith, Subject, type Observable } from 'rxjs';
import { ardupilotmega, common, decode, minimal, standard, type Fields } from '../mavlink/codec.js';
import type { Frame, Received } from '../mavlink/types.js';
import { firmwareName, isAutopilot, whyUnsupported } from './arducopter.js';
import { FrameOrder, type Route, type Stamp } from './frame-order.js';
import { staleAfterMs, type ReadingKey } from './fresh.js';
import { Identity } from './identity.js';
import * as readings from './readings.js';
import { StatusTexts } from './status-texts.js';
import type { Battery, Reading, StatusText, VehicleState } from './types.js';

/** A plane that shares a copter's id must not seem to be a copter between its heartbeats. */
const UNSUPPORTED_HELD_MS = 10_000;

const FORGOTTEN_ON_REBOOT = [
  'position',
  'home',
  'batteries',
  'gps',
  'ekf',
  'prearmOk',
  'landed',
  'missionSeq',
  'figures',
  'firmware',
] as const;

/** Folds one autopilot's frames into its state. It sends nothing. */
export class Telemetry {
  readonly identity = new Identity();
  readonly text$ = new Subject<StatusText>();
  readonly reboot$ = new Subject<void>();
  readonly change$ = new Subject<VehicleState>();
  readonly state$: Observable<VehicleState> = defer(() => this.change$.pipe(startWith(this.state)));
  /** The flight battery's highest voltage since boot. */
  packV: number | undefined;
  signed = false;

  private readonly draft: VehicleState;
  private snapshot: VehicleState | undefined;
  private readonly order = new FrameOrder();
  private readonly texts: StatusTexts;
  private readonly batteries: (Reading<Battery> | undefined)[] = [];
  private unsupportedAtMs = -Infinity;

  constructor(sysid: number, link: string, nowMs: number) {
    this.draft = {
      sysid,
      idConflict: false,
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

  get routes(): readonly Route[] {
    return this.order.routes;
  }

  update(changes: Partial<VehicleState>): void {
    Object.assign(this.draft, changes);
    this.publish();
  }

  receive(received: Received): void {
    const { frame } = received;
    const heartbeat = decode(frame, minimal.Heartbeat);
    if (heartbeat && !isAutopilot(heartbeat)) return;
    const stamp = this.order.stamp(received);
    this.draft.lastHeardMs = stamp.atMs;
    this.snapshot = undefined;
    this.signed = frame.signed;
    if (heartbeat ? this.takeHeartbeat(heartbeat, stamp) : this.take(frame, stamp)) this.publish();
  }

  /** Lets go of what only time can end. */
  tick(nowMs: number): void {
    this.texts.flush(nowMs);
    if (this.draft.idConflict && !this.identity.inConflict(nowMs)) this.update({ idConflict: false });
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
      case common.GlobalPositionInt.MSG_ID:
        return this.takePosition(decode(frame, common.GlobalPositionInt)!, stamp);
      case common.MissionCurrent.MSG_ID:
        return this.set('missionSeq', decode(frame, common.MissionCurrent)!.seq, msgid, stamp);
      case common.GpsRawInt.MSG_ID:
        return this.set('gps', readings.gpsOf(decode(frame, common.GpsRawInt)!), msgid, stamp);
      case ardupilotmega.EkfStatusReport.MSG_ID:
        return this.set('ekf', readings.ekfOf(decode(frame, ardupilotmega.EkfStatusReport)!), msgid, stamp);
      case common.ExtendedSysState.MSG_ID:
        return this.set('landed', readings.landedOf(decode(frame, common.ExtendedSysState)!), msgid, stamp);
      case common.HomePosition.MSG_ID: {
        const { latitude, longitude } = decode(frame, common.HomePosition)!;
        const home = { lat: latitude / 1e7, lon: longitude / 1e7 };
        return readings.isRealPlace(home) && this.set('home', home, msgid, stamp);
      }
      case common.SysStatus.MSG_ID: {
        const status = decode(frame, common.SysStatus)!;
        return (
          this.set('prearmOk', readings.prearmOkOf(status), msgid, stamp) &&
          this.takeBattery(readings.flightBatteryOf(status, this.batteries[0]?.value), stamp.atMs)
        );
      }
      case common.BatteryStatus.MSG_ID:
        return (
          this.order.accept(msgid, stamp) &&
          this.takeBattery(readings.batteryOf(decode(frame, common.BatteryStatus)!), stamp.atMs)
        );
      case standard.AutopilotVersion.MSG_ID:
        if (this.draft.unsupported) return false;
        this.draft.firmware = firmwareName(decode(frame, standard.AutopilotVersion)!.flightSwVersion);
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
    return this.set('heartbeat', readings.heartbeatOf(fields, !unsupported), minimal.Heartbeat.MSG_ID, stamp);
  }

  private takePosition(fields: Fields<common.GlobalPositionInt>, { route, atMs }: Stamp): boolean {
    route.positionMs = atMs;
    const position = readings.positionOf(fields);
    const verdict = this.identity.observe(position, atMs);
    const wasInConflict = this.draft.idConflict;
    this.draft.idConflict = this.identity.inConflict(atMs);
    if (verdict === 'rebooted') {
      this.forgetLastBoot();
      return true;
    }
    if (verdict === 'late' || !readings.hasFix(this.draft) || !readings.isRealPlace(position)) {
      return this.draft.idConflict !== wasInConflict;
    }
    this.draft.position = { value: position, atMs };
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
    this.packV = undefined;
    this.draft.bootCount++;
    this.reboot$.next();
  }
}
