import type { Zone } from '../site/zone.js';
import type { Airframe } from '../performance/types.js';
import type { Failsafes } from '../separation/failsafes.js';
import type { Site } from '../site/site.js';
import type { GeoPoint, LatLon, Stretch } from '../site/types.js';
import type { Algorithm } from '../solver/types.js';

/** One row of a fleet file. */
export interface FleetEntry extends Partial<Airframe> {
  sysid: number;
  radiusM: number;
  altitudeM: number;
  name?: string;
  /** These two are only for the flight log. */
  registration?: string;
  pilot?: string;
  lat?: number;
  lon?: number;
  /** Cells in series. Lets voltage contradict a wrong percentage. */
  cells?: number;
}

export type FigureSource = 'fleet-file' | 'vehicle' | 'default';

/** A drone with every figure filled in, as it is at the moment of planning. */
export interface Drone {
  sysid: number;
  name: string;
  radiusM: number;
  /** The height at which it works, above the ground under it. */
  altitudeM: number;
  pad: LatLon;
  position: GeoPoint;
  airborne: boolean;
  chargeWh: number;
  airframe: Airframe;
  sources: Record<keyof Airframe | 'chargeWh', FigureSource>;
  /** The vehicle's own limits, such as its fence. Its ceiling is above its pad, wherever it flies. */
  ceilingM?: number;
  maxRangeM?: number;
  /** The charge at which the vehicle's battery failsafe would act, where that is above the reserve. */
  failsafeWh?: number;
  /** What it does by itself when something fails. Absent where its parameters were not read: stock is assumed. */
  failsafes?: Failsafes;
  /** The fence that it carries on board. */
  fence?: Zone[];
  /** The height above sea level that it reports for its pad. */
  padElevationM?: number;
  /** The horizontal accuracy that it reports, as one sigma. */
  accuracyM?: number;
  /** Where it took off, if it is to land elsewhere. Its heights stay above this. */
  takeoffPad?: LatLon;
}

export interface FlightRules {
  /** Taken off every radius, so that position error opens no gap. */
  overlapM: number;
  /** Above the ground under the drone. */
  ceilingM: number;
  /** From each drone's own pad, over the ground. */
  maxRangeM: number;
  separationM: number;
  /** Routes are kept `separationM + trackingMarginM` apart: the clearance. */
  trackingMarginM: number;
  /** Level flight stays at or above this, unless the drone works lower or nothing else separates it. */
  minTransitAltitudeM: number;
  /** The least time for which the whole line must be covered. */
  minHoldS: number;
  /** The share of the capacity that is still in the battery on landing. */
  reserveFraction: number;
  /** From a failsafe's start until an order to give way has reached another drone. Absent is the default. */
  reactionS?: number;
  /** Stations and routes keep this from every zone: sideways, above and below. Absent is the default. */
  zoneMarginM?: number;
  /** Over terrain, added to the transit height for the data's error and for trees. Absent is the default. */
  terrainAllowanceM?: number;
  /** How far two drones' barometers may drift apart in a flight. Absent is no more than the tracking margin takes. */
  heightDriftM?: number;
}

/** A drone whose RTL would pass too low over the ground, or hit it. */
export interface LowRtl {
  sysid: number;
  /** Where it comes lowest, and its height over the ground there. Below zero it hits. */
  place: LatLon;
  heightM: number;
  /** The RTL height, above its pad, that clears all the ground from anywhere on its routes. */
  clearsAtM: number;
}

/** What the rules come to on this site, with the drones' errors. */
export interface Margins {
  /** Between any two routes or stations. */
  clearanceM: number;
  overlapM: number;
  padSpacingM: number;
  /** Added to the settings' arrival radius. */
  extraArrivalM: number;
}

/** The ground under a path, and the path over it, each as pairs of metres along it and metres above sea level. */
export interface SideView {
  ground: [number, number][];
  path: [number, number][];
}

/** For drawing. The path of the line is its stations. */
export interface Profiles {
  line: SideView;
  routes: { sysid: number; outbound: SideView; homebound: SideView }[];
}

export type Objective = 'energy' | 'endurance';

export interface PlanOptions {
  objective: Objective;
  algorithm: Algorithm;
  seed: number;
  timeLimitS: number;
  /** Where the whole line cannot be covered, plan the longest stretch that can. */
  partial: boolean;
}

export interface Station extends GeoPoint {
  sysid: number;
  radiusM: number;
  /** Only over terrain: its height above the ground under it, and that ground's above sea level. */
  aboveGroundM?: number;
  groundElevationM?: number;
  alongM: number;
  /** Sideways from the line, left positive. Zero unless the place on the line is taken. */
  offsetM: number;
  /** What it answers for, with the overlap margin taken off. */
  covers: Stretch;
  /** The solver's figure for getting there: the climb and the straight distance, or the way round zones. */
  energyWh: number;
  /** The same along the real route, with its detours and stops. */
  routedEnergyWh: number;
}

/**
 * One drone's flight, from where it is to its pad. It stops at every point of a route, and flies a leg only once
 * released. Each leg that starts in the air starts at a gate: a timed hold of `gateS`, which a live station cuts
 * short or renews, and which runs out by itself under a dead one.
 */
