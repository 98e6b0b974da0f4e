// How long ArduCopter takes over each part of a route. docs/energy.md has the causes.
import { atHeight, distance, groundDistance, type Vec3 } from '../site/geometry.js';
import { groundSpeedMps } from './airspeed.js';
import type { Performance } from './types.js';

/** From the start of a mission until the drone leaves the ground. */
export const SPOOL_UP_S = 4;
/** A waypoint's delay. Without one, ArduCopter cuts the corner. */
export const STOP_S = 1;
/** Below this height a landing slows to `landMps`. */
export const SLOW_LANDING_M = 10;
/** What a move loses to the rounding of its jerk, and to the drone's lag behind its target. */
export const SETTLE_S = 0.6;
/** Stock WPNAV_JERK. */
export const JERK_MPS3 = 1;
/** Stock WPNAV_ACCEL_Z. */
const VERTICAL_MPS2 = 1;
/** A step shorter than this is a repeated point. */
const LEAST_MOVE_M = 0.001;
/** A first move from the ground that goes no further sideways is a take-off. */
const UPRIGHT_M = 0.1;

/** The time that a straight move would take at its top speed: that of its level or its vertical part, if slower. */
export function steadyS(from: Vec3, to: Vec3, performance: Performance): number {
  const levelS = groundDistance(from, to) / groundSpeedMps(to.x - from.x, to.y - from.y, performance);
  return Math.max(levelS, Math.abs(to.z - from.z) / (to.z > from.z ? performance.climbMps : performance.descentMps));
}

export function topSpeedMps(from: Vec3, to: Vec3, performance: Performance): number {
  return distance(from, to) / steadyS(from, to, performance);
}

function accelerationMps2(from: Vec3, to: Vec3, performance: Performance): number {
  const levelS2 = groundDistance(from, to) / performance.accelerationMps2;
  return distance(from, to) / Math.max(levelS2, Math.abs(to.z - from.z) / VERTICAL_MPS2);
}

/** The time to reach its top speed, or to stop from it. A move too short for that speed takes half its time. */
export function rampS(from: Vec3, to: Vec3, performance: Performance, jerkMps3: number): number {
  const lengthM = distance(from, to);
  const speed = topSpeedMps(from, to, performance);
  const acceleration = accelerationMps2(from, to, performance);
  const buildS = acceleration / jerkMps3;
  const fullS = speed >= acceleration * buildS ? speed / acceleration + buildS : 2 * Math.sqrt(speed / jerkMps3);
  if (lengthM >= speed * fullS) return fullS;
  if (lengthM < 2 * acceleration * buildS * buildS) return Math.cbrt((4 * lengthM) / jerkMps3);
  return (buildS + Math.sqrt(buildS * buildS + (4 * lengthM) / acceleration)) / 2;
}

/** From rest to rest, with nothing for settling. */
export function travelS(from: Vec3, to: Vec3, performance: Performance, jerkMps3: number): number {
  if (distance(from, to) < LEAST_MOVE_M) return 0;
  const endsS = rampS(from, to, performance, jerkMps3);
  return endsS + Math.max(endsS, steadyS(from, to, performance));
}

/** From rest at one waypoint to rest at the next. */
export function moveS(from: Vec3, to: Vec3, performance: Performance): number {
  const timeS = travelS(from, to, performance, JERK_MPS3);
  return timeS && timeS + SETTLE_S;
}

export function isTakeOff(from: Vec3, to: Vec3, { ground }: Performance): boolean {
  return groundDistance(from, to) <= UPRIGHT_M && to.z > from.z && ground.touches(from);
}

/** A take-off and a landing are flown by other code than waypoints are, whose limit on jerk hardly shows. */
export function uprightS(from: Vec3, to: Vec3, performance: Performance): number {
  return travelS(from, to, performance, Infinity);
}

export function slowsAt(from: Vec3, to: Vec3): Vec3 {
  return atHeight(from, Math.min(from.z, to.z + SLOW_LANDING_M));
}

export function landingS(from: Vec3, to: Vec3, performance: Performance): number {
  const slowFrom = slowsAt(from, to);
  return SETTLE_S + uprightS(from, slowFrom, performance) + Math.max(0, slowFrom.z - to.z) / performance.landMps;
}
