import { performanceOf, type Performance } from '../performance/types.js';
import { limitsOf } from './drone.js';
import { atHeight, groundDistance, type Vec3 } from '../site/geometry.js';
import { zoneMapOf, type ZoneMap } from '../site/zone-map.js';
import type { Job } from './job.js';
import type { Drone } from './types.js';
import type { Stretch } from '../site/types.js';

/** A drone that is said to be aloft is at least this high, whatever its barometer reads. */
const LOWEST_ALOFT_M = 0.01;
/** No route flies level below this, even to slip out from under a station. */
export const LOWEST_FLIGHT_M = 2.5;

/** A drone in the line's frame, with the limits that hold for it. */
export interface Aircraft {
  sysid: number;
  drone: Drone;
  performance: Performance;
  start: Vec3;
  pad: Vec3;
  /** Its radius, less the overlap margin. */
  halfWidthM: number;
  /** Level flight stays at or above this wherever it can. */
  floorM: number;
  ceilingM: number;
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

export function aircraftOf(drone: Drone, job: Job): Aircraft {
  const { line, rules } = job;
  const limits = limitsOf(drone, rules);
  const startM = drone.airborne ? Math.max(drone.position.altitudeM, LOWEST_ALOFT_M) : 0;
  return {
    ...limits,
    sysid: drone.sysid,
    drone,
    performance: performanceOf(drone.airframe, job.site, line.frame),
    start: atHeight(line.ground(drone.position), startM),
    pad: line.ground(drone.pad),
    halfWidthM: drone.radiusM - rules.overlapM,
    floorM: Math.min(Math.max(rules.minTransitAltitudeM, LOWEST_FLIGHT_M), drone.altitudeM, limits.ceilingM),
    zones: zoneMapOf(job, drone.fence),
  };
}

/** Whether it can work at all, wherever the line is. */
export function canWork({ halfWidthM, drone, ceilingM }: Aircraft): boolean {
  return halfWidthM > 0 && drone.altitudeM <= ceilingM;
}

/** The solver's figure for getting somewhere: the climb and the straight distance. */
export function straightWh({ drone, start }: Aircraft, point: Vec3): number {
  const { climbWhPerM, cruiseWhPerM } = drone.airframe;
  return Math.max(0, drone.altitudeM - start.z) * climbWhPerM + groundDistance(start, point) * cruiseWhPerM;
}
