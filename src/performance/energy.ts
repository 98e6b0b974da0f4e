import { distance, groundDistance, type Vec3 } from '../site/geometry.js';
import { groundSpeedMps, hoverPowerW } from './airspeed.js';
import type { Performance } from './types.js';
import { levelWh } from './wind.js';

/** From the start of a mission until the drone leaves the ground. The motors only idle, so it costs nothing. */
export const SPOOL_UP_S = 4;
/** A waypoint's delay. Without one, ArduCopter cuts the corner. */
export const STOP_S = 1;
/** Below this height a landing slows to `landMps`. */
export const SLOW_LANDING_M = 10;
/** The autopilot keeps a hold in 16 bits. */
export const MAX_HOLD_S = 65535;

/** Kept out of every hold: a real copter is slower to settle and to stop its motors, and reports whole percentages. */
const UNMODELLED_S = 25;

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

function levelS(from: Vec3, to: Vec3, performance: Performance): number {
  return groundDistance(from, to) / groundSpeedMps(to.x - from.x, to.y - from.y, performance);
}

/** Along a straight move: the speed at which either its level or its vertical part is at its limit. */
export function topSpeedMps(from: Vec3, to: Vec3, performance: Performance): number {
  const verticalS = Math.abs(to.z - from.z) / (to.z > from.z ? performance.climbMps : performance.descentMps);
  return distance(from, to) / Math.max(levelS(from, to, performance), verticalS);
}

/** From rest to rest. */
export function moveS(from: Vec3, to: Vec3, performance: Performance): number {
  const lengthM = distance(from, to);
  if (lengthM === 0) return 0;
  const speed = topSpeedMps(from, to, performance);
  const acceleration = performance.accelerationMps2;
  return lengthM >= (speed * speed) / acceleration
    ? lengthM / speed + speed / acceleration
    : 2 * Math.sqrt(lengthM / acceleration);
}

function landingS(from: Vec3, to: Vec3, performance: Performance): number {
  const slowM = Math.min(from.z - to.z, SLOW_LANDING_M);
  return moveS(from, { x: from.x, y: from.y, z: to.z + slowM }, performance) + slowM / performance.landMps;
}

/**
 * The time and energy to fly a path, stopping at every point after the first. A path that starts on the ground takes
 * off, and one that ends there lands. A sloping climb is charged for both its parts in full, which errs high.
 */
export function flightCost(path: readonly Vec3[], performance: Performance): FlightCost {
  let timeS = path.length > 1 && performance.ground.touches(path[0]!) ? SPOOL_UP_S : 0;
  let energyWh = 0;
  for (let i = 1; i < path.length; i++) {
    const from = path[i - 1]!;
    const to = path[i]!;
    const lands = i === path.length - 1 && performance.ground.touches(to);
    const stepS = lands ? landingS(from, to, performance) : moveS(from, to, performance) + STOP_S;
    const climbM = Math.max(0, to.z - from.z);
    const otherS = Math.max(0, stepS - climbM / performance.climbMps - levelS(from, to, performance));
    timeS += stepS;
    energyWh += climbM * performance.climbWhPerM + levelWh(from, to, performance) + hoverWh(otherS, performance);
  }
  return { timeS, energyWh };
}
