// Where a drone's own failsafes take it, in words that hold for any autopilot.
import { atHeight, groundDistance, type Vec3 } from '../site/geometry.js';

export type FailsafeAction =
  /** It goes on with what it was doing. */
  | 'none'
  /** RTL: straight home, through whoever is in the way. */
  | 'straight-home'
  /** Home along the way that its mission marks. */
  | 'return-path'
  /** Home along the way that it came. */
  | 'retrace'
  /** Straight down, under power or not. */
  | 'land';

export interface Failsafes {
  /** What each failure makes it do while it flies its mission. */
  actions: Record<'radio' | 'station' | 'lowBattery' | 'criticalBattery' | 'estimator', FailsafeAction>;
  /** How its firmware lets a mission mark the way home: as a path to join, only by where that starts, or not at all. */
  returnMark: 'path' | 'start' | 'none';
  /** The least height above its pad at which it flies straight home. */
  returnHeightM: number;
  /** The least that it climbs first. */
  returnClimbM: number;
  /** Near its pad it climbs no higher than its distance times this. Zero is no such limit. */
  returnConeSlope: number;
  /** Absent is its cruising speed. */
  returnSpeedMps?: number;
}

export const STOCK_FAILSAFES: Failsafes = {
  actions: { radio: 'straight-home', station: 'none', lowBattery: 'none', criticalBattery: 'none', estimator: 'land' },
  returnMark: 'none',
  returnHeightM: 15,
  returnClimbM: 0,
  returnConeSlope: 3,
};

/** A cone flatter than this is ignored. */
const LEAST_CONE_SLOPE = 0.5;
const LOWEST_RETURN_M = 0.3;

/** The path of a drone that starts straight home from rest: up, level, and down on its pad. */
export function straightHomePath(from: Vec3, pad: Vec3, failsafes: Failsafes): Vec3[] {
  const { returnHeightM, returnClimbM, returnConeSlope } = failsafes;
  const climbedM = from.z - pad.z + returnClimbM;
  let heightM = Math.max(climbedM, returnHeightM, LOWEST_RETURN_M);
  if (returnConeSlope >= LEAST_CONE_SLOPE) {
    heightM = Math.min(heightM, Math.max(groundDistance(from, pad) * returnConeSlope, climbedM, LOWEST_RETURN_M));
  }
  const z = Math.max(from.z, pad.z + heightM);
  return [from, atHeight(from, z), atHeight(pad, z), pad];
}
