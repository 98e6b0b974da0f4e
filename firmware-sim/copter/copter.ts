import type { SchedulerLike } from 'rxjs';
import { build, common, encode, targetSystemOf, type Sender } from '../../src/mavlink/codec.js';
import { Framer } from '../../src/mavlink/framer.js';
import { Signer } from '../../src/mavlink/signing.js';
import type { Message } from '../../src/mavlink/types.js';
import type { Airwaves, Antenna } from '../airwaves.js';
import { CRASH_MPS, type Ground } from '../ground.js';
import { ModeLog } from '../mode-log.js';
import type { Random } from '../random.js';
import type { Aircraft, EmbeddedCopter, EmbeddedCopterOptions, MissionItem, ModeName, TruePosition } from '../types.js';
import { copy, length, type Vec3 } from '../vector.js';
import { Autopilot, BOOT_MS } from './autopilot.js';
import { Battery } from './battery.js';
import { Body, type Air } from './body.js';
import { Commands } from './commands.js';
import { hasThrust, SEVERITY, type Craft } from './craft.js';
import { isFencedOff } from './fence.js';
import { MissionTransfer } from './mission-transfer.js';
import { Parameters } from './parameters.js';
import { Sensors } from './sensors.js';
import { Telemetry } from './telemetry.js';

export const STEP_MS = 100;
const TEXT_LENGTH = 50;

export interface World {
  readonly scheduler: SchedulerLike;
  readonly ground: Ground;
  readonly airwaves: Airwaves;
  readonly aircraft: Set<Aircraft>;
  air: Air;
}

/** What a reboot makes anew. */
interface Firmware {
  pilot: Autopilot;
  telemetry: Telemetry;
  commands: Commands;
  transfer: MissionTransfer;
  sender: Sender;
  texts: { text: string; severity: number; dueMs: number }[];
}

/** One embedded copter: its parts wired together, with the truth and the faults that tests reach for. */
export class Copter implements EmbeddedCopter {
  readonly sysid: number;
  readonly pad: TruePosition;
  readonly capacityMah: number;
  readonly armings: EmbeddedCopter['armings'][number][] = [];
  readonly landings: EmbeddedCopter['landings'][number][] = [];
  readonly commands: EmbeddedCopter['commands'][number][] = [];
  readonly strikes: TruePosition[] = [];
  leastHeightM = Infinity;
  alive = true;
  launchCount = 0;
  fenceBreaches = 0;
  private isFencedOff = false;
  private readonly craft: Craft;
  private readonly antenna: Antenna;
  private readonly framer = new Framer();
  private firmware: Firmware;
  private delayMs = 0;
  private readonly heldBack: { bytes: Uint8Array; sinceMs: number }[] = [];

  constructor(
    options: EmbeddedCopterOptions,
    private readonly world: World,
    random: Random,
    skipBoot: boolean,
  ) {
    const { ground, scheduler, airwaves } = world;
    const { speedFactor = 1, drainFactor = 1, padElevationM = 0 } = options;
    const sensors = new Sensors(options, random);
    const parameters = new Parameters(options.parameterNames ?? 'classic', options.params ?? {});
    this.sysid = options.sysid;
    this.pad = ground.padOf(options);
    this.capacityMah = parameters.values.BATT_CAPACITY || 10_000;
    this.antenna = airwaves.addAntenna(this.sysid, (bytes) => this.receive(bytes));
    const surface = {
      surfaceZ: (at: Vec3) => ground.surfaceZ(at) + padElevationM,
      onTouchdown: (velocity: Vec3) => this.touchDown(velocity),
    };
    this.craft = {
      options,
      ground,
      parameters,
      random,
      sensors,
      groundAmslM: (options.groundAmslM ?? ground.datumAmslM) + sensors.gpsHeightErrorM,
      body: new Body(this.pad, random, sensors, { speedFactor, drainFactor }, surface),
      battery: new Battery(this.capacityMah, options.packFraction ?? 1),
      items: [],
      rallyPoints: [],
      fence: [],
      faults: {
        noFix: false,
        noFirstFix: false,
        noRcLink: false,
        motorsStopped: false,
        strayM: undefined,
        armingRefusal: undefined,
      },
      aircraft: world.aircraft,
      modeLog: new ModeLog(() => scheduler.now()),
      send: (message) => this.send(message),
      say: (text, severity, delayMs) => this.say(text, severity, delayMs),
      noteArming: () => {
        sensors.startDrift();
        this.armings.push({ atMs: scheduler.now(), mission: this.mission });
      },
      noteCommand: (command, params, result) => this.commands.push({ atMs: scheduler.now(), command, params, result }),
    };
    this.firmware = this.boot(skipBoot ? BOOT_MS.position : 0);
  }

