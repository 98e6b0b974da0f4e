type Curve = readonly { at: number; volts: number }[];

const curveOf = (...points: [at: number, volts: number][]): Curve => points.map(([at, volts]) => ({ at, volts }));

/** A three-cell lithium pack at rest, by the share left. */
const RESTING = curveOf([0, 9.9], [0.05, 10.83], [0.2, 11.19], [0.5, 11.52], [0.8, 12.06], [1, 12.6]);
const RESISTANCE_OHM = 0.01;
const COLLAPSED_AFTER_S = 150;
/** The most that a failing pack gives, by the seconds that it has been under load. */
const COLLAPSING = curveOf([0, 12.6], [9, 9.85], [65, 8.97], [COLLAPSED_AFTER_S, 8.1]);

export class Battery {
  chargeMah = 0;
  /** The autopilot's own count, from zero at each boot: it takes every pack to be full. */
  consumedMah = 0;
  currentA = 0;
  private capacityMah = 0;
  private collapsingForS: number | undefined;

  constructor(capacityMah: number, fraction: number) {
    this.replace(capacityMah, fraction);
  }

  get restingVoltageV(): number {
    return voltsOn(RESTING, this.chargeMah / this.capacityMah);
  }

  get voltageV(): number {
    const { collapsingForS, currentA } = this;
    const soundV = this.restingVoltageV - currentA * RESISTANCE_OHM;
    return collapsingForS === undefined || currentA === 0
      ? soundV
      : Math.min(soundV, voltsOn(COLLAPSING, collapsingForS));
  }

  get canLift(): boolean {
    return this.chargeMah > 0 && (this.collapsingForS ?? 0) < COLLAPSED_AFTER_S;
  }

  replace(capacityMah: number, fraction: number): void {
    this.capacityMah = capacityMah;
    this.chargeMah = capacityMah * fraction;
    this.consumedMah = 0;
    this.collapsingForS = undefined;
  }

  setCharge(fraction: number): void {
    this.chargeMah = this.capacityMah * fraction;
    this.consumedMah = this.capacityMah - this.chargeMah;
  }

  collapse(): void {
    this.collapsingForS ??= 0;
  }

  draw(currentA: number, dtS: number): void {
    const usedMah = (currentA * dtS) / 3.6;
    this.currentA = currentA;
    this.consumedMah += usedMah;
    this.chargeMah = Math.max(0, this.chargeMah - usedMah);
    if (this.collapsingForS !== undefined && currentA > 0) this.collapsingForS += dtS;
  }
}

function voltsOn(curve: Curve, at: number): number {
  let low: Curve[number] | undefined;
  for (const high of curve) {
    if (at <= high.at)
      return low ? low.volts + ((high.volts - low.volts) * (at - low.at)) / (high.at - low.at) : high.volts;
    low = high;
  }
  return low?.volts ?? 0;
}
