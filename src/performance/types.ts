import { groundOf, type Ground } from '../site/ground.js';
import type { LocalFrame } from '../site/local-frame.js';
import type { Site, Wind } from '../site/site.js';

export interface Airframe {
  climbMps: number;
  cruiseMps: number;
  descentMps: number;
  /** Over the last 10 m. */
  landMps: number;
  accelerationMps2: number;
  climbWhPerM: number;
  cruiseWhPerM: number;
  /** Also the least cost of descending. */
  hoverW: number;
  capacityWh: number;
  /** The most that it makes through the air. Read it with `maxAirspeedOf`, which has the default. */
  maxAirspeedMps?: number;
}

/** An airframe on a site. */
export interface Performance extends Airframe {
  ground: Ground;
  wind: Wind | undefined;
}

export function performanceOf(airframe: Airframe, site: Site, frame: LocalFrame): Performance {
  return { ...airframe, ground: groundOf(site, frame), wind: site.wind };
}