  get position(): TruePosition {
    return this.world.ground.locate(this.craft.body.position, this.pad.z);
  }

  get heightM(): number {
    return this.craft.body.heightM;
  }

  get velocity(): Vec3 {
    return copy(this.craft.body.velocity);
  }

  get airborne(): boolean {
    return this.craft.body.airborne;
  }

  get flyingAt(): Vec3 | undefined {
    return this.alive && this.airborne && !this.craft.faults.motorsStopped ? this.craft.body.position : undefined;
  }

  get armed(): boolean {
    return this.alive && this.firmware.pilot.armed;
  }

  get mode(): ModeName {
    return this.firmware.pilot.mode;
  }

  get modeChanges(): EmbeddedCopter['modeChanges'] {
    return this.craft.modeLog.changes;
  }

  get cancelledFailsafes(): number {
    return this.craft.modeLog.cancelledFailsafes;
  }

  get crashed(): boolean {
    return this.landings.some(({ speedMps }) => speedMps > CRASH_MPS);
  }

  get chargeMah(): number {
    return this.craft.battery.chargeMah;
  }

  get armCount(): number {
    return this.armings.length;
  }

  get mission(): MissionItem[] {
    return this.firmware.transfer.storedItems();
  }

  get missionSeq(): number {
    return this.firmware.pilot.auto.mission.seq;
  }

  step(): void {
    const { body, battery } = this.craft;
    const { pilot, transfer, telemetry } = this.firmware;
    const wasAirborne = body.airborne;
    const target = this.alive ? pilot.step(STEP_MS) : undefined;
    body.step(STEP_MS / 1000, hasThrust(this.craft) ? target : undefined, this.world.air);
    battery.draw(body.currentA, STEP_MS / 1000);
    if (body.airborne && !wasAirborne) this.launchCount++;
    if (body.heightM < this.leastHeightM && pilot.landedState === 'inAir') this.leastHeightM = body.heightM;
    const wasFencedOff = this.isFencedOff;
    this.isFencedOff = body.airborne && isFencedOff(this.craft, body.position);
    if (this.isFencedOff && !wasFencedOff) this.fenceBreaches++;
    this.releaseHeldBack();
    if (!this.alive) return;
    transfer.step();
    telemetry.step(transfer.uploading);
    if (this.firmware.texts.length > 0) this.sendTexts();
  }

  kill(): void {
    this.alive = false;
  }

  stopMotors(): void {
    this.craft.faults.motorsStopped = true;
  }

  setSilent(silent: boolean): void {
    this.antenna.deaf = this.antenna.mute = silent;
  }

  setDeaf(deaf: boolean): void {
    this.antenna.deaf = deaf;
  }

  setMute(mute: boolean): void {
    this.antenna.mute = mute;
  }

  setDelay(delayMs: number): void {
    this.delayMs = delayMs;
  }

  setRcLink(working: boolean): void {
    this.craft.faults.noRcLink = !working;
  }

  pilotSwitch(mode: ModeName): void {
    const { pilot } = this.firmware;
    pilot.throttleDown = !this.airborne;
    pilot.setMode(mode, 'pilot');
  }

  pilotFly(velocity: Vec3): void {
    const { pilot } = this.firmware;
    if (pilot.mode !== 'POSHOLD') this.pilotSwitch('LOITER');
    if (pilot.isPiloted) pilot.navigator.halt({ sticks: copy(velocity) });
  }

  pilotTakeOff(heightM: number): void {
    const { pilot } = this.firmware;
    if (!pilot.landed) return;
    this.pilotSwitch('LOITER');
    if (pilot.arm() && pilot.liftOff(heightM)) pilot.throttleDown = false;
  }

  collapseVoltage(): void {
    this.craft.battery.collapse();
  }

  setCharge(fraction: number): void {
    this.craft.battery.setCharge(fraction);
    this.firmware.pilot.failsafes.resetBattery();
  }

  push({ x = 0, y = 0, z = 0 }: Partial<Vec3>): void {
    this.craft.body.pushM = { x, y, z };
  }

