// A copter leans into the air that it moves through. Call its airspeed, as a share of what 30° of lean would give it,
// its effort. Then effort = drag × (ground velocity − wind), where drag is one over that top airspeed. This is linear
// in the drag and in drag × wind, so a Kalman filter finds both: a hover gives the second, and a change of ground
// velocity the first. A trim error turns with the heading, which tells it from the wind.
import type { Lean } from '../../autopilot/types.js';
import { clamp } from '../../site/geometry.js';
import { minus, sizeOf, type Flow } from './air.js';

const GRAVITY_MPS2 = 9.81;
const FULL_TILT = Math.tan(Math.PI / 6);
/** Of the drag at full tilt, the rotors' part, which is in proportion to airspeed. Fitted to ArduCopter SITL. */
const LINEAR_SHARE = 0.48;
const TOP_AIRSPEED_MPS = { least: 4, most: 40 };

/** One sigma of each. Efforts and the drag's are shares, and the trim is a tilt. */
const DOUBT = { drift: 1, statedDrag: 0.3, measuredDrag: 0.05, trim: 0.02 };
const NOISE = { steady: 0.05, perMps2: 0.04, perClimbMps: 0.02, driftPerRootS: 0.015 };
/** Of the roughness: what counts as a change of wind, what as noise, and what each new sample has of it. */
const GUSTS = { lastingPerS: 0.02, passing: 1.5, weight: 0.1 };
const OUTLIER_SIGMAS = 4;
/** No autopilot flies a mission harder, so one of the two velocities was bad. */
const MOST_ACCELERATION_MPS2 = 6;
/** Gusts change the ground velocity by less, and would otherwise pass for an airframe with no drag. */
const NEW_VELOCITY_MPS = 2.5;
/** At this effort it is the wind that sets the ground velocity. */
const STRAINING_EFFORT = 0.9;
const MEASURED_WITHIN = 0.15;

const [DRIFT_X, DRIFT_Y, DRAG, TRIM_FORWARD, TRIM_RIGHT] = [0, 1, 2, 3, 4] as const;
type State = [number, number, number, number, number];

export class LeanFilter {
  /** How much of its top airspeed the last sample showed it to use. */
  effort = 0;
  private readonly state: State;
  private readonly covariance: number[][];
  /** The drag and the trim are learned against these, which follow its manoeuvres and not the gusts. */
  private held: { velocity: Flow; gain: number } | undefined;
  /** The mean square of the recent surprises, which is what gusts make. */
  private roughness = 0;
  private surprised = 0;
  private wasOutlier = false;

  constructor(topAirspeedMps: number, isMeasured: boolean) {
    const drag = 1 / topAirspeedMps;
    this.state = [0, 0, drag, 0, 0];
    const dragDoubt = drag * (isMeasured ? DOUBT.measuredDrag : DOUBT.statedDrag);
    const sigmas = [DOUBT.drift, DOUBT.drift, dragDoubt, DOUBT.trim, DOUBT.trim];
    this.covariance = sigmas.map((sigma, row) => sigmas.map((_, column) => (row === column ? sigma ** 2 : 0)));
  }

  get wind(): Flow {
    const { state } = this;
    return { x: state[DRIFT_X] / state[DRAG], y: state[DRIFT_Y] / state[DRAG] };
  }

  /** At 30° of lean, less this many sigma. */
  topAirspeedMps(sigmas = 0): number {
    return 1 / (this.state[DRAG] + sigmas * Math.sqrt(this.covariance[DRAG]![DRAG]!));
  }

  get isDragMeasured(): boolean {
    return Math.sqrt(this.covariance[DRAG]![DRAG]!) < MEASURED_WITHIN * this.state[DRAG];
  }

  /** One sigma. */
  get gustsMps(): number {
    return Math.sqrt(this.roughness) / this.state[DRAG];
  }

