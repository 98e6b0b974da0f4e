import type { Vec3 } from '../site/geometry.js';

/** With less of its variation its own than this, climb cannot be told from level speed. */
const LEAST_INDEPENDENCE = 0.05;
/** Keeps the equations solvable where one of the two motions never occurs. */
const RIDGE = 1e-3;

/** Power above hover, as `wattsPerMps × climb rate + wattsPerMps2 × level speed²`. */
export interface ExtraPower {
  wattsPerMps: number;
  wattsPerMps2: number;
}

/** Least squares over all flight that does not descend. It parts the climb from the cruise in a sloping leg. */
export class PowerModel {
  private readonly sums = { c: 0, l: 0, cc: 0, cl: 0, ll: 0, cw: 0, lw: 0 };

  add({ x, y, z }: Vec3, watts: number): void {
    const { sums } = this;
    const [climb, level] = [Math.max(0, z), x * x + y * y];
    sums.c += climb;
    sums.l += level;
    sums.cc += climb * climb;
    sums.cl += climb * level;
    sums.ll += level * level;
    sums.cw += climb * watts;
    sums.lw += level * watts;
  }

  above(hoverW: number): ExtraPower | undefined {
    const { c, l, cl, cw, lw } = this.sums;
    const [cc, ll] = [this.sums.cc + RIDGE, this.sums.ll + RIDGE];
    const determinant = cc * ll - cl * cl;
    if (determinant < LEAST_INDEPENDENCE * cc * ll) return undefined;
    const [climbExtra, levelExtra] = [cw - hoverW * c, lw - hoverW * l];
    return {
      wattsPerMps: (climbExtra * ll - levelExtra * cl) / determinant,
      wattsPerMps2: (levelExtra * cc - climbExtra * cl) / determinant,
    };
  }
}
