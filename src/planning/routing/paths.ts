import { atHeight, distance, groundDistance, type Vec3 } from '../../site/geometry.js';

const LANES = [1, -1, 2, -2, 3, -3, 4, -4];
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

/**
 * Ways between two points in the air, by layers and side lanes. `near` is the end at the pad or the gate. From above a
 * pad, a path that starts straight up joins the take-off or the landing, and so costs no stop.
 */
export function pathsBetween(near: Vec3, far: Vec3, grid: Grid): Vec3[][] {
  const lengthM = groundDistance(near, far);
  const [ux, uy] = lengthM > SAME_PLACE_M ? [(far.x - near.x) / lengthM, (far.y - near.y) / lengthM] : [1, 0];
  const place = (aheadM: number, asideM: number, z: number): Vec3 => ({
    x: near.x + ux * aheadM - uy * asideM,
    y: near.y + uy * aheadM + ux * asideM,
    z,
  });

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
