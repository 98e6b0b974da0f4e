import { clamp } from '../vector.js';

/** A three-cell lithium pack: share left, and volts. */
const VOLTAGE_CURVE = [
  [0, 9.9],
  [0.05, 10.83],
  [0.2, 11.19],
  [0.5, 11.52],
  [0.8, 12.06],
  [1, 12.6],
] as const;

export class Battery {
  chargeMah = 0;
  /** The autopilot's own count, from zero at each boot: it takes every pack to be full. */
  consumedMah = 0;
  currentA = 0;
  private capacityMah = 0;
  private voltsAtRest = 0;

  constructor(capacityMah: number, fraction: number) {
    this.replace(capacityMah, fraction);
  }

  /** As in ArduPilot's simulator, it keeps the voltage that it started with. */
  get voltageV(): number {
    return this.voltsAtRest;
  }

  replace(capacityMah: number, fraction: number): void {
    this.capacityMah = capacityMah;
    this.chargeMah = capacityMah * fraction;
    this.consumedMah = 0;
    this.voltsAtRest = voltageAt(fraction);
  }

  setCharge(fraction: number): void {
    this.chargeMah = this.capacityMah * fraction;
    this.consumedMah = this.capacityMah - this.chargeMah;
  }

  draw(currentA: number, dtS: number): void {
    const usedMah = (currentA * dtS) / 3.6;
    this.currentA = currentA;
    this.consumedMah += usedMah;
    this.chargeMah = Math.max(0, this.chargeMah - usedMah);
  }
}

function voltageAt(fraction: number): number {
  const share = clamp(fraction, 0, 1);
  let [lowShare, lowVolts]: readonly [number, number] = VOLTAGE_CURVE[0];
  for (const [highShare, highVolts] of VOLTAGE_CURVE.slice(1)) {
    if (share <= highShare) return lowVolts + ((highVolts - lowVolts) * (share - lowShare)) / (highShare - lowShare);
    [lowShare, lowVolts] = [highShare, highVolts];
  }
  return lowVolts;
}
