import type { Drone, FleetEntry } from '../planning/types.js';
import { round } from './round.js';
import type { DroneReport, FittedEntry, WindReport } from './types.js';

const COSTS = ['climbWhPerM', 'cruiseWhPerM', 'hoverW'] as const;
/** In less wind than this, the costs are within a few percent of calm air's. */
const WINDY_MPS = 2;

export function wasWindy(wind: WindReport | undefined): boolean {
  return [wind?.expected, ...(wind?.estimates ?? [])].some((it) => it && it.speedMps >= WINDY_MPS);
}

/**
 * The table that was flown, with each cost that the flight measured put in. Speeds are left alone: a stated speed
 * is one that pre-flight holds the vehicle's parameters to.
 *
 * A table's costs are for calm air. Wind moves the cost of a metre flown either way, and can make a rotor's hover
 * cheaper, so a windy flight leaves the first alone and may only raise the others.
 */
export function fittedFleet(
  flown: FleetEntry[],
  drones: DroneReport[],
  planned: Map<number, Drone>,
  windy: boolean,
): FittedEntry[] {
  // With the pads, the next plan can be made with no link.
  const padOf = (sysid: number) => {
    const pad = planned.get(sysid)?.pad;
    return pad && { lat: round(pad.lat, 7), lon: round(pad.lon, 7) };
  };
  const entries = new Map<number, FittedEntry>(
    flown.map((entry) => [entry.sysid, { ...padOf(entry.sysid), ...entry }]),
  );
  for (const { sysid, fit } of drones) {
    for (const cost of COSTS) {
      const value = fit[cost];
      // A drone that the table leaves out is someone else's, and listing it would let the next plan fly it.
      if (value === null || (flown.length > 0 && !entries.has(sysid))) continue;
      if (windy && (cost === 'cruiseWhPerM' || value <= (planned.get(sysid)?.airframe[cost] ?? Infinity))) continue;
      entries.set(sysid, { ...entries.get(sysid), sysid, [cost]: value });
    }
  }
  return [...entries.values()];
}
