/** A drone's running totals at one moment. */
export interface Mark {
  atS: number;
  /** On the vehicle's clock, carried across reboots. */
  timeS: number;
  energyWh: number;
  /** Time with the motors running for which the energy is not known. */
  unmeteredS: number;
}

/** A power reading stands for this long. */
const POWER_FRESH_S = 5;
/** With more of it unmetered than this, a span has no energy figure. */
const MOST_UNMETERED = 0.05;

/** Shorter holes are filled at the mean power of the rest. */
export function energyBetweenWh(from: Omit<Mark, 'atS'>, to: Omit<Mark, 'atS'>): number | null {
  const spanS = to.timeS - from.timeS;
  const unmeteredS = Math.max(0, to.unmeteredS - from.unmeteredS);
  if (spanS <= 0 || unmeteredS > spanS * MOST_UNMETERED) return null;
  return ((to.energyWh - from.energyWh) * spanS) / (spanS - unmeteredS);
}

/** Sums voltage times current over the vehicle's own time. */
export class Meter {
  timeS = 0;
  runningS = 0;
  energyWh = 0;
  unmeteredS = 0;
  private reading: { watts: number; readAtS: number } | undefined;
  private counted: { consumedMah: number; voltageV: number; energyWh: number; unmeteredS: number } | undefined;

  get power(): { watts: number; readAtS: number } | undefined {
    return this.reading && this.timeS - this.reading.readAtS <= POWER_FRESH_S ? this.reading : undefined;
  }

  readPower(watts: number): void {
    this.reading = { watts, readAtS: this.timeS };
  }

  /** The vehicle goes on counting charge while the radio is out, so its count fills the holes. */
  readCharge(consumedMah: number, voltageV: number): void {
    const last = this.counted;
    if (last && this.unmeteredS > last.unmeteredS && consumedMah > last.consumedMah) {
      const usedWh = ((consumedMah - last.consumedMah) * (voltageV + last.voltageV)) / 2000;
      this.energyWh = Math.max(this.energyWh, last.energyWh + usedWh);
      this.unmeteredS = last.unmeteredS;
    }
    this.counted = { consumedMah, voltageV, energyWh: this.energyWh, unmeteredS: this.unmeteredS };
  }

  advance(byS: number, { running, airborne }: { running: boolean; airborne: boolean }): void {
    this.timeS += byS;
    if (!running) return;
    this.runningS += byS;
    const watts = this.power?.watts;
    // Nothing flies on no power: that is a missing sensor.
    if (watts === undefined || (watts === 0 && airborne)) this.unmeteredS += byS;
    else this.energyWh += (watts * byS) / 3600;
  }

  reboot(): void {
    this.reading = this.counted = undefined;
  }

  totalWh(): number | null {
    const { runningS: timeS, energyWh, unmeteredS } = this;
    return energyBetweenWh({ timeS: 0, energyWh: 0, unmeteredS: 0 }, { timeS, energyWh, unmeteredS });
  }
}
