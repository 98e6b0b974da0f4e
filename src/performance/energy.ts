import { groundDistance, type Vec3 } from '../site/geometry.js';
import { airspeedMps, headShare, hoverPowerW, powerW, steadyWindOf } from './airspeed.js';
import { isTakeOff, landingS, moveS, SPOOL_UP_S, steadyS, STOP_S, uprightS } from './timing.js';
import type { Performance } from './types.js';

export { moveS, SLOW_LANDING_M, SPOOL_UP_S, STOP_S, topSpeedMps } from './timing.js';

/** The autopilot keeps a hold in 16 bits. */
export const MAX_HOLD_S = 65535;

/** Kept out of every hold: a copter reports its charge in whole percentages, and no flight goes just as planned. */
const UNMODELLED_S = 25;
/** The motors idle on the pad, but for this long at flying power: before it lifts off, and until it finds that it is down. */
const POWERED_ON_PAD_S = { takeOff: 1, landing: 0.5 };
/** At its full climb rate, what airspeed adds to the power is this much more again, since the leaning rotors meet more air. */
const LEANING_CLIMB = 0.8;

export interface FlightCost {
  timeS: number;
  energyWh: number;
}

export function hoverWh(seconds: number, performance: Performance): number {
  return (seconds * hoverPowerW(performance)) / 3600;
}

export function hoverS(energyWh: number, performance: Performance): number {
  return (energyWh * 3600) / hoverPowerW(performance);
}

/** The longest hold that the charge left over from the rest of a flight may be spent on. */
export function holdableS(spareWh: number, performance: Performance): number {
  return hoverS(spareWh, performance) - UNMODELLED_S;
}

/** In calm air its own cost for a metre is believed, even where that is less than hovering would be. */
function levelW(from: Vec3, to: Vec3, groundMps: number, performance: Performance): number {
  const wind = steadyWindOf(performance);
  if (wind) {
    return powerW(airspeedMps(groundMps, headShare(to.x - from.x, to.y - from.y, wind), wind.speedMps), performance);
  }
  const { hoverW, cruiseMps, cruiseWhPerM } = performance;
  return hoverW + (3600 * cruiseWhPerM * cruiseMps - hoverW) * (groundMps / cruiseMps) ** 2;
}

/** At the top speed of a move. Sinking pays for airspeed, but never for the hover. */
function steadyW(from: Vec3, to: Vec3, seconds: number, performance: Performance): number {
  const { hoverW, climbMps, climbWhPerM } = performance;
  const alongW = levelW(from, to, groundDistance(from, to) / seconds, performance);
  const climbW = 3600 * climbWhPerM * climbMps;
  const share = (to.z - from.z) / seconds / climbMps;
  const leaningW = LEANING_CLIMB * Math.max(0, alongW - hoverW);
  return share > 0
    ? Math.max(alongW + share * (climbW - hoverW + leaningW), Math.min(alongW, climbW))
    : Math.max(alongW + share * (Math.max(0, climbW - hoverW) + leaningW), Math.min(alongW, hoverW));
}

/**
 * The time and energy to fly a path, stopping at every point after the first. A path that starts on the ground takes
 * off, and one that ends there lands.
 */
export function flightCost(path: readonly Vec3[], performance: Performance): FlightCost {
  let timeS = path.length > 1 && performance.ground.touches(path[0]!) ? SPOOL_UP_S : 0;
  let hoveringS = timeS && POWERED_ON_PAD_S.takeOff;
  let movingJ = 0;
  for (let i = 1; i < path.length; i++) {
    const from = path[i - 1]!;
    const to = path[i]!;
    if (i === path.length - 1 && performance.ground.touches(to)) {
      const downS = landingS(from, to, performance);
      timeS += downS;
      hoveringS += downS + POWERED_ON_PAD_S.landing;
      continue;
    }
    const takesOff = i === 1 && isTakeOff(from, to, performance);
    const stepS = takesOff ? uprightS(from, to, performance) : moveS(from, to, performance) + STOP_S;
    const movingS = steadyS(from, to, performance);
    timeS += stepS;
    hoveringS += stepS - movingS;
    if (movingS > 0) movingJ += movingS * steadyW(from, to, movingS, performance);
  }
  return { timeS, energyWh: movingJ / 3600 + hoverWh(hoveringS, performance) };
}
