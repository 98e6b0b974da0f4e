import { clamp } from './geometry.js';
import { unpackGrid, type PackedGrid } from './terrain.js';

/** A bilinear surface, by column and row. */
export class Posts {
  readonly metres: Float64Array;

  constructor(
    packed: PackedGrid,
    readonly columns: number,
    readonly rows: number,
  ) {
    this.metres = unpackGrid(packed);
  }

  /** NaN outside the grid, and in a cell that has a void at a corner. */
  at(column: number, row: number): number {
    const { metres, columns, rows } = this;
    if (!(column >= 0 && row >= 0 && column <= columns - 1 && row <= rows - 1)) return NaN;
    const left = Math.min(Math.floor(column), columns - 2);
    const top = Math.min(Math.floor(row), rows - 2);
    const across = column - left;
    const index = top * columns + left;
    const upper = metres[index]! + (metres[index + 1]! - metres[index]!) * across;
    const lower = metres[index + columns]! + (metres[index + columns + 1]! - metres[index + columns]!) * across;
    return upper + (lower - upper) * (row - top);
  }

  /** Visits the posts in a parallelogram, each with its share of the way from `start` to `ahead`. */
  within(start: Place, ahead: Place, beside: Place, visit: (share: number, lowM: number, highM: number) => void): void {
    const au = ahead.column - start.column;
    const av = ahead.row - start.row;
    const bu = beside.column - start.column;
    const bv = beside.row - start.row;
    const area = au * bv - av * bu;
    const lastRow = start.row + Math.max(0, av) + Math.max(0, bv);
    const lastColumn = start.column + Math.max(0, au) + Math.max(0, bu);
    for (let row = Math.ceil(start.row + Math.min(0, av) + Math.min(0, bv)); row <= lastRow; row++) {
      for (let column = Math.ceil(start.column + Math.min(0, au) + Math.min(0, bu)); column <= lastColumn; column++) {
        const [u, v] = [column - start.column, row - start.row];
        const [share, across] = [(u * bv - v * bu) / area, (au * v - av * u) / area];
        if (!(share >= 0 && share <= 1 && across >= 0 && across <= 1)) continue;
        const metres = this.at(column, row);
        visit(share, metres, metres);
      }
    }
  }

  /** A known post that is near a place, or 0 where there is none at all. */
  nearest(column: number, row: number): number {
    const { metres, columns, rows } = this;
    const [u, v] = [Math.round(clamp(column, 0, columns - 1)), Math.round(clamp(row, 0, rows - 1))];
    for (let away = 0; away < columns + rows; away++) {
      for (const [du, dv] of COMPASS) {
        const found = metres[clamp(v + dv * away, 0, rows - 1) * columns + clamp(u + du * away, 0, columns - 1)]!;
        if (!Number.isNaN(found)) return found;
      }
    }
    return 0;
  }

  /**
   * Visits points along a straight line such that the surface lies between the polyline of their lows and that of their
   * highs. In each cell the surface is a parabola, which lies within its chord and its two tangents.
   */
  trace(from: Place, to: Place, visit: (share: number, lowM: number, highM: number) => void): void {
    const { column, row } = from;
    const du = to.column - column;
    const dv = to.row - row;
    let nextColumn = firstEdge(column, du);
    let nextRow = firstEdge(row, dv);
    let share = 0;
    let metres = this.at(column, row);
    visit(0, metres, metres);
    while (share < 1) {
      const next = Math.min(1, nextColumn, nextRow);
      if (next === nextColumn) nextColumn += 1 / Math.abs(du);
      if (next === nextRow) nextRow += 1 / Math.abs(dv);
      const nextMetres = this.at(column + du * next, row + dv * next);
      const middle = (share + next) / 2;
      const chordM = (metres + nextMetres) / 2;
      const apexM = 2 * this.at(column + du * middle, row + dv * middle) - chordM;
      visit(middle, Math.min(chordM, apexM), Math.max(chordM, apexM));
      visit(next, nextMetres, nextMetres);
      share = next;
      metres = nextMetres;
    }
  }
}

/** The share of a change at which it first crosses a whole number. */
function firstEdge(start: number, change: number): number {
  return change === 0 ? Infinity : (Math.floor(start) + Number(change > 0) - start) / change;
}

export interface Place {
  column: number;
  row: number;
}

const COMPASS = [-1, 0, 1].flatMap((du) => [-1, 0, 1].map((dv) => [du, dv] as const));
