import type { ModeCause, ModeName } from '../types.js';
import { copy, type Vec3 } from '../vector.js';
import { AutoMode, type ReturnMark } from './auto-mode.js';
import type { Target } from './body.js';
import { hasThrust, SEVERITY, type Craft } from './craft.js';
import { Estimator } from './estimator.js';
import { Failsafes } from './failsafes.js';
import { Navigator } from './navigator.js';
import { Retrace, Trail } from './retrace.js';
import { ReturnHome } from './return-home.js';

/** When each thing becomes true after power-on. */
export const BOOT_MS = { initialised: 3000, gpsFix: 15_000, home: 20_000, prearm: 24_000, position: 41_000 } as const;

/** What the receiver reports with a fix, in hundredths. */
export const HDOP = 121;

const ARMING_DELAY_MS = 2000;
const SPOOL_UP_MS = 1600;
const LANDING_DETECTED_MS = 1200;
/** With no thrust it asks for full throttle, and takes this long to wind that down once it wants to descend. */
const WRECK_DETECTED_MS = 9000;
/** While it asks for more lean than this, it never finds that it has landed. */
const LANDED_LEAN_RAD = (15 * Math.PI) / 180;
/** It notes where it has been for SmartRTL about three times a second. */
const TRAIL_MS = 300;
const SPOOL_DOWN_MS = 500;
const STICK_DOWN_MPS = { x: 0, y: 0, z: -2.5 };
const AUTO_OPTION = { allowArming: 1, takeOffUnasked: 2 } as const;

const PILOTED: readonly ModeName[] = ['STABILIZE', 'ALT_HOLD', 'LOITER', 'POSHOLD'];
const NEEDS_NO_POSITION: readonly ModeName[] = ['STABILIZE', 'ALT_HOLD', 'LAND'];
/** Each mode's bit in FLTMODE_GCSBLOCK. RTL and LAND cannot be blocked. */
const BLOCK_BITS: Partial<Record<ModeName, number>> = {
  STABILIZE: 0,
  ALT_HOLD: 2,
  AUTO: 3,
  GUIDED: 4,
  LOITER: 5,
  POSHOLD: 11,
  BRAKE: 12,
  SMART_RTL: 16,
  AUTO_RTL: 22,
};

export const fliesMission = (mode: ModeName): boolean => mode === 'AUTO' || mode === 'AUTO_RTL';

/** Modes, arming and the ground. One lasts from a power-on to the next. */
export class Autopilot {
  mode: ModeName = 'STABILIZE';
  armed = false;
  /** Its own belief, which lags a touchdown. */
  landed = true;
  /** Replaced, never changed, so that a new home can be told by identity. */
  home: Vec3;
  /** As with a transmitter that nobody holds, until a pilot takes over. */
  throttleDown = true;
  readonly navigator: Navigator;
  readonly auto: AutoMode;
  readonly failsafes: Failsafes;
  readonly estimator: Estimator;
  private homeLocked = false;
  private mayTakeOff = false;
  private returning: ReturnHome | Retrace | undefined;
  private trail = new Trail();
  private armedAtMs = 0;
  private idleSinceMs = 0;
  private spooledMs = 0;
  private groundedMs = 0;

  constructor(
    private readonly craft: Craft,
    public bootMs: number,
  ) {
    this.home = copy(craft.body.estimate);
    this.navigator = new Navigator(craft.body, craft.parameters, craft.options.speedFactor ?? 1);
    this.auto = new AutoMode(craft, this);
    this.estimator = new Estimator(craft);
    this.failsafes = new Failsafes(craft, this);
  }

  get hasHome(): boolean {
    return this.bootMs >= BOOT_MS.home;
  }

  get hasPosition(): boolean {
    return this.bootMs >= BOOT_MS.position && !this.estimator.lostAt;
  }

  get needsPosition(): boolean {
    return !NEEDS_NO_POSITION.includes(this.mode);
  }

  get isPiloted(): boolean {
    return PILOTED.includes(this.mode);
  }

  get landedState(): 'onGround' | 'inAir' | 'takeoff' | 'landing' {
    const { landed, navigator } = this;
    if (landed) return 'onGround';
    if (navigator.kind === 'land') return 'landing';
    return navigator.kind === 'takeoff' && !navigator.arrived ? 'takeoff' : 'inAir';
  }

