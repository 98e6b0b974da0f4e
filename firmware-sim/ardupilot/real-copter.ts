import type { SchedulerLike } from 'rxjs';
import { ardupilotmega, build, common, decode, encode, minimal, targetSystemOf } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { signingTimestamp } from '../../src/mavlink/signing.js';
import type { Frame, Message } from '../../src/mavlink/types.js';
import type { Antenna } from '../airwaves.js';
import { COMMAND } from '../command-numbers.js';
import { CRASH_MPS, type Ground } from '../ground.js';
import { ModeLog } from '../mode-log.js';
import { MODE_NUMBERS, modeNamed } from '../modes.js';
import type { CopterOptions, ModeCause, ModeName, SimCopter, TruePosition } from '../types.js';
import { zero, type Vec3 } from '../vector.js';
import { askedMode } from './asked-mode.js';
import type { Feed } from './feed.js';
import { instanceParams, type Instance } from './instance.js';
import { terrainAnswers } from './terrain-data.js';

/** Not a ground station's id, so that this feed never holds off a ground-station failsafe. */
const OBSERVER = { sysid: 253, compid: 25 };
const ARMED = 128;
const IN_AIR = 2;
const EKF = { absolutePosition: 16, constantPosition: 128 } as const;
/** Two heights, so that a bounce is not a second launch. */
const AIRBORNE_ABOVE_M = 0.1;
const LANDED_BELOW_M = 0.02;
/** Its physics says this as it meets its own ground. */
const CONTACT_TEXT = 'SIM Hit ground';
const STICKS = { throttleDown: 1000, centred: 1500 } as const;

const ALL_MOTORS = 0b1111;
const FLOAT_PARAMETER = 9;
/** While a failsafe is flagged, a change of mode is put down to it, unless someone asked for that mode this recently. */
const ASKED_WITHIN_MS = 1500;

/** Messages a second, by id. */
const FEED_HZ = new Map([
  [common.SimState.MSG_ID, 10],
  [minimal.Heartbeat.MSG_ID, 5],
  [common.SystemTime.MSG_ID, 10],
  [common.ExtendedSysState.MSG_ID, 5],
  [common.BatteryStatus.MSG_ID, 2],
  [ardupilotmega.EkfStatusReport.MSG_ID, 1],
]);

export interface Wiring {
  clock: SchedulerLike;
  ground: Ground;
  instance: Instance;
  feed: Feed;
  antenna: Antenna;
  sticksPort: number;
}

/** One ArduCopter process, seen over a feed of its own. Position comes from the physics, not from the EKF. */
export class RealCopter implements SimCopter {
  readonly sysid: number;
  readonly pad: TruePosition;
  readonly capacityMah: number;
  position: TruePosition;
  velocity = zero();
  airborne = false;
  armed = false;
  mode = 'STABILIZE';
  alive = true;
  crashed = false;
  heightM = 0;
  leastHeightM = Infinity;
  readonly strikes: TruePosition[] = [];
  chargeMah: number;
  armCount = 0;
  launchCount = 0;
  /** It has a position estimate, and so can be armed in GUIDED. */
  navigating = false;
  /** On its own clock, which falls behind the scheduler's when the machine is busy. */
  bootMs = 0;
  private groundAmslM: number | undefined;
  /** Its own ground is the true one only at the posts. It last came to rest this far above the true one. */
  private restsAtM = 0;
  private hasJustTouched = false;
  private isEnRoute = false;
  private motorsStopped = false;
  private readonly modeLog = new ModeLog<string>(() => this.bootMs);
  private readonly asked = new Map<string, { cause: ModeCause; bootMs: number }>();
  private readonly uplinkFramer = new Framer();
  private signs = false;
  private askedAtMs = -Infinity;
  private seq = 0;

  constructor(
    private readonly options: CopterOptions,
    private readonly wiring: Wiring,
  ) {
    this.sysid = options.sysid;
    this.position = this.pad = wiring.ground.padOf(options);
    this.chargeMah = this.capacityMah = instanceParams(options).BATT_CAPACITY ?? 0;
    wiring.feed.onFrame = (frame) => this.read(frame);
  }