  strayOnce({ x = 0, y = 0, z = 0 }: Partial<Vec3>): void {
    this.craft.faults.strayM = { x, y, z };
  }

  swapBattery(packFraction = 1): void {
    if (this.airborne) throw new Error(`Copter ${this.sysid} is in the air: its battery cannot be swapped`);
    this.craft.battery.replace(this.capacityMah, packFraction);
    this.reboot();
  }

  reboot(): void {
    this.craft.battery.consumedMah = 0;
    this.craft.modeLog.noteDisarming();
    this.alive = true;
    this.firmware = this.boot(0);
  }

  refuseArming(reason: string | undefined, textDelayMs = 0): void {
    this.craft.faults.armingRefusal = reason === undefined ? undefined : { reason, textDelayMs };
  }

  disarm(): void {
    this.firmware.pilot.disarm();
  }

  setGpsFix(hasFix: boolean): void {
    this.craft.faults.noFix = !hasFix;
  }

  setFirstGpsFix(hasFix: boolean): void {
    this.craft.faults.noFirstFix = !hasFix;
  }

  setParam(name: string, value: number): void {
    this.craft.parameters.set(name, value);
  }

  say(text: string, severity: number = SEVERITY.info, delayMs = 0): void {
    this.firmware.texts.push({ text, severity, dueMs: this.firmware.pilot.bootMs + delayMs });
  }

  changePort(): void {
    this.world.airwaves.readdress(this.antenna);
  }

  private touchDown(velocity: Vec3): void {
    const { pilot } = this.firmware;
    const { chargeMah, position } = this;
    const struck = pilot.landedState === 'inAir';
    const flownIn = struck && !pilot.isPiloted && hasThrust(this.craft);
    const speedMps = flownIn ? length(velocity) : -velocity.z;
    this.landings.push({ atMs: this.world.scheduler.now(), chargeMah, speedMps, position });
    if (struck) this.strikes.push(position);
    if (flownIn && speedMps > CRASH_MPS) this.stopMotors();
  }

  private boot(bootMs: number): Firmware {
    const { craft, sysid } = this;
    const { signingKey, clockAheadMs = 0 } = craft.options;
    const signer = signingKey && new Signer(signingKey, () => this.world.scheduler.now() + clockAheadMs);
    const pilot = new Autopilot(craft, bootMs);
    const telemetry = new Telemetry(craft, pilot);
    return {
      pilot,
      telemetry,
      commands: new Commands(craft, pilot, telemetry),
      transfer: new MissionTransfer(craft, pilot, telemetry),
      sender: { sysid, compid: 1, seq: 0, signer },
      texts: [],
    };
  }

  private receive(bytes: Uint8Array): void {
    if (!this.alive) return;
    const { commands, transfer, telemetry, sender } = this.firmware;
    for (const frame of this.framer.push(bytes)) {
      if (!frame.known || (targetSystemOf(frame) || this.sysid) !== this.sysid) continue;
      const verdict = sender.signer?.verify(frame) ?? 'valid';
      if (verdict !== 'valid' && !this.craft.options.acceptsUnsigned) continue;
      telemetry.hasListener = true;
      commands.receive(frame);
      transfer.receive(frame);
      telemetry.sendChanges();
    }
  }

  private send(message: Message): void {
    const { sender } = this.firmware;
    const bytes = encode(message, sender);
    sender.seq = (sender.seq + 1) % 256;
    if (this.delayMs > 0 || this.heldBack.length > 0)
      this.heldBack.push({ bytes, sinceMs: this.world.scheduler.now() });
    else this.world.airwaves.broadcast(this.antenna, bytes);
  }

  private releaseHeldBack(): void {
    const { heldBack, world } = this;
    for (let next = heldBack[0]; next && next.sinceMs + this.delayMs <= world.scheduler.now(); next = heldBack[0]) {
      heldBack.shift();
      world.airwaves.broadcast(this.antenna, next.bytes);
    }
  }

  private sendTexts(): void {
    const { texts, pilot, telemetry } = this.firmware;
    this.firmware.texts = texts.filter(({ dueMs }) => dueMs > pilot.bootMs);
    if (!telemetry.hasListener) return;
    for (const { text, severity, dueMs } of texts) {
      if (dueMs <= pilot.bootMs) this.send(build(common.StatusText, { severity, text: text.slice(0, TEXT_LENGTH) }));
    }
  }
}
