import type { Outcome } from '../dispatch/types.js';
import type { End } from '../dispatch/vehicle/state.js';
import type { FleetEntry, SideView, Station } from '../planning/types.js';
import type { Wind } from '../site/site.js';
import type { GeoPoint, LatLon } from '../site/types.js';
import type { Zone } from '../site/zone.js';
import type { FlightLog } from './flight-log/types.js';

// Null is always "the flight does not show it". A time named `...atS` is in seconds from the start of the log, on the
// station's clock. The durations of one drone are on its own clock, which a sped-up simulator runs faster.

export interface TrackPoint extends GeoPoint {
  atS: number;
  /** Only over terrain: above sea level, and above the ground under it. */
  elevationM?: number;
  aboveGroundM?: number | null;
}

export interface FittedCosts {
  climbWhPerM: number | null;
  cruiseWhPerM: number | null;
  hoverW: number | null;
  /** The speeds at which the two costs per metre were measured. */
  climbMps: number | null;
  cruiseMps: number | null;
  /** How much flight each cost rests on. */
  climbM: number;
  cruiseM: number;
  hoverS: number;
}

export interface DroneReport {
  sysid: number;
  name: string;
  airborneS: number;
  /** Time in flight with no position. The track is drawn straight across it. */
  unheardS: number;
  distanceM: number;
  maxAltitudeM: number | null;
  energyWh: number | null;
  firstBatteryFraction: number | null;
  lastBatteryFraction: number | null;
  fit: FittedCosts;
  /** Thinned to its corners. */
  track: TrackPoint[];
}

export interface Comparison {
  plannedS: number | null;
  measuredS: number | null;
  plannedWh: number | null;
  measuredWh: number | null;
}

export interface SortieReport {
  sysid: number;
  assignedAtS: number;
  /** A crash is no landing, so it is `unknown` here. */
  ended: 'landed' | 'retasked' | 'not-launched' | 'unknown';
  /** On the last sortie of each flight: how the station saw that flight end, and where it last knew the drone to be. */
  end?: End;
  lastPosition?: GeoPoint | null;
  station: Pick<Station, 'lat' | 'lon' | 'altitudeM' | 'radiusM' | 'alongM' | 'aboveGroundM'> | null;
  route: GeoPoint[];
  arrivedAtS: number | null;
  errorM: number | null;
  heightErrorM: number | null;
  /** From its pad. */
  landingErrorM: number | null;
  /** Only over terrain: where it came nearest to the ground, away from its pad. */
  lowest?: (LatLon & { aboveGroundM: number; atS: number }) | null;
  out: Comparison;
  /** `plannedS` is the longest that the mission allows; `plannedWh` is for the time really spent. */
  hold: Comparison;
  home: Comparison;
}

/** The least value in each step of time. Null starts a time for which there is none. */
export interface SeriesPoint {
  atS: number;
  valueM: number | null;
}

export interface CoverageReport {
  greatestM: number;
  /** When the whole line was first covered. */
  firstAtS: number | null;
  /** From then until the recall of all, or until the last drone's duty ended. */
  spanS: number | null;
  /** Of that time. A gap in the log does not count as covered. */
  coveredFraction: number | null;
  series: SeriesPoint[];
}

export interface Approach {
  distanceM: number;
  atS: number;
  sysids: [number, number];
}

/** A drone that may have been in the air, with no position, while others flew. */
export interface LeftOut {
  sysid: number;
  unheardS: number;
  /** The drone that came nearest to where it was last heard. */
  nearest: { sysid: number; distanceM: number; atS: number };
}

export interface ReportEvent {
  atS: number;
  source: 'journal' | 'tlog';
  level: 'info' | 'warning' | 'alert';
  type: string;
  sysid: number | null;
  message: string;
}

export interface WindReport {
  expected: Wind | null;
  /** The station's estimates, as it announced them. */
  estimates: (Wind & { atS: number })[];
}

export interface Report {
  format: 'hoverline-report';
  version: 1;
  /** ISO 8601. */
  startedAt: string;
  durationS: number;
  plan: { id: string; line: LatLon[]; lengthM: number; separationM: number } | null;
  /** As the station recorded it. A version 1 journal holds only the four fields. */
  outcome: (Pick<Outcome, 'success' | 'covered' | 'notHome' | 'message'> & Partial<Outcome>) | null;
  /** The outcome's figures, or those so far where there is no outcome. A version 1 journal gives neither. */
  holdCoveredFraction?: number | null;
  outsideMissionS?: Outcome['outsideMissionS'];
  drones: DroneReport[];
  sorties: SortieReport[];
  coverage: CoverageReport | null;
  separation: { closest: Approach | null; leftOut: LeftOut[]; series: SeriesPoint[] };
  /** The site's, and the fences on board. Absent where there are none. */
  zones?: Zone[];
  /** Absent where none was expected or estimated. */
  wind?: WindReport;
  /** Only over terrain: the line with its planned stations, and the flown sortie that came nearest to the ground. */
  profiles?: { line: SideView | null; lowest: (SideView & { sysid: number }) | null };
  events: ReportEvent[];
  /** What a pilot has to keep. */
  flightLog: FlightLog;
  /** For the next flight. A log alone does not give a radius or a working height. */
  fleet: FittedEntry[];
  /** What is missing from the records, and what that costs the report. */
  notes: string[];
}

export type FittedEntry = Partial<FleetEntry> & { sysid: number };

export interface ReportInput {
  /** Paths. */
  journal?: string | undefined;
  tlog: string;
  /** The fleet table that was flown, for the names and figures that the records lack. */
  fleet?: FleetEntry[] | undefined;
}