  /** Its truth is flowing, and its key is set. */
  get observed(): boolean {
    return this.groundAmslM !== undefined && (this.signs || !this.options.signingKey);
  }

  get flyingAt(): Vec3 | undefined {
    return this.airborne && !this.motorsStopped ? this.position : undefined;
  }

  get cancelledFailsafes(): number {
    return this.modeLog.cancelledFailsafes;
  }

  kill(): void {
    this.wiring.instance.kill();
    this.fall();
  }

  stopMotors(): void {
    this.motorsStopped = true;
    this.setParam('SIM_ENGINE_FAIL', ALL_MOTORS);
  }

  setSilent(silent: boolean): void {
    this.setDeaf(silent);
    this.setMute(silent);
  }

  setDeaf(deaf: boolean): void {
    this.wiring.antenna.deaf = deaf;
  }

  setMute(mute: boolean): void {
    this.wiring.antenna.mute = mute;
  }

  setRcLink(working: boolean): void {
    this.setParam('SIM_RC_FAIL', working ? 0 : 1);
  }

  setGpsFix(hasFix: boolean): void {
    this.setFirstGpsFix(hasFix);
    if (this.options.secondGps) this.setParam('SIM_GPS2_ENABLE', hasFix ? 1 : 0);
  }

  setFirstGpsFix(hasFix: boolean): void {
    this.setParam('SIM_GPS1_ENABLE', hasFix ? 1 : 0);
  }

  setParam(paramId: string, paramValue: number): void {
    this.send(build(common.ParamSet, { ...this.address, paramId, paramValue, paramType: FLOAT_PARAMETER }));
  }

  pilotSwitch(mode: ModeName): void {
    this.asked.set(mode, { cause: 'pilot', bootMs: this.bootMs });
    this.holdThrottle(this.airborne ? STICKS.centred : STICKS.throttleDown);
    this.command(COMMAND.setMode, 1, MODE_NUMBERS[mode]);
  }

  setCharge(fraction: number): void {
    this.command(COMMAND.resetBattery, 1, fraction * 100);
  }

  /** Takes what reaches it from a station. */
  overhear(bytes: Uint8Array): void {
    for (const frame of this.uplinkFramer.push(bytes)) {
      const mode = (targetSystemOf(frame) || this.sysid) === this.sysid && askedMode(frame);
      if (mode) this.asked.set(mode, { cause: 'command', bootMs: this.bootMs });
    }
  }

  /** With its process gone, it is taken to lie below where it last was. */
  fall(): void {
    this.crashed ||= this.airborne;
    this.alive = this.airborne = this.armed = false;
    this.velocity = zero();
    this.position = this.wiring.ground.locate({ ...this.position, z: this.surfaceZ(this.position) }, this.pad.z);
    this.heightM = 0;
  }

  private read(frame: Frame): void {
    // The firmware also forwards here what stations broadcast on the other line.
    if (!this.alive || frame.sysid !== this.sysid || frame.compid !== 1) return;
    this.signs = frame.signed;

    const state = decode(frame, common.SimState);
    if (state) this.move(state.latInt / 1e7, state.lonInt / 1e7, state.alt, { x: state.ve, y: state.vn, z: -state.vd });
    this.bootMs = decode(frame, common.SystemTime)?.timeBootMs ?? this.bootMs;
    const extended = decode(frame, common.ExtendedSysState);
    if (extended) this.isEnRoute = Number(extended.landedState) === IN_AIR;
    this.followTerrain(frame);
    const battery = decode(frame, common.BatteryStatus);
    if (battery?.id === 0) this.chargeMah = Math.max(0, this.capacityMah - battery.currentConsumed);
    const ekf = decode(frame, ardupilotmega.EkfStatusReport);
    if (ekf) this.navigating = (ekf.flags & (EKF.absolutePosition | EKF.constantPosition)) === EKF.absolutePosition;
    const heartbeat = decode(frame, minimal.Heartbeat);
    if (!heartbeat) return;
    const armed = (heartbeat.baseMode & ARMED) !== 0;
    if (armed && !this.armed) this.armCount++;
    this.armed = armed;
    this.noteMode(modeNamed(heartbeat.customMode) ?? `MODE_${heartbeat.customMode}`, heartbeat.systemStatus);
    if (!armed) this.modeLog.noteDisarming();
    this.setUp();
  }

