import type { Line } from '../site/line.js';
import { LocalFrame } from '../site/local-frame.js';
import { heightErrorAmong, positionErrorAmong, separationOn } from '../site/margins.js';
import { PadFrame } from '../site/pad-frame.js';
import { LEVEL_SITE, type Site } from '../site/site.js';
import type { Drone, FlightRules, Traffic } from './types.js';

/** So that a route planned at the clearance still keeps it after rounding to MAVLink's centimetres. */
const ROUNDING_M = 0.02;
/** Lanes, layers and relief points lie this much more than the clearance apart. */
export const STEP_SLACK_M = 0.25;

/** For rules that state none. */
const DEFAULT_TERRAIN_ALLOWANCE_M = 10;

export interface Terms {
  rules: FlightRules;
  site: Site;
}

export interface Job extends Terms {
  line: Line;
}

/** Every field in which some request names drones. */
interface Request {
  site?: Site;
  drone?: Drone;
  drones?: Drone[];
  spares?: Drone[];
  movable?: Drone[];
  due?: { sortie: { drone: Drone } }[];
  traffic?: Traffic[];
}

/** The elevations that these drones report for their pads. */
export function padElevationsM(drones: Drone[]): number[] {
  return drones.flatMap(({ padElevationM }) => padElevationM ?? []);
}

/** The site that a request gives, or else the level site of the pads that it names. */
export function siteOf({ site, drone, drones = [], spares = [], movable = [], due = [], traffic = [] }: Request): Site {
  if (site) return site;
  const holding = [...due, ...traffic.flatMap((other) => other.due ?? [])].map(({ sortie }) => sortie.drone);
  return siteFor([...(drone ? [drone] : []), ...drones, ...spares, ...movable, ...holding]);
}

/** The site on this ground, with the errors that these drones report. */
export function siteFor(drones: Drone[], ground = LEVEL_SITE.ground): Site {
  const site = { ...LEVEL_SITE, ground };
  const frame = drones[0] && new LocalFrame(drones[0].pad);
  const misfitsM = drones.flatMap((drone) =>
    drone.padElevationM === undefined ? [] : drone.padElevationM - new PadFrame(site, frame!, drone).elevationM,
  );
  const positionErrorM = positionErrorAmong(drones.flatMap(({ accuracyM }) => accuracyM ?? []));
  return { ground, heightErrorM: heightErrorAmong(misfitsM), ...(positionErrorM !== undefined && { positionErrorM }) };
}

export function allowanceOf({ terrainAllowanceM = DEFAULT_TERRAIN_ALLOWANCE_M }: FlightRules): number {
  return terrainAllowanceM;
}

export function clearanceOf({ rules, site }: Terms): number {
  return separationOn(site, rules) + rules.trackingMarginM + ROUNDING_M;
}

export function stepOf(terms: Terms): number {
  return clearanceOf(terms) + STEP_SLACK_M;
}