  /** Why the pre-arm checks fail, if they do. They ask for a position only in a mode that needs one. */
  prearmProblem(): string | undefined {
    if (this.bootMs < BOOT_MS.prearm) return 'System not initialised';
    if (this.needsPosition && !(this.hasPosition && this.estimator.hasFix)) return 'Need Position Estimate';
    if (this.needsPosition && HDOP > this.craft.parameters.values.GPS_HDOP_GOOD) return 'High GPS HDOP';
    return this.failsafes.prearmProblem();
  }

  /** Arming no longer moves a home that a station has set. */
  lockHome(home: Vec3): void {
    this.home = home;
    this.homeLocked = true;
  }

  arm(): boolean {
    if (this.armed) return true;
    const { craft, mode } = this;
    const armable =
      this.isPiloted ||
      mode === 'GUIDED' ||
      (mode === 'AUTO' && craft.parameters.values.AUTO_OPTIONS & AUTO_OPTION.allowArming);
    const refusal = craft.faults.armingRefusal;
    const problem = refusal?.reason ?? this.prearmProblem() ?? (armable ? undefined : `${mode} mode not armable`);
    if (problem !== undefined) {
      craft.say(`Arm: ${problem}`, SEVERITY.critical, refusal?.textDelayMs);
      return false;
    }
    this.armed = true;
    this.armedAtMs = this.idleSinceMs = this.bootMs;
    if (!this.homeLocked) this.home = copy(craft.body.estimate);
    this.trail = new Trail();
    craft.say('Arming motors');
    craft.noteArming();
    return true;
  }

  disarm(): void {
    if (!this.armed) return;
    this.armed = this.mayTakeOff = false;
    this.landed = true;
    this.navigator.halt();
    this.auto.mission.reset();
    this.craft.modeLog.noteDisarming();
    this.craft.say('Disarming motors');
  }

  setMode(mode: ModeName, cause: ModeCause = 'command'): boolean {
    if (mode === this.mode) return this.noteMode(mode, cause);
    const blockBit = cause === 'command' ? BLOCK_BITS[mode] : undefined;
    if (blockBit !== undefined && (this.craft.parameters.values.FLTMODE_GCSBLOCK >> blockBit) & 1) {
      this.craft.say(`Mode change to ${mode} failed: GCS entry disabled (FLTMODE_GCSBLOCK)`, SEVERITY.warning);
      return false;
    }
    return mode === 'AUTO_RTL' ? this.returnByMission(['path', 'start'], cause) : this.enter(mode, cause);
  }

  /** From another mode it resumes the mission, and so may forget that it is returning and call itself AUTO. */
  returnByMission(marks: readonly ReturnMark[], cause: ModeCause): boolean {
    if (!this.auto.joinWayHome(marks)) {
      this.craft.say('Mode change to AUTO RTL failed: No return path or landing sequence found', SEVERITY.warning);
      return false;
    }
    return fliesMission(this.mode) ? this.noteMode('AUTO_RTL', cause) : this.enter('AUTO_RTL', cause);
  }

  private noteMode(mode: ModeName, cause: ModeCause): true {
    this.craft.modeLog.note(this.mode, mode, cause);
    this.mode = mode;
    return true;
  }

  private enter(mode: ModeName, cause: ModeCause): boolean {
    const problem = this.modeProblem(mode);
    if (problem) {
      this.craft.say(`Mode change to ${mode} failed: ${problem}`, SEVERITY.warning);
      return false;
    }
    const { navigator } = this;
    this.auto.mission.stop();
    this.returning = navigator.cruiseOverrideMps = undefined;
    if (mode === 'LAND') navigator.land();
    else if (PILOTED.includes(mode) && this.throttleDown) navigator.halt({ sticks: STICK_DOWN_MPS });
    else navigator.halt({ brake: mode === 'BRAKE' });
    if (mode === 'RTL') this.returning = new ReturnHome(this.craft, this);
    if (mode === 'SMART_RTL') this.returning = new Retrace(navigator, this.trail);
    if (mode === 'AUTO') this.auto.startOrResume();
    if (mode === 'AUTO_RTL') this.auto.mission.resume();
    return this.noteMode(mode === 'AUTO_RTL' && !this.auto.mission.homeward ? 'AUTO' : mode, cause);
  }

