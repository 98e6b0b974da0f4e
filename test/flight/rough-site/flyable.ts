// Whether a site can be flown, by a rule that shares nothing with the planner. It can if:
//   1. its pads stand at least 15 m apart;
//   2. with every zone taken as its whole circle, at every height and 18 m wider, open ground joins all the pads; and
//   3. from that ground the drones, largest first, cover the line with 7 m taken off every radius and 20 m between them.
// The margins are the stock rules with four sigma for a pair of 2 m receivers. Slopes of 30° stop no multicopter, and the
// packs are drawn to last for the ways found here, so neither hills nor energy excuse a refusal.
import { gapM } from './zones.js';

const PAD_SPACING_M = 15;
const ZONE_MARGIN_M = 18;
export const OVERLAP_M = 7;
const STATION_SPACING_M = 20;
const CELL_M = 4;
const ROOM_M = 150;
const STEPS = [-1, 0, 1].flatMap((east) => [-1, 0, 1].map((north) => [east, north]));

const apartM = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Gives the length of a way from `start` to a place, or Infinity where there is none. */
function waysFrom(start, zones, { west, east, south, north }) {
  const [columns, rows] = [east - west, north - south].map((metres) => Math.ceil((metres + 2 * ROOM_M) / CELL_M));
  const cellOf = ([x, y]) => [x - west + ROOM_M, y - south + ROOM_M].map((metres) => Math.round(metres / CELL_M));
  const waysM = new Float64Array(columns * rows).fill(NaN);
  const queue = [];
  const reach = (column, row, wayM) => {
    if (column < 0 || column >= columns || row < 0 || row >= rows) return;
    if (!Number.isNaN(waysM[row * columns + column])) return;
    const at = [west - ROOM_M + column * CELL_M, south - ROOM_M + row * CELL_M];
    const isOpen = zones.every((zone) => gapM(zone, at) >= ZONE_MARGIN_M);
    waysM[row * columns + column] = isOpen ? wayM : Infinity;
    if (isOpen) queue.push([column, row, wayM]);
  };
  reach(...cellOf(start), 0);
  for (const [column, row, wayM] of queue) {
    for (const [right, up] of STEPS) reach(column + right, row + up, wayM + CELL_M * (right && up ? Math.SQRT2 : 1));
  }
  return (at) => {
    const [column, row] = cellOf(at);
    const wayM = waysM[row * columns + column];
    return wayM >= 0 ? wayM : Infinity;
  };
}

/** The place that covers `linePoints[first]` and the most after it. */
function furthestReaching(linePoints, first, radiusM, isFree) {
  let best = { next: first };
  for (let east = -radiusM; east <= radiusM; east += 2) {
    for (let north = -radiusM; north <= radiusM; north += 2) {
      const at = [linePoints[first][0] + east, linePoints[first][1] + north];
      let next = first;
      while (next < linePoints.length && apartM(at, linePoints[next]) <= radiusM) next++;
      if (next > best.next && isFree(at)) best = { at, next };
    }
  }
  return best;
}

/** `obstacle` says why it cannot be flown. `longestWayM` is from the first pad to any open place on the line. */
export function surveySite({ drones, zones, linePoints, box }) {
  const pads = drones.map(({ pad }) => pad);
  const wayM = waysFrom(pads[0], zones, box);
  const longestWayM = Math.max(...[...linePoints, ...pads].map(wayM).filter(Number.isFinite), 0);
  const found = (obstacle?) => ({ obstacle, longestWayM });
  if (pads.some((pad, index) => pads.slice(0, index).some((other) => apartM(pad, other) < PAD_SPACING_M)))
    return found('pads under 15 m apart');
  if (pads.some((pad) => wayM(pad) === Infinity)) return found('zones between the pads');

  const stations = [];
  const isFree = (at) => wayM(at) < Infinity && stations.every((other) => apartM(at, other) >= STATION_SPACING_M);
  let covered = 0;
  for (const { radiusM } of drones.toSorted((a, b) => b.radiusM - a.radiusM)) {
    const { at, next } = furthestReaching(linePoints, Math.max(0, covered - 1), radiusM - OVERLAP_M, isFree);
    if (at) stations.push(at);
    covered = Math.max(covered, next);
    if (covered === linePoints.length) return found();
  }
  return found('zones keep the drones from the line');
}