  private followTerrain(frame: Frame): void {
    const { elevationAt } = this.wiring.ground;
    if (!elevationAt) return;
    const request = decode(frame, common.TerrainRequest);
    if (request) for (const answer of terrainAnswers(request, elevationAt)) this.send(answer);
    if (decode(frame, common.StatusText)?.text.startsWith(CONTACT_TEXT)) this.hasJustTouched = true;
  }

  private surfaceZ(at: Vec3): number {
    return this.wiring.ground.surfaceZ(at) + (this.options.padElevationM ?? 0);
  }

  private noteMode(mode: string, status: minimal.MavState): void {
    if (mode === this.mode) return;
    const asked = this.asked.get(mode);
    const withinMs = status === minimal.MavState.CRITICAL ? ASKED_WITHIN_MS : Infinity;
    const cause = asked && this.bootMs - asked.bootMs <= withinMs ? asked.cause : 'failsafe';
    this.asked.delete(mode);
    this.modeLog.note(this.mode, mode, cause);
    this.mode = mode;
  }

  private move(lat: number, lon: number, amslM: number, velocity: Vec3): void {
    const { ground } = this.wiring;
    this.groundAmslM ??= amslM;
    const place = ground.toLocal(lat, lon, this.pad.z + amslM - this.groundAmslM);
    const heightM = place.z - this.surfaceZ(place);
    if (this.hasJustTouched) this.restsAtM = heightM;
    this.hasJustTouched = false;
    const airborne = heightM - this.restsAtM > (this.airborne ? LANDED_BELOW_M : AIRBORNE_ABOVE_M);
    this.position = ground.locate(place, this.pad.z);
    this.heightM = airborne ? heightM : 0;
    if (this.isEnRoute && this.airborne) {
      this.leastHeightM = Math.min(this.leastHeightM, this.heightM);
      if (!airborne) this.strikes.push(this.position);
    }
    if (!airborne && this.airborne && -this.velocity.z > CRASH_MPS) this.crashed = true;
    this.velocity = velocity;
    if (airborne && !this.airborne) this.launchCount++;
    if (!airborne && this.airborne) this.holdThrottle(STICKS.throttleDown);
    this.airborne = airborne;
  }

  /** Asks until it is answered: the firmware ignores what comes early in its boot. */
  private setUp(): void {
    const nowMs = this.wiring.clock.now();
    if (this.observed || nowMs - this.askedAtMs < 1000) return;
    this.askedAtMs = nowMs;
    for (const [messageId, hz] of FEED_HZ) this.command(COMMAND.setMessageInterval, messageId, 1e6 / hz);
    if (this.wiring.ground.elevationAt) this.command(COMMAND.setMessageInterval, common.TerrainRequest.MSG_ID, 1e6);
    const { signingKey } = this.options;
    if (!signingKey || this.signs) return;
    const initialTimestamp = BigInt(signingTimestamp(nowMs));
    this.send(build(common.SetupSigning, { ...this.address, initialTimestamp, secretKey: [...signingKey] }));
  }

  private holdThrottle(pulseUs: number): void {
    const channels = new Uint16Array([STICKS.centred, STICKS.centred, pulseUs, STICKS.centred, 1800, 1000, 1000, 1800]);
    this.wiring.feed.send(new Uint8Array(channels.buffer), this.wiring.sticksPort);
  }

  private get address(): { targetSystem: number; targetComponent: number } {
    return { targetSystem: this.sysid, targetComponent: 1 };
  }

  private command(command: number, param1: number, param2: number): void {
    this.send(build(common.CommandLong, { ...this.address, command, param1, param2 }));
  }

  private send(message: Message): void {
    this.wiring.feed.send(encode(message, { ...OBSERVER, seq: this.seq++ % 256 }));
  }
}
