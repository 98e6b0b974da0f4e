// What the air does to an airframe: how fast it gets along a track, and what power that takes.
import type { Wind } from '../site/site.js';
import type { Airframe, Performance } from './types.js';

/** ArduCopter SITL's quadcopter, at the stock limit of 30° of lean. */
export const DEFAULT_MAX_AIRSPEED_MPS = 10.3;
/** Against a wind that it cannot beat, a drone is reckoned to make this, so that every figure stays finite. */
export const LEAST_HEADWAY_MPS = 0.5;
/** Beyond its cruise speed nothing is known of an airframe. Its power is taken to grow at least as SITL's does. */
const LEAST_RISE = { share: 0.08, atMps: 10 };

/** A drone that is set to cruise faster than the default limit is taken to be able to, and no more. */
export function maxAirspeedOf({ maxAirspeedMps, cruiseMps }: Airframe): number {
  return maxAirspeedMps ?? Math.max(DEFAULT_MAX_AIRSPEED_MPS, cruiseMps);
}

/** Undefined where the air is calm. */
export function steadyWindOf({ wind }: Performance): Wind | undefined {
  return wind !== undefined && wind.speedMps > 0 ? wind : undefined;
}

const upwind = { fromDeg: 0, east: 0, north: 1 };

/** The cosine of the angle between a track and where the wind comes from: 1 is dead against it. */
export function headShare(eastM: number, northM: number, { fromDeg }: Wind): number {
  if (upwind.fromDeg !== fromDeg) {
    upwind.fromDeg = fromDeg;
    upwind.east = Math.sin((fromDeg * Math.PI) / 180);
    upwind.north = Math.cos((fromDeg * Math.PI) / 180);
  }
  const lengthM = Math.sqrt(eastM * eastM + northM * northM);
  return lengthM > 0 ? (eastM * upwind.east + northM * upwind.north) / lengthM : 0;
}

/** The ground speed along a track at the airspeed limit. Zero or less where the track cannot be held. */
export function headwayMps(head: number, windMps: number, airframe: Airframe): number {
  const spare = maxAirspeedOf(airframe) ** 2 - windMps * windMps * (1 - head * head);
  return spare < 0 ? 0 : Math.sqrt(spare) - windMps * head;
}

/** The autopilot holds its cruise speed over the ground until it leans as far as it may. */
export function groundSpeedMps(eastM: number, northM: number, performance: Performance): number {
  const wind = steadyWindOf(performance);
  if (!wind) return Math.min(performance.cruiseMps, performance.maxAirspeedMps ?? Infinity);
  const mostMps = headwayMps(headShare(eastM, northM, wind), wind.speedMps, performance);
  return Math.min(performance.cruiseMps, Math.max(LEAST_HEADWAY_MPS, mostMps));
}

export function airspeedMps(groundMps: number, head: number, windMps: number): number {
  return Math.sqrt(Math.max(0, groundMps * groundMps + windMps * windMps + 2 * groundMps * windMps * head));
}

/** In level flight. It goes with the square of the airspeed through the hover and the cruise, and never dips. */
export function powerW(throughAirMps: number, airframe: Airframe): number {
  const { hoverW, cruiseMps, cruiseWhPerM } = airframe;
  const riseW = Math.max(0, 3600 * cruiseWhPerM * cruiseMps - hoverW);
  const squared = Math.min(throughAirMps, maxAirspeedOf(airframe)) ** 2;
  const beyond = squared - cruiseMps * cruiseMps;
  if (beyond <= 0) return hoverW + (riseW * squared) / (cruiseMps * cruiseMps);
  const slope = Math.max(riseW, LEAST_RISE.share * hoverW) / Math.max(cruiseMps, LEAST_RISE.atMps) ** 2;
  return hoverW + riseW + slope * beyond;
}

/** To stay in one place. */
export function hoverPowerW(performance: Performance): number {
  const wind = steadyWindOf(performance);
  return wind ? powerW(wind.speedMps, performance) : performance.hoverW;
}
