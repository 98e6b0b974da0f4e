import type { Craft } from './craft.js';

export const LEVEL = { good: 0, low: 1, critical: 2 } as const;
type Level = (typeof LEVEL)[keyof typeof LEVEL];

const RESTING_VOLTAGE = 1;

/** Holds the pack against the failsafe's thresholds. */
export class BatteryMonitor {
  /** The worst so far: it never gets better in flight. */
  level: Level = LEVEL.good;
  private lowForMs = 0;
  private criticalForMs = 0;

  constructor(private readonly craft: Craft) {}

  /** As it reads now, however briefly. */
  get reading(): Level {
    const { BATT_LOW_VOLT, BATT_CRT_VOLT } = this.craft.parameters.values;
    return this.levelOf(this.voltageV < BATT_LOW_VOLT, this.voltageV < BATT_CRT_VOLT);
  }

  /** Returns true as the level gets worse. A voltage counts only once it has stayed down for a while. */
  step(dtMs: number): boolean {
    const { BATT_LOW_VOLT, BATT_CRT_VOLT, BATT_LOW_TIMER } = this.craft.parameters.values;
    const { voltageV } = this;
    this.lowForMs = voltageV < BATT_LOW_VOLT ? this.lowForMs + dtMs : 0;
    this.criticalForMs = voltageV < BATT_CRT_VOLT ? this.criticalForMs + dtMs : 0;
    const limitMs = BATT_LOW_TIMER > 0 ? BATT_LOW_TIMER * 1000 : Infinity;
    const level = this.levelOf(this.lowForMs > limitMs, this.criticalForMs > limitMs);
    if (level <= this.level) return false;
    this.level = level;
    return true;
  }

  private get voltageV(): number {
    const { battery, parameters } = this.craft;
    return parameters.values.BATT_FS_VOLTSRC === RESTING_VOLTAGE ? battery.restingVoltageV : battery.voltageV;
  }

  private levelOf(lowVoltage: boolean, criticalVoltage: boolean): Level {
    const { battery, parameters } = this.craft;
    const { values } = parameters;
    if (!values.BATT_MONITOR) return LEVEL.good;
    const leftMah = Math.max(0, values.BATT_CAPACITY - battery.consumedMah);
    if (criticalVoltage || leftMah < values.BATT_CRT_MAH) return LEVEL.critical;
    return lowVoltage || leftMah < values.BATT_LOW_MAH ? LEVEL.low : LEVEL.good;
  }
}
