// All the space where an aircraft may be, and the one question that is asked of it.
import { between, distance, pathDistance, type Vec3 } from '../site/geometry.js';

/** Why space counts as occupied. A drone that is short of charge heeds only the first, or the first two. */
export const CERTAINTIES = [
  /** It is there, is cleared for it, or is seen to be on its way there. */
  'sure',
  /** Its mission takes it there, and we cannot stop that. */
  'expected',
  /** A failsafe could have taken it there unseen. */
  'possible',
] as const;

export type Certainty = (typeof CERTAINTIES)[number];

export interface Box {
  low: Vec3;
  high: Vec3;
}

/** A path that an aircraft may be anywhere on, once it could have got there. */
export interface Way {
  path: Vec3[];
  /** The soonest that it can be at each point, on the station's clock. */
  soonestMs: number[];
  /** By then it has surely left the whole path. */
  untilMs: number;
  certainty: Certainty;
  /** Waiting will not clear it. */
  lasting: boolean;
  box: Box;
}

export interface Occupancy {
  ways: Way[];
  /** How far it may be from its ways, beyond the tracking error of a drone on its route. */
  marginM: number;
  box: Box;
}

/** What is asked: does this path come too near, within this time? */
export interface Query {
  path: readonly Vec3[];
  apartM: number;
  nowMs: number;
  byMs: number;
  heeds: Certainty;
}

/** A failsafe that has not fired need not be feared further ahead than it takes to get out of its way. */
const POSSIBLE_AHEAD_MS = 12_000;

export function boxOf(points: readonly Vec3[]): Box {
  const low = { x: Infinity, y: Infinity, z: Infinity };
  const high = { x: -Infinity, y: -Infinity, z: -Infinity };
  for (const { x, y, z } of points) {
    [low.x, low.y, low.z] = [Math.min(low.x, x), Math.min(low.y, y), Math.min(low.z, z)];
    [high.x, high.y, high.z] = [Math.max(high.x, x), Math.max(high.y, y), Math.max(high.z, z)];
  }
  return { low, high };
}

export function boxesNear(a: Box, b: Box, apartM: number): boolean {
  return (
    a.low.x - apartM < b.high.x &&
    b.low.x - apartM < a.high.x &&
    a.low.y - apartM < b.high.y &&
    b.low.y - apartM < a.high.y &&
    a.low.z - apartM < b.high.z &&
    b.low.z - apartM < a.high.z
  );
}

export function occupancyOf(ways: Way[], marginM = 0): Occupancy {
  const box = ways.length === 1 ? ways[0]!.box : boxOf(ways.flatMap(({ box }) => [box.low, box.high]));
  return { ways, marginM, box };
}

/** The ways that count for this query, and that lie near its box. */
export function waysNear({ ways, marginM, box: all }: Occupancy, box: Box, query: Omit<Query, 'path'>): Way[] {
  const reachM = query.apartM + marginM;
  if (!boxesNear(all, box, reachM)) return [];
  const least = CERTAINTIES.indexOf(query.heeds);
  return ways.filter(
    (way) =>
      boxesNear(way.box, box, reachM) &&
      way.untilMs > query.nowMs &&
      way.soonestMs[0]! <= horizonOf(way, query) &&
      CERTAINTIES.indexOf(way.certainty) <= least,
  );
}

export function horizonOf(way: Way, { nowMs, byMs }: Pick<Query, 'nowMs' | 'byMs'>): number {
  return way.certainty === 'possible' ? Math.min(byMs, nowMs + POSSIBLE_AHEAD_MS) : byMs;
}

/** The part of a way that can have been reached by then. */
export function reachedBy({ path, soonestMs }: Way, atMs: number): Vec3[] {
  const next = soonestMs.findIndex((soonest) => soonest > atMs);
  if (next < 0) return path;
  if (next === 0) return [];
  const share = (atMs - soonestMs[next - 1]!) / (soonestMs[next]! - soonestMs[next - 1]!);
  return [...path.slice(0, next), between(path[next - 1]!, path[next]!, share)];
}

/** Backing away from what is already too near may begin with this much wobble towards it. */
const BACKING_AWAY_M = 0.3;

/**
 * The way that the path comes too near, a lasting one before any other. A path that starts too near a lasting way is
 * let through where `mayBackAway`, if it comes no nearer.
 */
export function conflictWith(occupancy: Occupancy, query: Query, box: Box, mayBackAway = false): Way | undefined {
  const { path, apartM } = query;
  let found: Way | undefined;
  for (const way of waysNear(occupancy, box, query)) {
    if (found && !way.lasting) continue;
    const reached = reachedBy(way, horizonOf(way, query));
    const nearestM = pathDistance(path, reached);
    if (nearestM >= apartM + occupancy.marginM) continue;
    const backsAway = mayBackAway && way.lasting && nearestM >= pathDistance([path[0]!], reached) - BACKING_AWAY_M;
    if (backsAway) continue;
    if (way.lasting) return way;
    found = way;
  }
  return found;
}

export function lengthM(path: readonly Vec3[]): number {
  return path.reduce((sum, point, index) => sum + (index > 0 ? distance(path[index - 1]!, point) : 0), 0);
}
