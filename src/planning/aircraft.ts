import { performanceOf, type Performance } from '../performance/types.js';
import { atHeight, type Vec3 } from '../site/geometry.js';
import type { Ground } from '../site/ground.js';
import { overlapOn, strayOn } from '../site/margins.js';
import { PadFrame } from '../site/pad-frame.js';
import type { Stretch } from '../site/types.js';
import { zoneMapOf, type ZoneMap } from '../site/zone-map.js';
import { limitsOf } from './drone.js';
import { allowanceOf, type Job } from './job.js';
import type { Drone, FlightRules } from './types.js';

/** A drone that is said to be aloft is at least this high, whatever its barometer reads. */
const LOWEST_ALOFT_M = 0.01;
/** No route flies level below this, even to slip out from under a station. */
export const LOWEST_FLIGHT_M = 2.5;

/** A drone in the line's frame and on the site's datum, with the limits that hold for it. */
export interface Aircraft {
  sysid: number;
  drone: Drone;
  performance: Performance;
  ground: Ground;
  frame: PadFrame;
  start: Vec3;
  pad: Vec3;
  /** Its radius, less the overlap margin. */
  halfWidthM: number;
  /** Above the ground. Level flight stays at or above this: over terrain always, and otherwise wherever it can. */
  floorM: number;
  /** Above the ground. */
  ceilingM: number;
  /** Its own fence's ceiling, above the datum. */
  topM: number;
  /** How far it may be to the side of its route. */
  strayM: number;
  rangeM: number;
  reserveWh: number;
  zones: ZoneMap;
}

/** A place for one drone's station. */
export interface Placement {
  aircraft: Aircraft;
  point: Vec3;
  alongM: number;
  offsetM: number;
  covers: Stretch;
}

export function transitOverTerrainM(rules: FlightRules): number {
  return Math.max(rules.minTransitAltitudeM, LOWEST_FLIGHT_M) + allowanceOf(rules);
}

export function aircraftOf(drone: Drone, job: Job): Aircraft {
  const { line, rules, site } = job;
  const limits = limitsOf(drone, rules);
  const performance = performanceOf(drone.airframe, site, line.frame);
  const { ground } = performance;
  const frame = new PadFrame(site, line.frame, drone);
  const position = frame.toLocal(drone.position);
  const under = ground.under(position);
  const transitM = Math.max(rules.minTransitAltitudeM, LOWEST_FLIGHT_M);
  return {
    ...limits,
    sysid: drone.sysid,
    drone,
    performance,
    ground,
    frame,
    start: drone.airborne ? atHeight(position, Math.max(position.z, under.z + LOWEST_ALOFT_M)) : under,
    pad: ground.under(line.ground(drone.pad)),
    halfWidthM: drone.radiusM - overlapOn(site, rules),
    floorM: ground.isLevel ? Math.min(transitM, drone.altitudeM, limits.ceilingM) : transitOverTerrainM(rules),
    ceilingM: ground.isLevel ? limits.ceilingM : rules.ceilingM,
    topM: frame.elevationM + (drone.ceilingM ?? Infinity),
    strayM: strayOn(site, rules),
    zones: zoneMapOf(job, drone.fence),
  };
}

/** Whether it can work at all, wherever the line is. */
export function canWork({ halfWidthM, drone, ceilingM }: Aircraft): boolean {
  return halfWidthM > 0 && drone.altitudeM <= ceilingM;
}

/** At its working height over a place. */
export function stationOver({ ground, drone }: Aircraft, place: Vec3): Vec3 {
  return ground.above(place, drone.altitudeM);
}
