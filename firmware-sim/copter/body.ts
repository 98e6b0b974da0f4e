import type { Random } from '../random.js';
import type { Wind } from '../types.js';
import { addScaled, assign, clamp, copy, norm, zero, type Vec3 } from '../vector.js';
import { Airframe, GRAVITY_MPS2 } from './airframe.js';
import type { Sensors } from './sensors.js';

/** Where the autopilot wants to be, in the frame of its own estimate. */
export interface Target {
  position: Vec3;
  velocity: Vec3;
  acceleration: Vec3;
  /** With no position to hold, it keeps only its height, and drifts. */
  level: boolean;
  /** It turns its nose along its way. */
  turns: boolean;
}

export interface Air {
  eastMps: number;
  northMps: number;
  gustMps: number;
}

export function airOf({ speedMps, fromDeg, gustMps = 0 }: Wind = { speedMps: 0, fromDeg: 0 }): Air {
  const fromRad = (fromDeg * Math.PI) / 180;
  return { eastMps: -speedMps * Math.sin(fromRad), northMps: -speedMps * Math.cos(fromRad), gustMps };
}

/** What a lean of 30 degrees gives. */
const MOST_LEAN_MPS2 = 5.66;
const FALLING_DRAG_PER_M = 0.03;
/** The current goes with the thrust. */
const HOVER_A = 28.1;
/** On the ground, with its motors turning. */
const IDLE_A = 2.8;
/** Slower than this, it keeps its heading. */
const TURNS_ABOVE_MPS = 0.5;

const VELOCITY_GAIN = 2;
const INTEGRAL_GAIN = 1;
const VERTICAL_VELOCITY_GAIN = 4;
const MOST_VERTICAL_MPS2 = 2.5;
const CORRECTION_MPS2 = 2.5;
const PUSH_MPS = 3;

const GUST_MEMORY_S = 5;
/** A climbing copter that is blown onto a slope no faster than this slides up it. */
const SLIDE_MPS = 2;

/** The speed at which the position loop closes an error: in proportion when near, else as braking allows. */
export function closingSpeedMps(errorM: number, accelerationMps2: number): number {
  return errorM <= accelerationMps2 ? errorM : Math.sqrt(accelerationMps2 * (2 * errorM - accelerationMps2));
}

/** The inverse of `closingSpeedMps`. */
export function stoppingDistanceM(speedMps: number, accelerationMps2: number): number {
  return speedMps <= accelerationMps2 ? speedMps : (speedMps ** 2 / accelerationMps2 + accelerationMps2) / 2;
}

/** Keeping to the track comes before speed along it. */
function limitLean(lean: Vec3, way: Vec3): void {
  const towards = norm(way.x, way.y) > 0 ? way : lean;
  const size = norm(towards.x, towards.y);
  const x = towards.x / size;
  const y = towards.y / size;
  const across = clamp(lean.y * x - lean.x * y, -MOST_LEAN_MPS2, MOST_LEAN_MPS2);
  const mostAlong = Math.sqrt(MOST_LEAN_MPS2 ** 2 - across ** 2);
  const along = clamp(lean.x * x + lean.y * y, -mostAlong, mostAlong);
  assign(lean, along * x - across * y, along * y + across * x, 0);
}

/**
 * A point mass with drag under a position loop. The loop learns the drag through its integral, and so it lags in
 * cruise, overshoots a stop and gives way to gusts as the real one does.
 */
export class Body {
  readonly position: Vec3;
  readonly velocity = zero();
  /** The position as the autopilot believes it. */
  readonly estimate: Vec3;
  readonly airframe: Airframe;
  /** The lean that it had learnt to hold against the wind when it came down, and goes on asking for. */
  restingLeanRad = 0;
  airborne = false;
  /** Above the ground under it. */
  heightM = 0;
  currentA = 0;
  /** It leans as far as it may, and so cannot keep up with its target. */
  straining = false;
  /** How far it is being held off its target by something stronger than itself. */
  pushM = zero();
  private readonly pushedM = zero();
  private readonly integral = zero();
  private readonly lean = zero();
  private readonly gust = zero();
  private readonly felt = zero();

  constructor(
    pad: Vec3,
    private readonly random: Random,
    private readonly sensors: Sensors,
    private readonly traits: { speedFactor: number; drainFactor: number },
    private readonly ground: { surfaceZ(at: Vec3): number; onTouchdown(velocity: Vec3): void },
  ) {
    this.position = copy(pad);
    this.estimate = copy(pad);
    this.airframe = new Airframe(traits.speedFactor);
    sensors.read(this.position, this.estimate);
  }

  /** With no target the motors are idle. */
  step(dtS: number, target: Target | undefined, air: Air): void {
    if (target) this.follow(dtS, target, air);
    else if (this.airborne) this.fall(dtS);
    else this.currentA = 0;
    if (this.airborne || target) this.move(dtS);
    this.sensors.step(dtS);
    this.sensors.read(this.position, this.estimate);
  }