  /** Accepted in any mode that AUTO can follow, RTL and LAND included. */
  startMission(): boolean {
    if (!this.setMode('AUTO')) return false;
    this.mayTakeOff = this.armed;
    if (this.auto.mission.state !== 'running') this.auto.startOrResume();
    return true;
  }

  /** A take-off never descends. */
  takeOff(z: number): void {
    this.navigator.takeOff(Math.max(z, this.craft.body.estimate.z + (this.landed ? 1 : 0)));
  }

  takeOffGuided(altitudeM: number): boolean {
    return this.mode === 'GUIDED' && this.liftOff(altitudeM);
  }

  liftOff(altitudeM: number): boolean {
    if (!this.armed || !this.landed || !(altitudeM > 0)) return false;
    this.mayTakeOff = true;
    this.takeOff(this.home.z + altitudeM);
    return true;
  }

  /** Returns what the motors are to follow, if they are driving. */
  step(dtMs: number): Target | undefined {
    this.bootMs += dtMs;
    const { mission } = this.auto;
    this.estimator.step(dtMs);
    this.failsafes.step(dtMs);
    mission.step();
    if (this.mode === 'AUTO_RTL' && !mission.homeward && mission.state !== 'complete') this.noteMode('AUTO', 'command');
    if (!this.armed) return undefined;
    if (this.bootMs % TRAIL_MS === 0) this.trail.note(this.craft.body.estimate);
    this.returning?.step();
    if (this.landed) this.waitOnGround(dtMs);
    else this.detectLanding(dtMs);
    if (this.landed) return undefined;
    this.navigator.target.level = !this.hasPosition;
    this.navigator.target.turns =
      this.mode !== 'RTL' && (this.navigator.kind === 'track' || this.navigator.kind === 'steer');
    this.navigator.step(dtMs / 1000, this.home.z);
    return this.mode === 'STABILIZE' && this.throttleDown ? undefined : this.navigator.target;
  }

  private modeProblem(mode: ModeName): string | undefined {
    if (!this.armed) return undefined;
    if (!this.hasPosition && !NEEDS_NO_POSITION.includes(mode)) return 'requires position';
    if (!fliesMission(mode)) return undefined;
    if (!this.auto.mission.present) return 'init failed';
    if (!this.landed || this.auto.startsWithTakeoff()) return undefined;
    this.craft.say('Auto: Missing Takeoff Cmd', SEVERITY.critical);
    return 'init failed';
  }

  private waitOnGround(dtMs: number): void {
    const { navigator, bootMs } = this;
    const { DISARM_DELAY, AUTO_OPTIONS } = this.craft.parameters.values;
    const cleared = this.mayTakeOff || (this.mode === 'AUTO' && AUTO_OPTIONS & AUTO_OPTION.takeOffUnasked);
    if (navigator.kind === 'takeoff' && cleared && bootMs - this.armedAtMs > ARMING_DELAY_MS) {
      this.idleSinceMs = bootMs;
      this.spooledMs += dtMs;
      this.landed = this.spooledMs < SPOOL_UP_MS;
      return;
    }
    this.spooledMs = 0;
    const idleMs = bootMs - this.idleSinceMs;
    if (navigator.kind === 'land' ? idleMs >= SPOOL_DOWN_MS : DISARM_DELAY > 0 && idleMs >= DISARM_DELAY * 1000) {
      this.disarm();
    }
  }

  private detectLanding(dtMs: number): void {
    const { navigator, craft } = this;
    const powered = hasThrust(craft);
    const descends = navigator.kind === 'land' || (this.isPiloted && this.throttleDown);
    const lifting = powered ? navigator.kind === 'takeoff' : !descends;
    const holdsPlace = this.hasPosition && this.mode !== 'STABILIZE' && this.mode !== 'ALT_HOLD';
    const leaning = powered && holdsPlace && craft.body.restingLeanRad > LANDED_LEAN_RAD;
    this.groundedMs = craft.body.airborne || lifting || leaning ? 0 : this.groundedMs + dtMs;
    if (this.groundedMs < (powered ? LANDING_DETECTED_MS : WRECK_DETECTED_MS)) return;
    this.landed = true;
    this.groundedMs = this.spooledMs = 0;
    this.idleSinceMs = this.bootMs;
  }
}
