import type { Drone, FleetEntry } from '../planning/types.js';
import { round } from './round.js';
import type { DroneReport, FittedEntry } from './types.js';

const COSTS = ['climbWhPerM', 'cruiseWhPerM', 'hoverW'] as const;

/**
 * The table that was flown, with each cost that the flight measured put in. Speeds are left alone: a stated speed
 * is one that pre-flight holds the vehicle's parameters to.
 */
export function fittedFleet(flown: FleetEntry[], drones: DroneReport[], planned: Map<number, Drone>): FittedEntry[] {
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
      entries.set(sysid, { ...entries.get(sysid), sysid, [cost]: value });
    }
  }
  return [...entries.values()];
}
