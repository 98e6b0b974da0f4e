// The heights at a grid's posts, and what the data holds between them: things that stand higher, and voids.
import { breathe } from './breathe.js';
import type { Grid } from './grid.js';
import type { Box } from './lattice.js';
import type { Layer } from './layer.js';
import { sample } from './sample.js';
import { alongRow, fitWarp } from './warp.js';

export interface Part {
  layer: Layer;
  /** Its posts that lie under the grid. */
  box: Box;
}

export interface Surfaces {
  elevationsM: Float64Array;
  /** Absent where nothing rises above the elevations. */
  topsM?: Float64Array;
  /** The parts that gave any height. */
  used: Part[];
}

/** Less than this is the rounding of the data. */
const LEAST_RISE_M = 0.005;
/** A post that is this near the side of a cell is in both cells. */
const ON_SIDE = 1e-6;
const NO_HOLE = -1;
/** Those of further layers are read again, so that memory does not grow with their number. */
const KEPT_SAMPLES = 8;

/** A cell goes by the number of its first post. */
class Cells {
  /** No layer so far has all of it, so the next one counts there. */
  readonly isOpen: Uint8Array;
  /** The corner nearest to a void that lies between four known corners. */
  readonly holes: Int32Array;
  readonly risesM: Float64Array;
  private readonly corners: number[];

  constructor(
    private readonly grid: Grid,
    private readonly elevationsM: Float64Array,
  ) {
    const { columns, rows } = grid;
    this.corners = [0, 1, columns, columns + 1];
    this.isOpen = new Uint8Array(columns * rows).fill(1, 0, columns * (rows - 1));
    for (let row = 1; row < rows; row++) this.isOpen[row * columns - 1] = 0;
    this.holes = new Int32Array(columns * rows).fill(NO_HOLE);
    this.risesM = new Float64Array(columns * rows);
  }

  /** Notes the rises of a layer among the open cells, and gives its holes there. */
  async survey({ layer, box }: Part): Promise<Int32Array> {
    const holes = new Int32Array(this.isOpen.length).fill(NO_HOLE);
    const { toColumn, toRow } = fitWarp(
      (column, row) => this.grid.fromLattice(layer.lattice, { column: box.left + column, row: box.top + row }),
      [0, box.right - box.left],
      [0, box.bottom - box.top],
    );
    await layer.scan(box, (row, metres) =>
      this.surveyRow(metres, alongRow(toColumn, row - box.top), alongRow(toRow, row - box.top), holes),
    );
    return holes;
  }

  /** This runs for every post of the data, which may be hundreds of millions. */
  private surveyRow(metres: Float32Array, toColumn: Float64Array, toRow: Float64Array, holes: Int32Array): void {
    const { elevationsM, isOpen, risesM } = this;
    const { columns, rows } = this.grid;
    for (let index = 0; index < metres.length; index++) {
      const u = toColumn[0]! + index * (toColumn[1]! + index * toColumn[2]!);
      const v = toRow[0]! + index * (toRow[1]! + index * toRow[2]!);
      if (u < -ON_SIDE || v < -ON_SIDE) continue;
      const lastLeft = Math.min(columns - 2, (u + ON_SIDE) | 0);
      const lastTop = Math.min(rows - 2, (v + ON_SIDE) | 0);
      for (let top = (v - ON_SIDE) | 0; top <= lastTop; top++) {
        for (let left = (u - ON_SIDE) | 0; left <= lastLeft; left++) {
          const cell = top * columns + left;
          if (!isOpen[cell]) continue;
          const upperM = elevationsM[cell]! + (elevationsM[cell + 1]! - elevationsM[cell]!) * (u - left);
          const below = cell + columns;
          const lowerM = elevationsM[below]! + (elevationsM[below + 1]! - elevationsM[below]!) * (u - left);
          const riseM = metres[index]! - upperM - (lowerM - upperM) * (v - top);
          if (riseM > risesM[cell]!) risesM[cell] = riseM;
          else if (Number.isNaN(metres[index])) holes[cell] = Math.round(v) * columns + Math.round(u);
        }
      }
    }
  }

  /** Closes the cells that a layer has all of. Gives whether it has anything in an open cell. */
  close(samplesM: Float64Array, holes: Int32Array | undefined): boolean {
    const { isOpen, risesM, elevationsM } = this;
    let isUsed = false;
    for (let cell = 0; cell < isOpen.length; cell++) {
      if (!isOpen[cell]) continue;
      let knownCorners = 0;
      for (const corner of this.corners) {
        if (!Number.isNaN(samplesM[cell + corner])) knownCorners++;
        // A coarse layer may fill a small void with no post of its own in the cell.
        const riseM = samplesM[cell + corner]! - elevationsM[cell + corner]!;
        if (riseM > risesM[cell]!) risesM[cell] = riseM;
      }
      isUsed ||= knownCorners > 0;
      if (knownCorners < 4) continue;
      this.holes[cell] = holes?.[cell] ?? NO_HOLE;
      isOpen[cell] = Number(this.holes[cell] !== NO_HOLE);
    }
    return isUsed;
  }

  /** Each post, raised by the most that the data rises in the cells around it. */
  tops(): Float64Array {
    const topsM = this.elevationsM.slice();
    this.risesM.forEach((riseM, cell) => {
      if (riseM < LEAST_RISE_M) return;
      for (const corner of this.corners) {
        topsM[cell + corner] = Math.max(topsM[cell + corner]!, this.elevationsM[cell + corner]! + riseM);
      }
    });
    return topsM;
  }
}

/** The parts come finest first, and each counts only where those before it lack something. */
export async function surfacesOf(grid: Grid, parts: readonly Part[]): Promise<Surfaces> {
  const elevationsM = new Float64Array(grid.columns * grid.rows).fill(NaN);
  const kept = new Map<Layer, Float64Array>();
  for (const { layer, box } of parts) {
    if (!elevationsM.includes(NaN)) break;
    const samplesM = await sample(layer, box, grid);
    for (let post = 0; post < samplesM.length; post++) {
      if (Number.isNaN(elevationsM[post])) elevationsM[post] = samplesM[post]!;
    }
    if (kept.size < KEPT_SAMPLES) kept.set(layer, samplesM);
  }

  const cells = new Cells(grid, elevationsM);
  const used: Part[] = [];
  for (const part of parts) {
    if (!cells.isOpen.includes(1)) break;
    const samplesM = kept.get(part.layer) ?? (await sample(part.layer, part.box, grid));
    const isGridItself = part === parts[0] && grid.stride === 1;
    if (cells.close(samplesM, isGridItself ? undefined : await cells.survey(part))) used.push(part);
    await breathe();
  }
  for (const corner of cells.holes) if (corner !== NO_HOLE) elevationsM[corner] = NaN;
  const hasTops = cells.risesM.some((riseM) => riseM >= LEAST_RISE_M);
  return { elevationsM, topsM: hasTops ? cells.tops() : undefined, used };
}