  observe({ tilt, headingRad, velocity, acceleration }: Lean, elapsedS: number): 'ignored' | 'taken' | 'new-wind' {
    const { state } = this;
    this.loosenWind((NOISE.driftPerRootS ** 2 + GUSTS.lastingPerS * this.roughness) * elapsedS);
    const pullMps2 = Math.hypot(acceleration.x, acceleration.y, acceleration.z);
    if (!(pullMps2 <= MOST_ACCELERATION_MPS2)) return 'ignored';

    const [sin, cos] = [Math.sin(headingRad), Math.cos(headingRad)];
    const [forward, right] = [state[TRIM_FORWARD], state[TRIM_RIGHT]];
    const lift = 1 + acceleration.z / GRAVITY_MPS2;
    const dragTilt = {
      x: (tilt.x - forward * sin - right * cos) * lift - acceleration.x / GRAVITY_MPS2,
      y: (tilt.y - forward * cos + right * sin) * lift - acceleration.y / GRAVITY_MPS2,
    };
    const gain = effortPerTilt(sizeOf(dragTilt));
    const effort = gain * sizeOf(dragTilt);
    const isNew = !this.held || sizeOf(minus(velocity, this.held.velocity)) > NEW_VELOCITY_MPS;
    const held = isNew && Math.min(effort, this.effort) < STRAINING_EFFORT ? { velocity, gain } : this.held!;
    const rows: State[] = [
      [-1, 0, held.velocity.x, held.gain * sin, held.gain * cos],
      [0, -1, held.velocity.y, held.gain * cos, -held.gain * sin],
    ];
    const surprises = [
      gain * dragTilt.x - state[DRAG] * velocity.x + state[DRIFT_X],
      gain * dragTilt.y - state[DRAG] * velocity.y + state[DRIFT_Y],
    ];
    const unsteadiness = NOISE.perMps2 * pullMps2 + NOISE.perClimbMps * Math.abs(velocity.z) * effort;
    const noise = (NOISE.steady + unsteadiness) ** 2 + GUSTS.passing * this.roughness;

    const isOutlier = rows.some(
      (row, axis) => surprises[axis]! ** 2 > OUTLIER_SIGMAS ** 2 * (dot(row, this.spreadOf(row)) + noise),
    );
    const isLone = isOutlier && !this.wasOutlier;
    this.wasOutlier = isLone;
    if (isLone) return 'ignored';
    // Two in a row are the wind changing, which says nothing of the airframe.
    if (isOutlier) this.loosenWind(dot(surprises, surprises));

    const before = [...state];
    for (const [axis, row] of rows.entries()) {
      this.correct(row, surprises[axis]! - (dot(row, state) - dot(row, before)), noise);
    }
    state[DRAG] = clamp(state[DRAG], 1 / TOP_AIRSPEED_MPS.most, 1 / TOP_AIRSPEED_MPS.least);
    if (!isNew && !isOutlier) {
      this.roughness += Math.max(GUSTS.weight, 1 / ++this.surprised) * (dot(surprises, surprises) / 2 - this.roughness);
    }
    [this.effort, this.held] = [effort, held];
    return isOutlier ? 'new-wind' : 'taken';
  }

  private loosenWind(variance: number): void {
    for (const axis of [DRIFT_X, DRIFT_Y]) this.covariance[axis]![axis]! += variance;
  }

  private spreadOf(row: State): number[] {
    return this.covariance.map((each) => dot(each, row));
  }

  private correct(row: State, surprise: number, noise: number): void {
    const spread = this.spreadOf(row);
    const variance = dot(row, spread) + noise;
    for (const [i, own] of spread.entries()) {
      this.state[i]! += (own * surprise) / variance;
      for (const [j, other] of spread.entries()) this.covariance[i]![j]! -= (own * other) / variance;
    }
  }
}

const dot = (a: number[], b: number[]): number => a.reduce((sum, each, index) => sum + each * b[index]!, 0);

/** From tilt ÷ full tilt = share × effort + (1 − share) × effort². */
function effortPerTilt(tilt: number): number {
  return 2 / FULL_TILT / (LINEAR_SHARE + Math.sqrt(LINEAR_SHARE ** 2 + (4 * (1 - LINEAR_SHARE) * tilt) / FULL_TILT));
}
