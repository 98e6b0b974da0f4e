import {
  addScaled,
  assign,
  atHeight,
  clamp,
  copy,
  distance,
  dot,
  length,
  minus,
  norm,
  zero,
  type Vec3,
} from '../vector.js';
import { closingSpeedMps, stoppingDistanceM, type Body, type Target } from './body.js';
import { Leg, type Limits } from './leg.js';
import type { Parameters } from './parameters.js';
import { accelerateLevel, steerTowards } from './steering.js';

const TAKEOFF_MPS2 = 1.15;
const TAKEOFF_EASING_MPS2 = 0.55;
const TAKEOFF_DONE_MPS = 0.4;
const LANDING_MPS2 = 1;
const PAUSE_JERK_MPS3 = 3;
/** Braking fades with the speed: this much deceleration for each metre a second. */
const BRAKE_PER_S = 0.65;
const HALT_PER_S = 2;
/** A real copter must lean or speed its motors up before it moves. */
const STEERING_LAG_S = 0.2;
const STILL_MPS = 0.5;
/** A real copter is never quite at the point where it is told to be, and flies even that little way as a leg. */
const SHORTEST_LEG_S = 0.7;

interface Track {
  kind: 'track';
  from: Vec3;
  leg: Leg;
  next: Leg | undefined;
}

const CENTRED = zero();

type Motion =
  | { kind: 'halt'; brake: boolean; sticks: Vec3 }
  | { kind: 'steer'; point: Vec3; limits: Limits; waitS: number }
  | { kind: 'land'; waitS: number }
  | { kind: 'takeoff'; heightM: number }
  | Track;

/** Moves the target that the body follows. */
export class Navigator {
  readonly target: Target = { position: zero(), velocity: zero(), acceleration: zero(), level: false, turns: false };
  /** The take-off or the leg is over. Stays true whatever then moves the copter. */
  arrived = false;
  paused = false;
  /** From DO_CHANGE_SPEED. */
  cruiseOverrideMps: number | undefined;
  private motion: Motion = { kind: 'halt', brake: false, sticks: CENTRED };
  /** Both slow the leg's clock: one while the body cannot keep up, the other for a pause. */
  private keepUp = 1;
  private pace = 1;
  private pacePerS = 0;

  constructor(
    private readonly body: Body,
    private readonly parameters: Parameters,
    private readonly speedFactor: number,
  ) {}

  get kind(): Motion['kind'] {
    return this.motion.kind;
  }

  /** Where it is settled or, failing that, where it is. */
  get anchor(): Vec3 {
    return copy(this.arrived && this.motion.kind === 'track' ? this.motion.leg.to : this.body.estimate);
  }

  stoppingPoint(): Vec3 {
    const { estimate, velocity } = this.body;
    const { accelerationMps2, verticalAccelerationMps2 } = this.limits();
    const speedMps = norm(velocity.x, velocity.y);
    const aheadS = speedMps > 0 ? stoppingDistanceM(speedMps, accelerationMps2) / speedMps : 0;
    const riseM = Math.sign(velocity.z) * stoppingDistanceM(Math.abs(velocity.z), verticalAccelerationMps2);
    return {
      x: estimate.x + velocity.x * aheadS,
      y: estimate.y + velocity.y * aheadS,
      z: estimate.z + clamp(riseM, -2, 3),
    };
  }

  /** Comes to rest, or to the velocity that a pilot's sticks ask for. */
  halt({ brake = false, sticks = CENTRED } = {}): void {
    this.startFromBody({ kind: 'halt', brake, sticks });
  }

  /** Makes for a point as GUIDED does, with no stop first. */
  steerTo(point: Vec3): void {
    const fromRestS = length(this.body.velocity) < STILL_MPS ? STEERING_LAG_S : 0;
    const waitS = this.motion.kind === 'steer' ? this.motion.waitS : fromRestS;
    const motion: Motion = { kind: 'steer', point, limits: this.limits(), waitS };
    if (this.kind === 'steer' || this.kind === 'halt') this.motion = motion;
    else this.startFromBody(motion);
  }

  land(waitS = 0): void {
    if (this.motion.kind === 'track' && this.arrived) this.motion = { kind: 'land', waitS };
    else this.startFromBody({ kind: 'land', waitS });
  }

  takeOff(heightM: number): void {
    this.startFromBody({ kind: 'takeoff', heightM });
  }

