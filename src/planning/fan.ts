// Moves stations to the side of the line, so that one drone's RTL does not pass through another's station.
import { groundDistance } from '../site/geometry.js';
import { totalLengthM } from '../site/line.js';
import type { Stretch } from '../site/types.js';
import type { Airspace } from './airspace.js';
import { dangerAmong, dangerOf, stationedAt, type Danger, type Stationed } from './exposure.js';
import type { Spot } from './flyer.js';
import { costAt } from './reach.js';
import { settle, spotAt, type Seat } from './settle.js';
import type { Objective } from './types.js';

/** In steps of the airspace. Slides along the line are only for a station that would have no time to give way. */
const OFFSETS = [0, 0.5, -0.5, 1, -1, 1.5, -1.5];
const SLIDES = [1, -1];
/** In metres of offset. */
const PRICE = { exposed: 30, sudden: 1000 };
/** Costing little is raising the worst drone's figure by no more than this share, with no further drone. */
const LITTLE = 0.03;
/** Closing the seams moves stations along the line, and so moves their paths: the offsets are then chosen again. */
const ROUNDS = 2;

export interface Fanned {
  spots: Spot[];
  danger: Danger;
  /** Some station has no time to give way, and the line has too little slack for it to move aside. */
  cramped: boolean;
}

export interface FanRequest {
  /** One for each spot, in order along the line. */
  seats: Seat[];
  spots: Spot[];
  stretch: Stretch;
  objective: Objective;
}

const stationedOf = ({ flyer, point }: Spot): Stationed => stationedAt(flyer, point);
const priceOf = ({ exposed, sudden }: Danger): number => exposed * PRICE.exposed + sudden * PRICE.sudden;

/** The same drones over the same stretch, as little exposed as can be. The spots come back as given if none are safer. */
export function fanOut({ seats, spots, stretch, objective }: FanRequest, airspace: Airspace): Fanned {
  const dangerTo = (some: Spot[]): Danger => dangerAmong(some.map(stationedOf), airspace.job);
  const worstOf = (some: Spot[]): number =>
    Math.max(...some.map(({ flyer, point }) => costAt(flyer, point, objective)));
  const widthM = spots.reduce((sum, { flyer }) => sum + 2 * flyer.halfWidthM, 0);
  let best = { spots, danger: dangerTo(spots) };
  let cramped = false;

  // First whatever it costs for those with no time, and then for the rest as far as the slack in the line goes.
  for (const isNeeded of [true, false]) {
    const worst = worstOf(best.spots);
    const mostCost = isNeeded ? Infinity : worst + LITTLE * Math.abs(worst);
    const isAffordable = ({ flyer, point }: Spot): boolean => costAt(flyer, point, objective) <= mostCost;
    let slackM = isNeeded ? 0 : widthM - totalLengthM([stretch]);
    let from = best.spots;
    for (let round = 0; round < ROUNDS && (isNeeded ? best.danger.sudden : best.danger.exposed) > 0; round++) {
      const wanted = stepAside(from, slackM, isAffordable, airspace);
      if (wanted.every((spot, index) => spot === from[index])) break;
      const row = wanted.map(({ flyer, alongM, offsetM }) => ({
        ...seats.find((seat) => seat.flyer === flyer)!,
        wantedM: alongM,
        wantedOffsetM: offsetM,
      }));
      const settled = settle({ seats: row, stretch, marginM: airspace.rules.overlapM }, airspace);
      if (settled.darkM > 0 || settled.spots.length < spots.length || !settled.spots.every(isAffordable)) {
        cramped ||= isNeeded;
        if (isNeeded) break;
        slackM /= 3;
        continue;
      }
      from = settled.spots;
      const danger = dangerTo(from);
      if (priceOf(danger) < priceOf(best.danger)) best = { spots: from, danger };
    }
  }
  return { ...best, cramped: cramped && best.danger.sudden > 0 };
}

/**
 * A wanted place for each station. The one furthest from its pad chooses first, since a station near the pads has to
 * move least to get off a path. A second sweep lets each reckon with all the others.
 */
function stepAside(spots: Spot[], slackM: number, isAffordable: (spot: Spot) => boolean, airspace: Airspace): Spot[] {
  const { line, rules, stepM, job } = airspace;
  const chosen = [...spots];
  const awayM = ({ flyer, point }: Spot): number => groundDistance(point, flyer.pad);
  const order = [...spots.keys()].sort((a, b) => awayM(spots[b]!) - awayM(spots[a]!));
  const lostM = ({ flyer: { halfWidthM }, offsetM }: Spot): number =>
    2 * (halfWidthM - Math.sqrt(Math.max(0, halfWidthM ** 2 - offsetM ** 2)));
  let leftM = slackM - spots.reduce((sum, spot) => sum + lostM(spot), 0);

  const placed = new Map<number, Stationed>();
  for (const index of [...order, ...order]) {
    const present = chosen[index]!;
    const { flyer, alongM } = present;
    const was = dangerOf(stationedOf(present), placed.values(), job);
    const places = [
      ...OFFSETS.map((steps) => [alongM, steps * stepM] as const),
      ...(was.sudden > 0 ? SLIDES.map((steps) => [alongM + steps * stepM, present.offsetM] as const) : []),
    ];
    let bestPrice = priceOf(was) + Math.abs(present.offsetM);
    for (const [atM, offsetM] of was.exposed > 0 ? places : []) {
      const spot = atM >= 0 && atM <= line.lengthM ? spotAt(flyer, line, atM, offsetM, rules.overlapM) : undefined;
      if (!spot || airspace.parkingBlocker(flyer.sysid, spot.point) !== undefined) continue;
      const isCheap = lostM(spot) - lostM(present) <= leftM && isAffordable(spot);
      if (!isCheap && was.sudden === 0) continue;
      const danger = dangerOf(stationedOf(spot), placed.values(), job);
      const price = priceOf(isCheap ? danger : { ...danger, exposed: was.exposed });
      const movedM = Math.abs(offsetM) + 2 * Math.abs(atM - alongM);
      if (price + movedM < bestPrice) [chosen[index], bestPrice] = [spot, price + movedM];
    }
    leftM -= lostM(chosen[index]!) - lostM(present);
    placed.set(index, stationedOf(chosen[index]!));
  }
  return chosen;
}
