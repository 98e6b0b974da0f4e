import { atHeight, distance, groundDistance, type Vec3 } from '../../site/geometry.js';

const LANES = [1, -1, 2, -2, 3, -3, 4, -4];
/** For a way round zones: the lanes by which it may come in to its far end, and the steps by which it may be raised. */
const LAST_LANES = [1, -1, 2, -2];
const LIFTS = [0, 1, 2, 3, -1];
const LOW_LAYERS = 5;
const SAME_PLACE_M = 0.01;

/** How far from the straight line a path may stray, in steps. */
export const WIDEST_LANE = Math.max(...LANES);

export interface Grid {
  stepM: number;
  floorM: number;
  ceilingM: number;
}

/** The lowest few layers, which are cheap to reach, and those around the height of the far end. */
function layers({ stepM, floorM, ceilingM }: Grid, farM: number): number[] {
  const low = Array.from({ length: LOW_LAYERS }, (_, index) => floorM + index * stepM);
  const high = [-2, -1, 1, 2].map((steps) => farM + steps * stepM).filter((z) => z > low.at(-1)! + 1);
  return [...new Set([...low, ...high, Math.max(farM, floorM)])].filter((z) => z <= ceilingM);
}

/** Drops repeated points and those in the middle of a straight move, since each would cost a stop. */
export function tidy(path: Vec3[]): Vec3[] {
  const kept = [path[0]!];
  for (const point of path.slice(1)) {
    const [before, last] = [kept.at(-2), kept.at(-1)!];
    if (distance(last, point) < SAME_PLACE_M) {
      if (before) kept[kept.length - 1] = point;
    } else if (before && groundDistance(before, last) + groundDistance(last, point) < SAME_PLACE_M) {
      kept[kept.length - 1] = point;
    } else kept.push(point);
  }
  return kept;
}

/** Gives the place that is some way ahead of `from` towards `to`, and some way to the left. */
function placesAlong(from: Vec3, to: Vec3): (aheadM: number, asideM: number, z: number) => Vec3 {
  const lengthM = groundDistance(from, to);
  const [ux, uy] = lengthM > SAME_PLACE_M ? [(to.x - from.x) / lengthM, (to.y - from.y) / lengthM] : [1, 0];
  return (aheadM, asideM, z) => ({ x: from.x + ux * aheadM - uy * asideM, y: from.y + uy * aheadM + ux * asideM, z });
}

/**
 * Ways between two points in the air, by layers and side lanes. `near` is the end at the pad or the gate. From above a
 * pad, a path that starts straight up joins the take-off or the landing, and so costs no stop.
 */
export function pathsBetween(near: Vec3, far: Vec3, grid: Grid): Vec3[][] {
  const lengthM = groundDistance(near, far);
  const place = placesAlong(near, far);

  const paths = [[near, far]];
  for (const z of layers(grid, far.z)) {
    const above = atHeight(near, z);
    paths.push([near, above, far], [near, above, atHeight(far, z), far]);
    for (const asideM of [0, ...LANES.map((lane) => lane * grid.stepM)]) {
      const leadM = Math.min(Math.abs(asideM) || 2 * grid.stepM, lengthM / 3);
      const entry = place(leadM, asideM, z);
      const exit = place(lengthM - leadM, asideM, z);
      paths.push([near, entry, far], [near, above, exit, far], [near, entry, exit, far]);
      if (Math.abs(z - far.z) > grid.stepM) paths.push([near, entry, atHeight(exit, far.z), far]);
    }
  }
  return paths;
}

/** Ways that follow a detour's corners, at its own heights or at others, with a choice of how to start and end. */
export function pathsAlong(detour: Vec3[], grid: Grid): Vec3[][] {
  const [near, corners, far] = [detour[0]!, detour.slice(1, -1), detour.at(-1)!];
  const back = placesAlong(far, corners.at(-1)!);
  const middles = [
    ...LIFTS.map((steps) => corners.map((at) => atHeight(at, Math.max(grid.floorM, at.z + steps * grid.stepM)))),
    ...layers(grid, far.z).map((z) => corners.map((at) => atHeight(at, z))),
  ];
  return middles.flatMap((middle) => {
    const { z } = middle.at(-1)!;
    const exits = LAST_LANES.map((lane) => [back(grid.stepM, lane * grid.stepM, z)]);
    return [[], [atHeight(near, middle[0]!.z)]].flatMap((start) =>
      [[], [atHeight(far, z)], ...exits].map((end) => [near, ...start, ...middle, ...end, far]),
    );
  });
}

/** Level steps in every direction, for an end that is hemmed in. */
export function sidesteps(from: Vec3, stepM: number): Vec3[] {
  return [1.25, 2.5].flatMap((steps) =>
    Array.from({ length: 8 }, (_, index) => ({
      x: from.x + steps * stepM * Math.cos((index * Math.PI) / 4),
      y: from.y + steps * stepM * Math.sin((index * Math.PI) / 4),
      z: from.z,
    })),
  );
}
