import type { Airspace } from '../airspace.js';
import type { Stationed } from '../exposure.js';
import type { Aircraft, Placement } from '../aircraft.js';
import { clamp } from '../../site/geometry.js';
import { commonStretches, NEGLIGIBLE_M } from '../../site/line.js';
import { extraAcrossM } from '../../site/margins.js';
import { isBesideZone } from './open-air.js';
import { stationTimeS } from './straight-trip.js';
import { placeRow, type Assignment, type PlacedRow } from './row.js';
import type { Station } from '../types.js';
import type { Stretch } from '../../site/types.js';

/** What is left of the overlap margin, at the least, for a station that has to go beside the line. */
const LEAST_MARGIN_M = 0.25;
/** The price of eating into that margin, in the metres by which layouts are scored. */
const THIN_MARGIN_PRICE = 3;
/** How many neighbours on each side are asked to shift, in turn. */
const NEIGHBOURS = [2, 16];

export interface Standby {
  aircraft: Aircraft;
  allowed: Stretch[];
}

/** A stretch that somebody answers for. Only one with an `assignment` may be shifted. */
export interface Sector {
  covers: Stretch;
  assignment?: Assignment;
}

export interface Gap {
  stretch: Stretch;
  spares: Standby[];
  sectors: Sector[];
  planned: Station[];
  isBanned: (placement: Placement) => boolean;
  /** Those that will go on serving. One that is being relieved is soon gone. */
  neighbours: Stationed[];
}

const widthM = ({ aircraft }: Standby): number => 2 * aircraft.halfWidthM;
const totalWidthM = (standbys: Standby[]): number => standbys.reduce((sum, standby) => sum + widthM(standby), 0);

/** New stations for one dark stretch: from as few spares as will do, and only then from shifting neighbours. */
export function coverGap(gap: Gap, airspace: Airspace): Placement[] {
  const { line, overlapM, stepM } = airspace;
  const { fromM, toM } = gap.stretch;
  const middle = line.pointAt((fromM + toM) / 2);
  const pool = gap.spares
    .filter(({ aircraft, allowed }) => {
      const useful = { fromM: fromM - aircraft.halfWidthM, toM: toM + aircraft.halfWidthM };
      return commonStretches(allowed, [useful]).length > 0;
    })
    .sort((a, b) => widthM(b) - widthM(a) || stationTimeS(b.aircraft, middle) - stationTimeS(a.aircraft, middle));

  let count = 0;
  while (count < pool.length && totalWidthM(pool.slice(0, count)) < toM - fromM - NEGLIGIBLE_M) count++;
  const generous = pool.slice(0, count + 1);
  const station = plannedAt(gap, (fromM + toM) / 2);
  const standIns = pool.filter((standby) => station && standsIn(standby, station, stepM));
  const isUnderZone = pool.some(({ aircraft }) => isBesideZone({ aircraft, alongM: (fromM + toM) / 2 }, line));
  const attempts: [Standby[], number][] = [
    [snuggest(count === 1 && standIns.length > 0 ? standIns : pool, count, toM - fromM), 0],
    [pool.slice(0, count), 0],
    [generous, 0],
    // From beside a zone, each covers less than its width.
    ...(isUnderZone ? [[pool.slice(0, 2 * count + 2), 0] as [Standby[], number]] : []),
    ...NEIGHBOURS.map((each): [Standby[], number] => [generous, each]),
  ];

  const presents = new Set(gap.sectors.map(({ assignment }) => assignment?.present));
  // Half of what position error added is kept where it can be. A thin seam is still better than a dark one.
  const halfM = LEAST_MARGIN_M + extraAcrossM(airspace.job.site) / 4;
  const marginsM = [...new Set([overlapM, halfM, LEAST_MARGIN_M].map((marginM) => Math.min(overlapM, marginM)))];
  const tried = new Set<string>();
  let best: PlacedRow | undefined;
  for (const [spares, neighbours] of attempts) {
    const row = rowFor(gap, spares, neighbours, airspace);
    const key = row.assignments.map(({ aircraft }) => aircraft.sysid).join();
    if (tried.has(key)) continue;
    tried.add(key);
    for (const [thinning, marginM] of marginsM.entries()) {
      const placedRow = placeRow({ ...row, marginM, isBanned: gap.isBanned, neighbours: gap.neighbours }, airspace);
      placedRow.price += thinning * THIN_MARGIN_PRICE;
      if (!best || placedRow.price < best.price) best = placedRow;
    }
    if (best!.darkM === 0) break;
  }
  return best!.placements.filter((placement) => !presents.has(placement));
}