  private follow(dtS: number, target: Target, air: Air): void {
    const { velocity, estimate, integral, lean, pushM, pushedM, airframe, felt } = this;
    const mostPushM = PUSH_MPS * dtS;
    pushedM.x += clamp(pushM.x - pushedM.x, -mostPushM, mostPushM);
    pushedM.y += clamp(pushM.y - pushedM.y, -mostPushM, mostPushM);
    pushedM.z += clamp(pushM.z - pushedM.z, -mostPushM, mostPushM);

    const errorZ = target.position.z + pushedM.z - estimate.z;
    const wantedClimbMps = target.velocity.z + Math.sign(errorZ) * closingSpeedMps(Math.abs(errorZ), 1);
    const wantedLiftMps2 = target.acceleration.z + VERTICAL_VELOCITY_GAIN * (wantedClimbMps - velocity.z);
    const liftMps2 = clamp(wantedLiftMps2, -MOST_VERTICAL_MPS2, MOST_VERTICAL_MPS2);

    if (this.airborne) {
      const errorX = target.position.x + pushedM.x - estimate.x;
      const errorY = target.position.y + pushedM.y - estimate.y;
      const errorM = norm(errorX, errorY);
      const gain = errorM > CORRECTION_MPS2 ? closingSpeedMps(errorM, CORRECTION_MPS2) / errorM : 1;
      const lagX = target.velocity.x + gain * errorX - velocity.x;
      const lagY = target.velocity.y + gain * errorY - velocity.y;
      const leanX = target.level ? 0 : target.acceleration.x + VELOCITY_GAIN * lagX + integral.x;
      const leanY = target.level ? 0 : target.acceleration.y + VELOCITY_GAIN * lagY + integral.y;
      const wantedMps2 = norm(leanX, leanY);
      assign(lean, leanX, leanY, 0);
      this.straining = wantedMps2 > MOST_LEAN_MPS2;
      if (this.straining) limitLean(lean, target.velocity);
      if (target.level) assign(integral, 0, 0, 0);
      else if (!this.straining || lagX * leanX + lagY * leanY < 0) {
        integral.x += INTEGRAL_GAIN * lagX * dtS;
        integral.y += INTEGRAL_GAIN * lagY * dtS;
      } else {
        // At the limit it learns only across its way.
        const speedSquared = target.velocity.x ** 2 + target.velocity.y ** 2 || 1;
        const across = (INTEGRAL_GAIN * dtS * (lagY * target.velocity.x - lagX * target.velocity.y)) / speedSquared;
        integral.x -= across * target.velocity.y;
        integral.y += across * target.velocity.x;
      }
      this.wanderGust(dtS, air.gustMps);
      assign(felt, air.eastMps + this.gust.x - velocity.x, air.northMps + this.gust.y - velocity.y, -velocity.z);
      if (target.turns && norm(target.velocity.x, target.velocity.y) > TURNS_ABOVE_MPS)
        airframe.turnTowards(target.velocity, dtS);
      airframe.fly(lean, liftMps2, felt);
      addScaled(velocity, airframe.acceleration, dtS);
      this.currentA = HOVER_A * airframe.thrust * this.traits.drainFactor;
    } else {
      velocity.z += liftMps2 * dtS;
      this.currentA = (liftMps2 > 0 ? HOVER_A : IDLE_A) * this.traits.drainFactor;
    }
  }

  private wanderGust(dtS: number, gustMps: number): void {
    const { gust, random } = this;
    const kept = 1 - dtS / GUST_MEMORY_S;
    const freshMps = gustMps * Math.sqrt(1 - kept * kept);
    gust.x = gust.x * kept + freshMps * random.noise();
    gust.y = gust.y * kept + freshMps * random.noise();
  }

  private fall(dtS: number): void {
    const { velocity } = this;
    addScaled(velocity, velocity, -FALLING_DRAG_PER_M * norm(norm(velocity.x, velocity.y), velocity.z) * dtS);
    velocity.z -= GRAVITY_MPS2 * dtS;
    this.currentA = 0;
  }

  private move(dtS: number): void {
    const { position, velocity } = this;
    addScaled(position, velocity, dtS);
    const surfaceZ = this.ground.surfaceZ(position);
    position.z = Math.max(position.z, surfaceZ);
    this.heightM = position.z - surfaceZ;
    if (this.heightM > 0 || (this.airborne && velocity.z > 0 && norm(velocity.x, velocity.y) < SLIDE_MPS)) {
      this.airborne = true;
      return;
    }
    const impact = this.airborne && copy(velocity);
    if (impact) this.restingLeanRad = Math.atan(norm(this.integral.x, this.integral.y) / GRAVITY_MPS2);
    for (const vector of [velocity, this.integral, this.pushedM]) assign(vector, 0, 0, 0);
    this.airborne = false;
    if (impact) this.ground.onTouchdown(impact);
  }
}
