import { groundDistance, type Vec3 } from '../site/geometry.js';
import {
  airspeedMps,
  groundSpeedMps,
  headShare,
  headwayMps,
  LEAST_HEADWAY_MPS,
  maxAirspeedOf,
  powerW,
  steadyWindOf,
} from './airspeed.js';
import type { Performance } from './types.js';

function gustMpsOf({ wind }: Performance): number {
  return wind ? Math.max(wind.speedMps, wind.gustMps ?? 0) : 0;
}

/** Whether it can keep its place, in the gusts too. */
export function canHover(performance: Performance): boolean {
  return gustMpsOf(performance) < maxAirspeedOf(performance);
}

/** Whether it can fly a straight move, in the gusts too. It must stop at the end, so no tailwind is too strong to matter. */
export function makesHeadway(from: Vec3, to: Vec3, performance: Performance): boolean {
  const gustMps = gustMpsOf(performance);
  if (gustMps === 0) return true;
  if (!canHover(performance)) return false;
  if (groundDistance(from, to) === 0) return true;
  const head = headShare(to.x - from.x, to.y - from.y, performance.wind!);
  return headwayMps(head, gustMps, performance) >= LEAST_HEADWAY_MPS;
}

/** The solver's figure for the straight distance over the ground, at a steady speed. It is in proportion to the distance. */
export function levelWh(from: Vec3, to: Vec3, performance: Performance): number {
  const wind = steadyWindOf(performance);
  const levelM = groundDistance(from, to);
  if (!wind) return levelM * performance.cruiseWhPerM;
  const groundMps = groundSpeedMps(to.x - from.x, to.y - from.y, performance);
  const throughAirMps = airspeedMps(groundMps, headShare(to.x - from.x, to.y - from.y, wind), wind.speedMps);
  return (levelM / groundMps / 3600) * powerW(throughAirMps, performance);
}
