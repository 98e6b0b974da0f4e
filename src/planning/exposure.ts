// A failsafe fires at any moment and obeys no clearance, so only distance keeps others safe from it.
import { moveS, topSpeedMps } from '../performance/energy.js';
import type { Performance } from '../performance/types.js';
import { STOCK_FAILSAFES, straightHomePath, type FailsafeAction } from '../separation/failsafes.js';
import {
  atHeight,
  between,
  distance,
  pathDistance,
  pathNears,
  pointNears,
  segmentNears,
  type Vec3,
} from '../site/geometry.js';
import { separationOn } from '../site/margins.js';
import type { Aircraft } from './aircraft.js';
import { clearanceOf, type Terms } from './job.js';
import type { Drone, Exposure } from './types.js';

/** For rules that state none. */
export const DEFAULT_REACTION_S = 3;
const RESOLUTION_M = 0.25;

/** A drone on station, with everywhere that it may go by itself. */
export interface Stationed {
  drone: Drone;
  performance: Performance;
  point: Vec3;
  failsafePaths: Vec3[][];
  /** Empty until it has been routed. */
  wayHome: Vec3[];
}

export interface Routes {
  outbound: Vec3[];
  homebound: Vec3[][];
}

/** How many other stations one is exposed to, and how many of those would have no time to give way. */
export interface Danger {
  exposed: number;
  sudden: number;
}

/** The estimator's failsafe is left out: a drone with no position follows no path. */
function actionsOf({ failsafes = STOCK_FAILSAFES }: Drone): Set<FailsafeAction> {
  const { radio, station, lowBattery, criticalBattery } = failsafes.actions;
  const flown = (action: FailsafeAction): FailsafeAction =>
    action === 'return-path' && failsafes.returnMark === 'none' ? 'straight-home' : action;
  return new Set([radio, station, lowBattery, criticalBattery].map(flown));
}

export function followsReturnPath(drone: Drone): boolean {
  return actionsOf(drone).has('return-path');
}

export function rtlPath({ drone, pad, topM }: Aircraft, from: Vec3): Vec3[] {
  const fenceM = Math.max(from.z, topM);
  const path = straightHomePath(from, pad, drone.failsafes ?? STOCK_FAILSAFES);
  return path.map((each) => atHeight(each, Math.min(each.z, fenceM)));
}

/** Without `routes`, it has only the paths that follow from its place. */
export function stationedAt(aircraft: Aircraft, point: Vec3, routes?: Routes): Stationed {
  const { drone, performance } = aircraft;
  const wayHome = routes?.homebound.flat() ?? [];
  const pathOf = (action: FailsafeAction): Vec3[] => {
    switch (action) {
      case 'none':
        return [];
      case 'straight-home':
        return rtlPath(aircraft, point);
      case 'return-path':
        return wayHome;
      case 'retrace':
        return routes?.outbound.toReversed() ?? [];
      case 'land':
        return [point, aircraft.ground.under(point)];
    }
  };
  return {
    drone,
    performance,
    point,
    failsafePaths: [...actionsOf(drone)].map(pathOf).filter((path) => path.length > 0),
    wayHome,
  };
}

/** The soonest that a drone which starts along a path from rest can be too near another path. */
function soonestNearS(path: Vec3[], other: Vec3[], airframe: Performance, clearanceM: number): number {
  let timeS = 0;
  for (let i = 1; i < path.length; i++) {
    const [from, to] = [path[i - 1]!, path[i]!];
    if (!segmentNears(from, to, other, clearanceM)) {
      timeS += moveS(from, to, airframe);
      continue;
    }
    const lengthM = distance(from, to);
    let [clearM, nearM] = [0, lengthM];
    while (nearM - clearM > RESOLUTION_M) {
      const middleM = (clearM + nearM) / 2;
      if (segmentNears(from, between(from, to, middleM / lengthM), other, clearanceM)) nearM = middleM;
      else clearM = middleM;
    }
    if (clearM === 0) return timeS;
    const [speed, acceleration] = [topSpeedMps(from, to, airframe), airframe.accelerationMps2];
    const isAtSpeed = clearM > (speed * speed) / (2 * acceleration);
    return timeS + (isAtSpeed ? clearM / speed + speed / (2 * acceleration) : Math.sqrt((2 * clearM) / acceleration));
  }
  return Infinity;
}