  /**
   * A leg starts where the last one ended if that was finished, and otherwise where the copter can stop. Naming the
   * point after it lets the copter round the corner.
   */
  flyTo(point: Vec3, after?: Vec3): void {
    const { motion } = this;
    const limits = this.limits();
    const next = after && new Leg(point, after, limits);
    if (this.arrived && motion.kind === 'track' && motion.next && distance(motion.next.to, point) < 0.01) {
      this.motion = { kind: 'track', from: motion.leg.to, leg: motion.next, next };
    } else {
      const finishedAt = this.finishedAt();
      const from = finishedAt ?? this.stoppingPoint();
      this.motion = { kind: 'track', from, leg: new Leg(from, point, limits, finishedAt ? 0 : SHORTEST_LEG_S), next };
      this.keepUp = this.pace = 1;
      this.pacePerS = 0;
    }
    this.paused = false;
    this.arrived = this.isLegDone(this.motion);
  }

  /** `homeZ` is the height of the ground, in the frame of the estimate. */
  step(dtS: number, homeZ: number): void {
    const { motion } = this;
    if (motion.kind === 'track') return this.track(dtS, motion);
    if (motion.kind === 'steer') {
      motion.waitS -= dtS;
      if (motion.waitS < -dtS / 2) steerTowards(this.target, motion.point, motion.limits, dtS);
      this.target.position.z += this.target.velocity.z * dtS;
      return this.moveOverGround(dtS);
    }
    if (motion.kind === 'halt') this.settleOverGround(dtS, motion.sticks, motion.brake);
    else this.settleOverGround(dtS, CENTRED, false);
    if (motion.kind === 'halt') this.climb(dtS, motion.sticks.z, 2.5);
    else if (motion.kind === 'land') {
      motion.waitS -= dtS;
      this.climb(dtS, motion.waitS > 0 ? 0 : -this.landingMps(this.body.estimate.z - homeZ), LANDING_MPS2);
    } else {
      const { position, velocity } = this.target;
      const leftM = Math.max(0, motion.heightM - position.z);
      const climbMps = Math.min(this.limits().climbMps, Math.sqrt(2 * TAKEOFF_EASING_MPS2 * leftM), leftM / dtS);
      this.climb(dtS, climbMps, TAKEOFF_MPS2);
      if (leftM < 0.2 && velocity.z < TAKEOFF_DONE_MPS) this.arrived = true;
    }
  }

  private limits(): Limits {
    const { values } = this.parameters;
    const fromCmps = (cmps: number): number => (Math.max(10, cmps) / 100) * this.speedFactor;
    return {
      cruiseMps: fromCmps(this.cruiseOverrideMps ? this.cruiseOverrideMps * 100 : values.WPNAV_SPEED),
      climbMps: fromCmps(values.WPNAV_SPEED_UP),
      descentMps: fromCmps(values.WPNAV_SPEED_DN),
      accelerationMps2: Math.max(10, values.WPNAV_ACCEL) / 100,
      verticalAccelerationMps2: Math.max(10, values.WPNAV_ACCEL_Z) / 100,
      jerkMps3: Math.max(0.1, values.WPNAV_JERK),
    };
  }

  private finishedAt(): Vec3 | undefined {
    if (!this.arrived) return undefined;
    if (this.motion.kind === 'takeoff') return atHeight(this.target.position, this.motion.heightM);
    return this.motion.kind === 'track' ? this.motion.leg.to : undefined;
  }

  private startFromBody(motion: Motion): void {
    const { estimate, velocity } = this.body;
    Object.assign(this.target.position, estimate);
    Object.assign(this.target.velocity, velocity);
    assign(this.target.acceleration, 0, 0, 0);
    this.motion = motion;
    this.arrived = this.paused = false;
  }

