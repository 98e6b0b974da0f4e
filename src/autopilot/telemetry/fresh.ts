import type { Reading, VehicleState } from '../types.js';

export type ReadingKey = {
  [Key in keyof VehicleState]-?: NonNullable<VehicleState[Key]> extends Reading<unknown> ? Key : never;
}[keyof VehicleState];

type ValueOf<Key extends ReadingKey> = NonNullable<VehicleState[Key]>['value'];

/** Short of 5 s, so that whoever polls has seen it by then. */
export const SILENT_AFTER_MS = 4500;

/** Ten in a row go missing six times in a million at 30% loss. */
const SLOW_REPORTS_MISSED = 10;

/** Null stands for the slow readings, whose limit follows their rate. */
const STALE_AFTER_MS: Record<ReadingKey, number | null> = {
  heartbeat: 5000,
  position: 3000,
  missionSeq: 5000,
  // Sent only when it changes, and forgotten on a reboot.
  home: Infinity,
  lean: null,
  wind: null,
  batteries: null,
  gps: null,
  ekf: null,
  prearmOk: null,
  landed: null,
};

export function staleAfterMs(state: VehicleState, key: ReadingKey): number {
  return STALE_AFTER_MS[key] ?? SLOW_REPORTS_MISSED * Math.max(1000, state.slowIntervalMs ?? 0);
}

/** The reading's value, or undefined if it has never arrived or is stale. */
export function fresh<Key extends ReadingKey>(state: VehicleState, key: Key, nowMs: number): ValueOf<Key> | undefined {
  const reading = state[key];
  return reading && nowMs - reading.atMs <= staleAfterMs(state, key) ? reading.value : undefined;
}

export function isSilent(state: VehicleState, nowMs: number): boolean {
  return nowMs - state.lastHeardMs > SILENT_AFTER_MS;
}
