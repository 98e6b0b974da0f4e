import type { Place } from '../../site/posts.js';
import type { Quadratic } from '../../site/terrain.js';

/** A smooth map to columns and rows, as a pair of quadratics. It is far quicker than a projection. */
export interface Warp {
  toColumn: Quadratic;
  toRow: Quadratic;
}

export const valueOf = (q: Quadratic, u: number, v: number): number =>
  q[0] + u * (q[1] + u * q[3] + v * q[4]) + v * (q[2] + v * q[5]);

/** The weights of 1, u and u² where v is fixed. */
export const alongRow = (q: Quadratic, v: number): Float64Array =>
  Float64Array.of(valueOf(q, 0, v), q[1] + v * q[4], q[3]);

/** Fits a map over the box from the first to the second of `us` and of `vs`. */
export function fitWarp(map: (u: number, v: number) => Place, us: [number, number], vs: [number, number]): Warp {
  const [u, v] = [(us[0] + us[1]) / 2, (vs[0] + vs[1]) / 2];
  const [du, dv] = [us[1] - u || 1, vs[1] - v || 1];
  const fitted = (axis: keyof Place): Quadratic => {
    const at = (i: number, j: number): number => map(u + i * du, v + j * dv)[axis];
    const middle = at(0, 0);
    const [slopeU, slopeV] = [(at(1, 0) - at(-1, 0)) / (2 * du), (at(0, 1) - at(0, -1)) / (2 * dv)];
    const uu = (at(1, 0) + at(-1, 0) - 2 * middle) / (2 * du * du);
    const vv = (at(0, 1) + at(0, -1) - 2 * middle) / (2 * dv * dv);
    const uv = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / (4 * du * dv);
    const aboutMiddle: Quadratic = [middle, slopeU, slopeV, uu, uv, vv];
    return [valueOf(aboutMiddle, -u, -v), slopeU - 2 * uu * u - uv * v, slopeV - 2 * vv * v - uv * u, uu, uv, vv];
  };
  return { toColumn: fitted('column'), toRow: fitted('row') };
}
