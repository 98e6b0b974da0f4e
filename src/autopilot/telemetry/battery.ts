import { fresh } from './fresh.js';
import type { Battery, VehicleState } from '../types.js';

/** A lithium-polymer cell at rest: volts, and the share of its charge that is left. */
const RESTING_CELL: readonly (readonly [number, number])[] = [
  [3.3, 0],
  [3.69, 0.1],
  [3.74, 0.2],
  [3.8, 0.4],
  [3.84, 0.5],
  [3.87, 0.6],
  [3.95, 0.7],
  [4.02, 0.8],
  [4.11, 0.9],
  [4.2, 1],
];

/** Voltage is a coarse gauge: it overrules the count only when it is this much lower. */
const VOLTAGE_TOLERANCE_FRACTION = 0.25;
/** Above this the pack sags, and its voltage says little. */
const RESTING_CURRENT_A = 3;
/** No lithium cell in working order reads outside these. */
const CELL_RANGE_V = { least: 2.8, most: 4.45 };

export function restingCellFraction(cellV: number): number {
  let below: readonly [number, number] | undefined;
  for (const above of RESTING_CELL) {
    if (cellV <= above[0]) {
      return below ? below[1] + ((above[1] - below[1]) * (cellV - below[0])) / (above[0] - below[0]) : 0;
    }
    below = above;
  }
  return 1;
}

export function fitsCellCount(voltageV: number, cells: number): boolean {
  return voltageV >= cells * CELL_RANGE_V.least && voltageV <= cells * CELL_RANGE_V.most;
}

export function flightBattery(state: VehicleState, nowMs: number): Battery | undefined {
  return fresh(state, 'batteries', nowMs)?.[0];
}

/**
 * What the voltage says is left, where that is far less than the autopilot reports. ArduPilot counts down from
 * full at every boot, whatever pack is plugged in.
 */
export function contradictingFraction(state: VehicleState, nowMs: number, cells?: number): number | undefined {
  const battery = flightBattery(state, nowMs);
  if (!cells || !battery || battery.voltageV === null || battery.remainingFraction === null) return undefined;
  const resting = state.heartbeat?.value.armed === false && (battery.currentA ?? 0) < RESTING_CURRENT_A;
  if (!resting) return undefined;
  const byVoltage = restingCellFraction(battery.voltageV / cells);
  return byVoltage < battery.remainingFraction - VOLTAGE_TOLERANCE_FRACTION ? byVoltage : undefined;
}

/** The share of the flight battery that is left, or undefined where that is unknown or stale. */
export function remainingFraction(state: VehicleState, nowMs: number, cells?: number): number | undefined {
  return contradictingFraction(state, nowMs, cells) ?? flightBattery(state, nowMs)?.remainingFraction ?? undefined;
}
