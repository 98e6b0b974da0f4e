import type { Vec3 } from '../planning/local-frame.js';
import { round } from './round.js';
import type { FittedCosts } from './types.js';

/** Below this, a drone is not moving in that direction. */
const STILL_MPS = 0.4;
const LEAST_CRUISE_MPS = 1.5;
/** Flight is steady while the velocity stays this close to what it was when the run began. */
const STEADY_MPS = 0.4;
/** A current sensor lags, so a power reading counts only from this far into a steady run. */
const SETTLE_S = 0.5;
/** Nearer the ground, a hover is cheaper, or is no hover. */
const LEAST_HEIGHT_M = 2;
const BAND_MPS = 0.5;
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

/**
 * Takes each cost from steady flight of its own kind alone. That is what the planner means by them: it charges
 * speeding up and stopping as hover. It also means that no cost is ever inferred from another.
 */
export class CostFit {
  private readonly climb = new Bands();
  private readonly cruise = new Bands();
  private readonly hover = nothing();
  private run: { velocity: Vec3; fromS: number } | undefined;

  add({ timeS, sinceLastS, velocity, heightM, power }: FitSample): void {
    const { x, y, z } = velocity;
    const began = this.run?.velocity;
    if (!began || Math.hypot(x - began.x, y - began.y, z - began.z) > STEADY_MPS) this.run = { velocity, fromS: timeS };
    if (power.readAtS < this.run!.fromS + SETTLE_S || Math.abs(heightM) < LEAST_HEIGHT_M) return;

    const levelMps = Math.hypot(x, y);
    const keepsHeight = Math.abs(z) < STILL_MPS / 2;
    if (levelMps < STILL_MPS && keepsHeight) {
      this.hover.timeS += sinceLastS;
      this.hover.energyWh += (power.watts * sinceLastS) / 3600;
    } else if (levelMps < STILL_MPS && z > STILL_MPS) this.climb.add(z, sinceLastS, power.watts);
    else if (levelMps > LEAST_CRUISE_MPS && keepsHeight) this.cruise.add(levelMps, sinceLastS, power.watts);
  }

  /** After a gap, nothing is known to have been steady. */
  interrupt(): void {
    this.run = undefined;
  }

  costs(): FittedCosts {
    const { hover } = this;
    const climb = this.climb.mostFlown();
    const cruise = this.cruise.mostFlown();
    const climbed = climb.distanceM >= ENOUGH.climbM;
    const cruised = cruise.distanceM >= ENOUGH.cruiseM;
    const figure = (known: boolean, value: number) => (known ? Number(value.toPrecision(4)) : null);
    return {
      climbWhPerM: figure(climbed, climb.energyWh / climb.distanceM),
      cruiseWhPerM: figure(cruised, cruise.energyWh / cruise.distanceM),
      hoverW: figure(hover.timeS >= ENOUGH.hoverS, (hover.energyWh * 3600) / hover.timeS),
      climbMps: figure(climbed, climb.distanceM / climb.timeS),
      cruiseMps: figure(cruised, cruise.distanceM / cruise.timeS),
      climbM: round(climb.distanceM, 1),
      cruiseM: round(cruise.distanceM, 1),
      hoverS: round(hover.timeS, 1),
    };
  }
}