  private track(dtS: number, track: Track): void {
    const { from, leg, next } = track;
    const { target, body } = this;
    const speedMps = length(target.velocity);
    if (this.arrived && !next && speedMps === 0 && distance(target.position, leg.to) < 1e-6) return;
    if (speedMps > 0) {
      const madeGoodMps =
        (dot(body.velocity, target.velocity) - dot(minus(target.position, body.estimate), target.velocity)) / speedMps;
      this.keepUp += ((clamp(0.05 + madeGoodMps / speedMps, 0, 1) - this.keepUp) * dtS) / 2.5;
    }
    if (this.paused || this.pace < 1) this.easePace(dtS);

    const radiusM = this.parameters.values.WPNAV_RADIUS / 100;
    const legDtS = dtS * this.keepUp * this.pace;
    leg.elapsedS += legDtS;
    if (next && (next.elapsedS > 0 || canTurn(leg, next, radiusM, this.limits()))) next.elapsedS += legDtS;

    assign(target.position, from.x, from.y, from.z);
    assign(target.velocity, 0, 0, 0);
    assign(target.acceleration, 0, 0, 0);
    leg.addTo(target, this.pace, this.pacePerS);
    next?.addTo(target, this.pace, this.pacePerS);
    this.arrived ||= this.isLegDone(track);
  }

  private easePace(dtS: number): void {
    const { accelerationMps2, cruiseMps } = this.limits();
    const wantedPerS = (this.paused ? -accelerationMps2 : accelerationMps2) / cruiseMps;
    const mostChangePerS = (PAUSE_JERK_MPS3 * dtS) / cruiseMps;
    this.pacePerS += clamp(wantedPerS - this.pacePerS, -mostChangePerS, mostChangePerS);
    this.pace = clamp(this.pace + this.pacePerS * dtS, 0, 1);
    if (this.pace === 0 || this.pace === 1) this.pacePerS = 0;
  }

  private isLegDone({ leg, next }: Track): boolean {
    if (leg.remainingS > 0) return false;
    return next !== undefined || distance(this.body.estimate, leg.to) <= this.parameters.values.WPNAV_RADIUS / 100;
  }

  private settleOverGround(dtS: number, wanted: Vec3, brake: boolean): void {
    const { velocity } = this.target;
    const lagX = wanted.x - velocity.x;
    const lagY = wanted.y - velocity.y;
    const mostPerS = this.parameters.values.WPNAV_ACCEL / 100 / norm(lagX, lagY);
    const perS = brake ? BRAKE_PER_S : Math.min(HALT_PER_S, mostPerS);
    accelerateLevel(this.target, lagX * perS, lagY * perS, dtS);
    this.moveOverGround(dtS);
  }

  /** The target waits for a body that cannot keep up, and goes with one that drifts. */
  private moveOverGround(dtS: number): void {
    const { position, velocity, level } = this.target;
    const { estimate, straining } = this.body;
    if (level) return assign(position, estimate.x, estimate.y, position.z);
    if (straining && (position.x - estimate.x) * velocity.x + (position.y - estimate.y) * velocity.y > 0) return;
    position.x += velocity.x * dtS;
    position.y += velocity.y * dtS;
  }

  private climb(dtS: number, wantedMps: number, mostMps2: number): void {
    const { position, velocity, acceleration } = this.target;
    acceleration.z = clamp((wantedMps - velocity.z) / dtS, -mostMps2, mostMps2);
    velocity.z += acceleration.z * dtS;
    position.z += velocity.z * dtS;
  }

  private landingMps(heightM: number): number {
    const { values } = this.parameters;
    const slowMps = (Math.max(10, values.LAND_SPEED) / 100) * this.speedFactor;
    const fastMps = ((values.LAND_SPEED_HIGH || values.WPNAV_SPEED_DN) / 100) * this.speedFactor;
    const aboveSlowM = Math.max(0, heightM - values.LAND_ALT_LOW / 100);
    return Math.max(slowMps, Math.min(fastMps, closingSpeedMps(aboveSlowM, 1)));
  }
}

/** The next leg starts while this one brakes, as early as keeps the middle of the turn within the limits. */
function canTurn(leg: Leg, next: Leg, radiusM: number, { verticalAccelerationMps2 }: Limits): boolean {
  const { remainingS } = leg;
  if (remainingS > Math.min(leg.rampS, next.rampS)) return false;
  const liftMps2 = leg.liftMps2At(leg.elapsedS + remainingS / 2) + next.liftMps2At(remainingS / 2);
  if (Math.abs(liftMps2) > verticalAccelerationMps2 - 1e-6) return false;
  const offCorner = minus(leg.travelledAt(leg.elapsedS + remainingS / 2), leg.travelledAt(leg.durationS));
  addScaled(offCorner, next.travelledAt(remainingS / 2), 1);
  return length(offCorner) < radiusM;
}