/** The narrowest `count` that span a length, so that wide spares are kept for wide gaps. The pool is widest first. */
function snuggest(pool: Standby[], count: number, lengthM: number): Standby[] {
  const chosen = pool.slice(0, count);
  for (let index = count - 1; index >= 0; index--) {
    const neededM = lengthM - NEGLIGIBLE_M - totalWidthM(chosen) + widthM(chosen[index]!);
    for (const standby of pool) {
      const isSnugger = widthM(standby) >= neededM && widthM(standby) < widthM(chosen[index]!);
      if (isSnugger && !chosen.includes(standby)) chosen[index] = standby;
    }
  }
  return chosen;
}

function plannedAt({ planned }: Gap, placeM: number): Station | undefined {
  return planned
    .filter(({ covers }) => covers.fromM <= placeM && placeM <= covers.toM)
    .sort((a, b) => Math.abs(a.alongM - placeM) - Math.abs(b.alongM - placeM))[0];
}

/** Whether it covers `halfM` of line to each side, even from a step beside the line. */
export function coversFromBeside({ halfWidthM, drone }: Aircraft, halfM: number, stepM: number): boolean {
  return halfWidthM >= halfM - NEGLIGIBLE_M && drone.radiusM - LEAST_MARGIN_M >= Math.hypot(halfM, stepM);
}

function standsIn({ aircraft }: Standby, { alongM, covers }: Station, stepM: number): boolean {
  return coversFromBeside(aircraft, Math.max(alongM - covers.fromM, covers.toM - alongM), stepM);
}

/**
 * The spares, between the unbroken runs of movable neighbours on either side. Those that cannot take over a planned
 * station close up towards the start of the line, so that slack gathers until some drone is no longer needed.
 */
function rowFor(
  gap: Gap,
  spares: Standby[],
  neighbours: number,
  { line, stepM }: Airspace,
): { assignments: Assignment[]; stretch: Stretch } {
  const { fromM, toM } = gap.stretch;
  const [start, end] = [line.pointAt(fromM), line.pointAt(toM)];
  const ahead = ({ aircraft }: Standby): number =>
    aircraft.start.x * (end.x - start.x) + aircraft.start.y * (end.y - start.y);
  let takenM = 0;
  const assignments = spares
    .toSorted((a, b) => ahead(a) - ahead(b))
    .map((standby): Assignment => {
      takenM += widthM(standby);
      const shareM = takenM - widthM(standby) / 2;
      const station = plannedAt(gap, fromM + (shareM * (toM - fromM)) / totalWidthM(spares));
      const anchored = station !== undefined && standsIn(standby, station, stepM);
      const mostOffsetM = anchored && isBesideZone({ ...standby, alongM: station.alongM }, line) ? Infinity : stepM;
      const wanted = anchored
        ? { wantedM: station.alongM, wantedOffsetM: clamp(station.offsetM, -mostOffsetM, mostOffsetM) }
        : { wantedM: fromM + shareM };
      return { ...standby, optional: true, anchored, ...wanted };
    });

  const others = new Set(gap.sectors);
  const stretch = { fromM, toM };
  const widen = (edge: 'fromM' | 'toM'): void => {
    const touching = (): Sector[] =>
      [...others].filter(
        ({ covers }) =>
          covers.fromM - 2 * NEGLIGIBLE_M <= stretch[edge] && stretch[edge] <= covers.toM + 2 * NEGLIGIBLE_M,
      );
    for (let count = 0; count < neighbours; count++) {
      const sector = touching().find(({ assignment }) => assignment);
      if (!sector) return;
      others.delete(sector);
      if (edge === 'fromM') assignments.unshift(sector.assignment!);
      else assignments.push(sector.assignment!);
      // The row answers for whatever this one covered alone.
      const rest = line.darkStretches([...others].map(({ covers }) => covers));
      const open = rest.find((dark) => dark.fromM <= fromM + NEGLIGIBLE_M && toM - NEGLIGIBLE_M <= dark.toM)!;
      stretch[edge] =
        edge === 'fromM'
          ? Math.max(open.fromM, Math.min(stretch.fromM, sector.covers.fromM))
          : Math.min(open.toM, Math.max(stretch.toM, sector.covers.toM));
    }
  };
  widen('fromM');
  widen('toM');
  return { assignments, stretch };
}
