import { addScaled, length, minus, norm, type Vec3 } from '../vector.js';
import type { Target } from './body.js';

export interface Limits {
  cruiseMps: number;
  climbMps: number;
  descentMps: number;
  accelerationMps2: number;
  verticalAccelerationMps2: number;
  jerkMps3: number;
}

interface Motion {
  metres: number;
  mps: number;
  mps2: number;
}

/** The firmware rounds off each change of jerk as well, which makes a leg this much longer at either end. */
const ROUNDING_S = 0.2;

/** A straight line from rest to rest, within limits on speed, acceleration and jerk. */
export class Leg {
  elapsedS = 0;
  readonly durationS: number;
  /** How long it takes to reach its top speed, or to stop from it. */
  readonly rampS: number;
  readonly lengthM: number;
  private readonly direction: Vec3;
  private readonly topMps: number;
  private readonly jerkMps3: number;
  private readonly jerkS: number;

  constructor(
    from: Vec3,
    readonly to: Vec3,
    limits: Limits,
    nullLegS = 0,
  ) {
    const span = minus(to, from);
    const lengthM = (this.lengthM = length(span));
    const scale = lengthM > 0 ? 1 / lengthM : 0;
    this.direction = { x: span.x * scale, y: span.y * scale, z: span.z * scale };
    const jerk = (this.jerkMps3 = limits.jerkMps3);
    if (lengthM < 0.005) {
      this.durationS = nullLegS;
      this.rampS = this.topMps = this.jerkS = 0;
      return;
    }

    const level = norm(this.direction.x, this.direction.y);
    const steep = Math.abs(this.direction.z);
    const mostMps = Math.min(limits.cruiseMps / level, (span.z > 0 ? limits.climbMps : limits.descentMps) / steep);
    const mostMps2 = Math.min(limits.accelerationMps2 / level, limits.verticalAccelerationMps2 / steep);
    // The fastest that leaves room to stop, with and without time spent at full acceleration.
    const kneeMps = mostMps2 ** 2 / jerk;
    const gentleMps = Math.cbrt((lengthM ** 2 * jerk) / 4);
    const roomMps = gentleMps <= kneeMps ? gentleMps : (Math.sqrt(kneeMps ** 2 + 4 * lengthM * mostMps2) - kneeMps) / 2;
    this.topMps = Math.min(mostMps, roomMps);
    this.jerkS = Math.min(mostMps2 / jerk, Math.sqrt(this.topMps / jerk));
    this.rampS = this.topMps / (jerk * this.jerkS) + this.jerkS;
    this.durationS = lengthM / this.topMps + this.rampS + 2 * ROUNDING_S;
  }

  get remainingS(): number {
    return Math.max(0, this.durationS - this.elapsedS);
  }

  /** The way made by `timeS`. */
  travelledAt(timeS: number): Vec3 {
    const { metres } = this.motionAt(timeS);
    return { x: this.direction.x * metres, y: this.direction.y * metres, z: this.direction.z * metres };
  }

  liftMps2At(timeS: number): number {
    return this.direction.z * this.motionAt(timeS).mps2;
  }

  /** Adds the present motion to `target`, with the leg's clock running at `pace`, which may be changing. */
  addTo(target: Target, pace: number, pacePerS: number): void {
    const { metres, mps, mps2 } = this.motionAt(this.elapsedS);
    addScaled(target.position, this.direction, metres);
    addScaled(target.velocity, this.direction, mps * pace);
    addScaled(target.acceleration, this.direction, mps2 * pace * pace + mps * pacePerS);
  }

  private motionAt(timeS: number): Motion {
    if (timeS >= this.durationS) return { metres: this.lengthM, mps: 0, mps2: 0 };
    if (timeS <= this.durationS / 2) return this.fromRest(timeS - ROUNDING_S);
    const { metres, mps, mps2 } = this.fromRest(this.durationS - ROUNDING_S - timeS);
    return { metres: this.lengthM - metres, mps, mps2: -mps2 };
  }

  private fromRest(timeS: number): Motion {
    const { jerkMps3: jerk, jerkS, rampS, topMps } = this;
    if (timeS <= 0) return { metres: 0, mps: 0, mps2: 0 };
    if (timeS < jerkS) return { metres: (jerk * timeS ** 3) / 6, mps: (jerk * timeS ** 2) / 2, mps2: jerk * timeS };
    if (timeS < rampS - jerkS) {
      const mps2 = jerk * jerkS;
      const sinceS = timeS - jerkS / 2;
      return { metres: mps2 * (sinceS ** 2 / 2 + jerkS ** 2 / 24), mps: mps2 * sinceS, mps2 };
    }
    const leftS = Math.max(0, rampS - timeS);
    const mps2 = jerk * leftS;
    return {
      metres: topMps * (timeS - rampS / 2) + (mps2 * leftS * leftS) / 6,
      mps: topMps - (mps2 * leftS) / 2,
      mps2,
    };
  }
}
