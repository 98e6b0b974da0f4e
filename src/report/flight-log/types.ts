import type { End } from '../../dispatch/vehicle/state.js';
import type { GeoPoint, LatLon } from '../../site/types.js';

// Null is "the records do not show it". Each `...Utc` is ISO 8601, by the station's clock.

export interface Aircraft {
  sysid: number;
  name: string;
  registration: string | null;
}

export interface Incident {
  /** Of the first time that it was said. */
  atUtc: string;
  level: 'warning' | 'alert';
  message: string;
  times: number;
}

/** From a take-off to a landing, however many missions it was given. */
export interface LoggedSortie extends Aircraft {
  /** From 1, in the order of take-off. */
  number: number;
  /** At take-off. */
  pilot: string | null;
  takeoffUtc: string | null;
  landingUtc: string | null;
  /** Where either of those is unknown, the time for which it is known to have flown. */
  flightS: number;
  takeoffPlace: LatLon | null;
  landingPlace: LatLon | null;
  /** As the station saw it. */
  end: End | null;
  greatestHeightM: number | null;
  heightAbove: 'ground' | 'take-off';
  /** Over the ground, from where it took off. */
  greatestDistanceM: number | null;
  flownM: number | null;
  energyWh: number | null;
  takeoffBatteryFraction: number | null;
  landingBatteryFraction: number | null;
  incidents: Incident[];
  /** What is unknown about it, and any change of pilot. */
  remarks: string[];
  /** `altitudeM` is above its pad, and `aboveSeaM` above sea level. */
  track: (GeoPoint & { atS: number; aboveSeaM: number | null })[];
}

export interface AircraftTotals extends Aircraft {
  sorties: number;
  /** Those with an unknown take-off, landing or energy. With any, the sums are the least that they can be. */
  incompleteSorties: number;
  flightS: number;
  flownM: number | null;
  energyWh: number | null;
  incidents: number;
}

export interface LoggedOrder {
  atUtc: string;
  atS: number;
  order: string;
  /** Null for the whole swarm. */
  sysid: number | null;
  message: string;
}

export interface FlightLog {
  sorties: LoggedSortie[];
  aircraft: AircraftTotals[];
  /** Amendments too. Null with no journal. */
  orders: LoggedOrder[] | null;
  notes: string[];
}