export interface Sortie {
  sysid: number;
  drone: Drone;
  /** Null for a drone that is only going home. */
  station: Station | null;
  /** From the drone's position to the station, as one leg. From a pad it starts straight up. Empty with no station. */
  outbound: GeoPoint[];
  /** One leg, or two where it may have to queue near the pad. The last ends straight down on the pad. */
  homebound: GeoPoint[][];
  /** Whole seconds on station, before the gate of the first leg home. */
  holdS: number;
  gateS: number;
  /** Drones that must get clear before this one's first leg is released. */
  waitsFor: number[];
  /**
   * Only on a way home for which there was no clear route: the drones whose hovering places it passes too near. The
   * leg that does so must wait until they have gone.
   */
  blockedBy?: number[];
  /** At nominal speeds with no station to cut holds short, in seconds from the start. */
  timetable: { releaseS: number; arriveS: number; leaveS: number; landS: number };
  /** From leaving the station to standing on the pad, with no gate waited out. */
  homeS: number;
  homeWh: number;
  /** The whole timetable: out, every hold and gate, and home. */
  totalWh: number;
  /** The charge that must be left on landing. */
  reserveWh: number;
}

/** Two drones that a failsafe on station could bring within the clearance. */
export interface Exposure {
  /** The lower comes first. */
  sysids: [number, number];
  /** Whether one's failsafe passes where the other hovers, or both must be on their way home. */
  kind: 'hovering' | 'both-returning';
  /** The least time from the failsafe's start until that drone is within the clearance of the other's station or path. */
  timeToGiveWayS: number;
}

/** A drone whose RTL would take it where a zone forbids. */
export interface RtlCrossing {
  sysid: number;
  /** The zone's name. */
  zone: string;
}

export interface Plan {
  format: 'hoverline-plan';
  version: 1;
  /** A digest of the rest, by which a dispatch names the plan that it confirms. */
  id: string;
  line: LatLon[];
  lengthM: number;
  rules: FlightRules;
  /** Absent is the level site, known exactly. */
  site?: Site;
  /** In order along the line. */
  stations: Station[];
  /** In order of release. */
  sorties: Sortie[];
  spares: Drone[];
  /** Empty unless a partial plan was asked for. */
  dark: Stretch[];
  solver: {
    objective: Objective;
    algorithm: Algorithm;
    seed: number;
    /** The worst drone's energy in Wh, or for `endurance` its time on station in seconds. */
    value: number;
    /** No placement does better than this, in the same unit. */
    bound: number;
    gap: number;
    optimal: boolean;
  };
  maxEnergyWh: number;
  maxRoutedEnergyWh: number;
  /** From the last arrival until the first drone must leave. */
  endurance: { coveredS: number; limitedBySysid: number };
  /** Absent from a plan that was made before these were worked out, which says nothing of them. */
  exposures?: Exposure[];
  /** Absent where there are none. */
  rtlCrossings?: RtlCrossing[];
  /** Absent where there are none. */
  lowRtls?: LowRtl[];
  /** Absent from a plan that was made before these were worked out, whose margins are its rules. */
  margins?: Margins;
  /** Only over terrain. */
  profiles?: Profiles;
  /** Assumptions and warnings for the operator, such as level ground. */
  notes: string[];
}

export interface PlanRequest {
  line: LatLon[];
  drones: Drone[];
  rules: FlightRules;
  /** Left out, it is the level site that the drones' pads give. */
  site?: Site;
  options: PlanOptions;
}

/**
 * A drone that is in the air, or is about to be, as a new route must reckon with it. Its own points are above the
 * site's datum. Its station and its sortie are as they were planned, above its pad.
 */
export interface Traffic {
  sysid: number;
  /** Where it hovers now or will come to hover. New routes and stations keep the clearance from these. */
  parksAt: GeoPoint[];
  /** What is left of its route. New stations keep the clearance from it. */
  route: GeoPoint[];
  /** A silent drone's route is only a guess: it is avoided where that is possible. */
  silent: boolean;
  /**
   * All the space that it may be in, where we cannot command it, as paths. A leg that nears these is not cleared, so
   * new stations and routes out keep the clearance from them, and so do ways home wherever any can.
   */
  occupies?: GeoPoint[][];
  /** The station at which it can be counted on to cover the line. */
  serves?: Station;
  /** For one that has yet to leave its station: when its mission would take it home, in seconds from now. */
  due?: { sortie: Sortie; leavesInS: number };
}

/** Cover whatever the traffic does not serve, moving as few drones as is sensible. */
export interface AmendRequest {
  line: LatLon[];
  rules: FlightRules;
  site?: Site;
  options: PlanOptions;
  /** On the ground, and allowed to launch. */
  spares: Drone[];
  /** On station, and allowed to shift. Each is in `traffic` too. */
  movable: Drone[];
  traffic: Traffic[];
  /** The stations of the plan that was dispatched. Replacements are drawn back to them, so that none drifts. */
  planned?: Station[];
}

export interface Amendment {
  /** New flights, in order of release. One for a movable drone replaces the one that it has. */
  sorties: Sortie[];
  /** What stays uncovered afterwards. */
  dark: Stretch[];
}

/** Bring one airborne drone home from wherever it has stopped. */
export interface ReturnRequest {
  line: LatLon[];
  rules: FlightRules;
  site?: Site;
  drone: Drone;
  /** Everyone else. */
  traffic: Traffic[];
}

/** Stagger again the holds of drones on station. */
export interface RetimeRequest {
  /** With it, a drone that gets a new hold also gets a way home round the space that traffic occupies. */
  line?: LatLon[];
  rules: FlightRules;
  site?: Site;
  due: {
    sortie: Sortie;
    chargeWh: number;
    leavesInS: number;
    /**
     * The hold on board is gone, because the drone gave way and came back. It gets a new one that ends by
     * `leavesInS`, or is named as unmended where none is clear and within its battery.
     */
    lapsed?: true;
    /** The wind has made the hold on board too long for its battery. It gets a new one that ends by then. */
    mustLeaveInS?: number;
  }[];
  traffic: Traffic[];
}

export interface Retiming {
  sorties: Sortie[];
  /** Those that should leave sooner, and are too near their time for a new mission. */
  unmended: number[];
}
