import { addScaled, assign, clamp, dot, zero, type Vec3 } from '../vector.js';

export const GRAVITY_MPS2 = 9.81;
/**
 * Deceleration per airspeed, and per airspeed squared, fitted to ArduPilot's simulated quadcopter. They act along each
 * of its axes by itself, so at full lean it makes 10.3 m/s straight through the air, and a little more crabwise.
 */
const DRAG_PER_S = 0.248;
const DRAG_PER_M = 0.0337;
const TURN_RAD_PER_S = Math.PI / 3;

/** How it lies in the air, and the drag and the thrust that follow from that. */
export class Airframe {
  /** Clockwise from north. */
  yawRad = 0;
  /** Over the ground: what its thrust and its drag leave. */
  readonly acceleration = zero();
  /** As a share of its weight. */
  thrust = 0;
  private readonly heading: Vec3 = { x: 0, y: 1, z: 0 };
  private readonly nose: Vec3 = { x: 0, y: 1, z: 0 };
  private readonly right: Vec3 = { x: 1, y: 0, z: 0 };
  private readonly up: Vec3 = { x: 0, y: 0, z: 1 };
  private readonly dragPerS: number;
  private readonly dragPerM: number;

  constructor(speedFactor: number) {
    const sleekness = Math.max(1, speedFactor);
    this.dragPerS = DRAG_PER_S / sleekness;
    this.dragPerM = DRAG_PER_M / sleekness ** 2;
  }

  get rollRad(): number {
    return Math.atan2(-this.right.z, this.up.z);
  }

  get pitchRad(): number {
    return Math.asin(this.nose.z);
  }

  turnTowards(way: Vec3, dtS: number): void {
    const { heading } = this;
    const offRad = Math.atan2(way.x * heading.y - way.y * heading.x, way.x * heading.x + way.y * heading.y);
    const yawRad = this.yawRad + clamp(offRad, -TURN_RAD_PER_S * dtS, TURN_RAD_PER_S * dtS);
    assign(heading, Math.sin(yawRad), Math.cos(yawRad), 0);
    this.yawRad = Math.atan2(heading.x, heading.y);
  }

  /** `lean` is the acceleration that its tilt would give with no drag, and `felt` is the air's velocity past it. */
  fly(lean: Vec3, liftMps2: number, felt: Vec3): void {
    const { heading, nose, right, up, acceleration } = this;
    assignUnit(up, lean.x, lean.y, GRAVITY_MPS2);
    assignUnit(nose, heading.x, heading.y, -dot(heading, up) / up.z);
    assign(right, nose.y * up.z - nose.z * up.y, nose.z * up.x - nose.x * up.z, nose.x * up.y - nose.y * up.x);

    assign(acceleration, 0, 0, 0);
    this.dragAlong(nose, felt);
    this.dragAlong(right, felt);
    this.dragAlong(up, felt);
    const thrustMps2 = (GRAVITY_MPS2 + liftMps2 - acceleration.z) / up.z;
    addScaled(acceleration, up, thrustMps2);
    acceleration.z = liftMps2;
    this.thrust = thrustMps2 / GRAVITY_MPS2;
  }

  private dragAlong(axis: Vec3, felt: Vec3): void {
    const mps = dot(felt, axis);
    addScaled(this.acceleration, axis, mps * (this.dragPerS + this.dragPerM * Math.abs(mps)));
  }
}

function assignUnit(target: Vec3, x: number, y: number, z: number): void {
  const scale = 1 / Math.sqrt(x * x + y * y + z * z);
  assign(target, x * scale, y * scale, z * scale);
}
