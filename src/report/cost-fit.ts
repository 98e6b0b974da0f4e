import type { Vec3 } from '../site/geometry.js';
import type { Airframe } from '../performance/types.js';
import { PowerModel } from './power-model.js';
import { round } from './round.js';
import type { FittedCosts } from './types.js';

/** Below this, a drone is not moving in that direction. */
const STILL_MPS = 0.4;
const LEAST_CRUISE_MPS = 1.5;
/** Flight is steady while the velocity stays this close to what it was when the run began. */
const STEADY_MPS = { level: 0.4, vertical: 0.15 };
/** A current sensor lags, so a power reading counts only from this far into a steady run. */
const SETTLE_S = 0.5;
/** Nearer the ground, a hover is cheaper, or is no hover. */
const LEAST_HEIGHT_M = 2;
const BAND_MPS = 0.5;
/** The power model is not trusted far beyond the speeds that it has seen. */
const LEAST_SHARE_OF_SPEED = 0.6;
const ENOUGH = { climbM: 5, cruiseM: 20, hoverS: 5 };

interface Total {
  timeS: number;
  distanceM: number;
  energyWh: number;
}

const nothing = (): Total => ({ timeS: 0, distanceM: 0, energyWh: 0 });

/** Costs per metre depend on speed, so they are kept by band of speed, and read from the one most flown. */
class Bands {
  private readonly totals = new Map<number, Total>();

  add(speedMps: number, forS: number, powerW: number): void {
    const band = Math.round(speedMps / BAND_MPS);
    const total = this.totals.get(band) ?? nothing();
    this.totals.set(band, total);
    total.timeS += forS;
    total.distanceM += speedMps * forS;
    total.energyWh += (powerW * forS) / 3600;
  }

  mostFlown(): Total {
    const around = (band: number) =>
      [band - 1, band, band + 1]
        .flatMap((near) => this.totals.get(near) ?? [])
        .reduce((a, b) => ({
          timeS: a.timeS + b.timeS,
          distanceM: a.distanceM + b.distanceM,
          energyWh: a.energyWh + b.energyWh,
        }));
    return [...this.totals.keys()].map(around).reduce((a, b) => (b.distanceM > a.distanceM ? b : a), nothing());
  }
}

export interface FitSample {
  /** On the vehicle's clock. */
  timeS: number;
  sinceLastS: number;
  velocity: Vec3;
  heightM: number;
  power: { watts: number; readAtS: number };
}

/** The speeds that plans assume. */
export type PlannedSpeeds = Pick<Airframe, 'climbMps' | 'cruiseMps'>;

/** One kind of motion: the steady part of it, and how much of it the power model has seen. */
class Motion {
  readonly steady = new Bands();
  private modelledM = 0;
  private topMps = 0;

  constructor(private readonly enoughM: number) {}

  noteModelled(speedMps: number, forS: number): void {
    if (speedMps > STILL_MPS) this.modelledM += speedMps * forS;
    this.topMps = Math.max(this.topMps, speedMps);
  }

  cost(plannedMps: number | undefined, wattsAt: ((speedMps: number) => number) | undefined) {
    const { distanceM, timeS, energyWh } = this.steady.mostFlown();
    if (distanceM >= this.enoughM) return { whPerM: energyWh / distanceM, mps: distanceM / timeS, distanceM };
    const mps = plannedMps ?? this.topMps;
    if (!wattsAt || this.modelledM < this.enoughM || this.topMps < LEAST_SHARE_OF_SPEED * mps) return undefined;
    const whPerM = wattsAt(mps) / mps / 3600;
    return whPerM > 0 ? { whPerM, mps, distanceM: this.modelledM } : undefined;
  }
}

/**
 * Takes each cost from steady flight of its own kind, which is what the planner means by them. Short and sloping
 * legs have none, and then the power model stands in.
 */
export class CostFit {
  private readonly climb = new Motion(ENOUGH.climbM);
  private readonly cruise = new Motion(ENOUGH.cruiseM);
  private readonly hover = nothing();
  private readonly model = new PowerModel();
  private run: { velocity: Vec3; fromS: number } | undefined;
  private previous: FitSample | undefined;

  add(sample: FitSample): void {
    if (Math.abs(sample.heightM) >= LEAST_HEIGHT_M) this.addToModel(sample);
    this.addIfSteady(sample);
    this.previous = sample;
  }

  private addToModel({ sinceLastS, velocity, power }: FitSample): void {
    const { previous } = this;
    if (!previous || velocity.z < -STILL_MPS) return;
    this.climb.noteModelled(velocity.z, sinceLastS);
    this.cruise.noteModelled(Math.hypot(velocity.x, velocity.y), sinceLastS);
    if (power.readAtS === previous.power.readAtS) return;
    // The reading came between the two positions.
    const mean = (axis: keyof Vec3) => (velocity[axis] + previous.velocity[axis]) / 2;
    this.model.add({ x: mean('x'), y: mean('y'), z: mean('z') }, power.watts);
  }

  private addIfSteady({ timeS, sinceLastS, velocity, heightM, power }: FitSample): void {
    const { x, y, z } = velocity;
    const began = this.run?.velocity;
    const steady =
      began && Math.hypot(x - began.x, y - began.y) <= STEADY_MPS.level && Math.abs(z - began.z) <= STEADY_MPS.vertical;
    if (!steady) this.run = { velocity, fromS: timeS };
    if (power.readAtS < this.run!.fromS + SETTLE_S || Math.abs(heightM) < LEAST_HEIGHT_M) return;

    const levelMps = Math.hypot(x, y);
    const keepsHeight = Math.abs(z) < STILL_MPS / 2;
    if (levelMps < STILL_MPS && keepsHeight) {
      this.hover.timeS += sinceLastS;
      this.hover.energyWh += (power.watts * sinceLastS) / 3600;
    } else if (levelMps < STILL_MPS && z > STILL_MPS) this.climb.steady.add(z, sinceLastS, power.watts);
    else if (levelMps > LEAST_CRUISE_MPS && keepsHeight) this.cruise.steady.add(levelMps, sinceLastS, power.watts);
  }

  /** After a gap, nothing is known to have been steady. */
  interrupt(): void {
    this.run = this.previous = undefined;
  }

  costs(planned?: PlannedSpeeds): FittedCosts {
    const { hover } = this;
    const hoverW = hover.timeS >= ENOUGH.hoverS ? (hover.energyWh * 3600) / hover.timeS : 0;
    const extra = hoverW > 0 ? this.model.above(hoverW) : undefined;
    const climb = this.climb.cost(planned?.climbMps, extra && ((mps) => hoverW + extra.wattsPerMps * mps));
    const cruise = this.cruise.cost(planned?.cruiseMps, extra && ((mps) => hoverW + extra.wattsPerMps2 * mps ** 2));
    const figure = (value: number | undefined) => (value ? Number(value.toPrecision(4)) : null);
    return {
      climbWhPerM: figure(climb?.whPerM),
      cruiseWhPerM: figure(cruise?.whPerM),
      hoverW: figure(hoverW),
      climbMps: figure(climb?.mps),
      cruiseMps: figure(cruise?.mps),
      climbM: round(climb?.distanceM ?? 0, 1),
      cruiseM: round(cruise?.distanceM ?? 0, 1),
      hoverS: round(hover.timeS, 1),
    };
  }
}