function timeToReachS({ drone, performance, failsafePaths }: Stationed, other: Vec3[], clearanceM: number): number {
  let timeS = Infinity;
  for (const path of failsafePaths) {
    if (!pathNears(path, other, clearanceM)) continue;
    // A wind can only slow it, and may drop.
    const cruiseMps = Math.max(drone.airframe.cruiseMps, drone.failsafes?.returnSpeedMps ?? 0);
    timeS = Math.min(timeS, soonestNearS(path, other, { ...performance, cruiseMps, wind: undefined }, clearanceM));
  }
  return timeS;
}

/** The link's reaction time, and then the time that the one in the way takes to get the separation off the path. */
function timeNeededS(mover: Stationed, { drone, point }: Stationed, { rules, site }: Terms): number {
  const missM = Math.min(...mover.failsafePaths.map((path) => pathDistance(path, [point])));
  const asideM = Math.max(0, separationOn(site, rules) - missM);
  return (rules.reactionS ?? DEFAULT_REACTION_S) + Math.sqrt((2 * asideM) / drone.airframe.accelerationMps2);
}

/** Between one station and the others, whichever of each pair has the failsafe. */
export function dangerOf(own: Stationed, others: Iterable<Stationed>, terms: Terms): Danger {
  const clearanceM = clearanceOf(terms);
  const passes = (mover: Stationed, { point }: Stationed): boolean =>
    mover.failsafePaths.some((path) => pointNears(point, path, clearanceM));
  const isSudden = (mover: Stationed, other: Stationed): boolean =>
    timeToReachS(mover, [other.point], clearanceM) < timeNeededS(mover, other, terms);

  const danger = { exposed: 0, sudden: 0 };
  for (const other of others) {
    if (other.drone.sysid === own.drone.sysid || !(passes(own, other) || passes(other, own))) continue;
    danger.exposed++;
    if (isSudden(own, other) || isSudden(other, own)) danger.sudden++;
  }
  return danger;
}

/** Over every pair, once. */
export function dangerAmong(all: Stationed[], terms: Terms): Danger {
  const total = { exposed: 0, sudden: 0 };
  for (const [index, own] of all.entries()) {
    const { exposed, sudden } = dangerOf(own, all.slice(0, index), terms);
    total.exposed += exposed;
    total.sudden += sudden;
  }
  return total;
}

/** Every pair that a failsafe on station could bring within the clearance, the lower sysid first. */
export function exposuresAmong(all: Stationed[], terms: Terms): Exposure[] {
  const clearanceM = clearanceOf(terms);
  const toStationS = (mover: Stationed, other: Stationed): number => timeToReachS(mover, [other.point], clearanceM);
  const toPathS = (mover: Stationed, { failsafePaths, wayHome }: Stationed): number =>
    Math.min(...[...new Set([...failsafePaths, wayHome])].map((path) => timeToReachS(mover, path, clearanceM)));

  const sorted = all.toSorted((a, b) => a.drone.sysid - b.drone.sysid);
  return sorted.flatMap((a, index) =>
    sorted.slice(index + 1).flatMap((b): Exposure[] => {
      const hoveringS = Math.min(toStationS(a, b), toStationS(b, a));
      const kind = hoveringS < Infinity ? 'hovering' : 'both-returning';
      const timeS = kind === 'hovering' ? hoveringS : Math.min(toPathS(a, b), toPathS(b, a));
      if (timeS === Infinity) return [];
      return [{ sysids: [a.drone.sysid, b.drone.sysid], kind, timeToGiveWayS: Math.floor(timeS * 10) / 10 }];
    }),
  );
}
