import type { Airspace } from './airspace.js';
import type { Stationed } from './exposure.js';
import type { Flyer, Spot } from './flyer.js';
import { clamp } from '../site/geometry.js';
import { commonStretches, NEGLIGIBLE_M } from '../site/line.js';
import { stationTimeS } from './reach.js';
import { settle, type Seat, type Settled } from './settle.js';
import type { Station } from './types.js';
import type { Stretch } from '../site/types.js';

/** What is left of the overlap margin, at the least, for a station that has to go beside the line. */
const LEAST_MARGIN_M = 0.25;
/** The price of eating into that margin, in the metres by which layouts are scored. */
const THIN_MARGIN_PRICE = 3;
/** How many neighbours on each side are asked to shift, in turn. */
const NEIGHBOURS = [2, 16];

export interface Helper {
  flyer: Flyer;
  allowed: Stretch[];
}

/** A stretch that somebody answers for. Only one with a `seat` may be shifted. */
export interface Post {
  covers: Stretch;
  seat?: Seat;
}

export interface Gap {
  stretch: Stretch;
  spares: Helper[];
  posts: Post[];
  planned: Station[];
  isBanned: (spot: Spot) => boolean;
  /** Those that will go on serving. One that is being relieved is soon gone. */
  neighbours: Stationed[];
}

const widthM = ({ flyer }: Helper): number => 2 * flyer.halfWidthM;
const totalWidthM = (helpers: Helper[]): number => helpers.reduce((sum, helper) => sum + widthM(helper), 0);

/** New stations for one dark stretch: from as few spares as will do, and only then from shifting neighbours. */
export function fill(gap: Gap, airspace: Airspace): Spot[] {
  const { line, rules, stepM } = airspace;
  const { fromM, toM } = gap.stretch;
  const middle = line.pointAt((fromM + toM) / 2);
  const pool = gap.spares
    .filter(({ flyer, allowed }) => {
      const useful = { fromM: fromM - flyer.halfWidthM, toM: toM + flyer.halfWidthM };
      return commonStretches(allowed, [useful]).length > 0;
    })
    .sort((a, b) => widthM(b) - widthM(a) || stationTimeS(b.flyer, middle) - stationTimeS(a.flyer, middle));

  let count = 0;
  while (count < pool.length && totalWidthM(pool.slice(0, count)) < toM - fromM - NEGLIGIBLE_M) count++;
  const generous = pool.slice(0, count + 1);
  const station = plannedAt(gap, (fromM + toM) / 2);
  const standIns = pool.filter((helper) => station && standsIn(helper, station, stepM));
  const attempts: [Helper[], number][] = [
    [snuggest(count === 1 && standIns.length > 0 ? standIns : pool, count, toM - fromM), 0],
    [pool.slice(0, count), 0],
    [generous, 0],
    ...NEIGHBOURS.map((each): [Helper[], number] => [generous, each]),
  ];

  const presents = new Set(gap.posts.map(({ seat }) => seat?.present));
  const tried = new Set<string>();
  let best: Settled | undefined;
  for (const [spares, neighbours] of attempts) {
    const row = rowFor(gap, spares, neighbours, airspace);
    const key = row.seats.map(({ flyer }) => flyer.sysid).join();
    if (tried.has(key)) continue;
    tried.add(key);
    for (const marginM of new Set([rules.overlapM, Math.min(rules.overlapM, LEAST_MARGIN_M)])) {
      const settled = settle({ ...row, marginM, isBanned: gap.isBanned, neighbours: gap.neighbours }, airspace);
      if (marginM < rules.overlapM) settled.price += THIN_MARGIN_PRICE;
      if (!best || settled.price < best.price) best = settled;
    }
    if (best!.darkM === 0) break;
  }
  return best!.spots.filter((spot) => !presents.has(spot));
}

/** The narrowest `count` that span a length, so that wide spares are kept for wide gaps. The pool is widest first. */
function snuggest(pool: Helper[], count: number, lengthM: number): Helper[] {
  const chosen = pool.slice(0, count);
  for (let index = count - 1; index >= 0; index--) {
    const neededM = lengthM - NEGLIGIBLE_M - totalWidthM(chosen) + widthM(chosen[index]!);
    for (const helper of pool) {
      const isSnugger = widthM(helper) >= neededM && widthM(helper) < widthM(chosen[index]!);
      if (isSnugger && !chosen.includes(helper)) chosen[index] = helper;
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
export function coversFromBeside({ halfWidthM, drone }: Flyer, halfM: number, stepM: number): boolean {
  return halfWidthM >= halfM - NEGLIGIBLE_M && drone.radiusM - LEAST_MARGIN_M >= Math.hypot(halfM, stepM);
}

function standsIn({ flyer }: Helper, { alongM, covers }: Station, stepM: number): boolean {
  return coversFromBeside(flyer, Math.max(alongM - covers.fromM, covers.toM - alongM), stepM);
}

/**
 * The spares, between the unbroken runs of movable neighbours on either side. Those that cannot take over a planned
 * station close up towards the start of the line, so that slack gathers until some drone is no longer needed.
 */
function rowFor(
  gap: Gap,
  spares: Helper[],
  neighbours: number,
  { line, stepM }: Airspace,
): { seats: Seat[]; stretch: Stretch } {
  const { fromM, toM } = gap.stretch;
  const [start, end] = [line.pointAt(fromM), line.pointAt(toM)];
  const ahead = ({ flyer }: Helper): number => flyer.start.x * (end.x - start.x) + flyer.start.y * (end.y - start.y);
  let takenM = 0;
  const seats = spares
    .toSorted((a, b) => ahead(a) - ahead(b))
    .map((helper): Seat => {
      takenM += widthM(helper);
      const shareM = takenM - widthM(helper) / 2;
      const station = plannedAt(gap, fromM + (shareM * (toM - fromM)) / totalWidthM(spares));
      const anchored = station !== undefined && standsIn(helper, station, stepM);
      const wanted = anchored
        ? { wantedM: station.alongM, wantedOffsetM: clamp(station.offsetM, -stepM, stepM) }
        : { wantedM: fromM + shareM };
      return { ...helper, optional: true, anchored, ...wanted };
    });

  const others = new Set(gap.posts);
  const stretch = { fromM, toM };
  const widen = (edge: 'fromM' | 'toM'): void => {
    const touching = (): Post[] =>
      [...others].filter(
        ({ covers }) =>
          covers.fromM - 2 * NEGLIGIBLE_M <= stretch[edge] && stretch[edge] <= covers.toM + 2 * NEGLIGIBLE_M,
      );
    for (let count = 0; count < neighbours; count++) {
      const post = touching().find(({ seat }) => seat);
      if (!post) return;
      others.delete(post);
      if (edge === 'fromM') seats.unshift(post.seat!);
      else seats.push(post.seat!);
      // The row answers for whatever this one covered alone.
      const rest = line.darkStretches([...others].map(({ covers }) => covers));
      const open = rest.find((dark) => dark.fromM <= fromM + NEGLIGIBLE_M && toM - NEGLIGIBLE_M <= dark.toM)!;
      stretch[edge] =
        edge === 'fromM'
          ? Math.max(open.fromM, Math.min(stretch.fromM, post.covers.fromM))
          : Math.min(open.toM, Math.max(stretch.toM, post.covers.toM));
    }
  };
  widen('fromM');
  widen('toM');
  return { seats, stretch };
}
