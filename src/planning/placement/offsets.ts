// Moves stations to the side of the line, so that one drone's RTL does not pass through another's station.
import { groundDistance } from '../../site/geometry.js';
import type { Airspace } from '../airspace.js';
import { dangerAmong, dangerOf, stationedAt, type Danger, type Stationed } from '../exposure.js';
import type { Placement } from '../aircraft.js';
import { isOpenAt } from './open-air.js';
import { costAt } from './straight-trip.js';
import { coveredM, placeRow, placementAt, type Assignment, type Span } from './row.js';
import type { Objective } from '../types.js';

/** In steps of the airspace. Slides along the line are only for a station that would have no time to give way. */
const OFFSETS = [0, 0.5, -0.5, 1, -1, 1.5, -1.5];
const SLIDES = [1, -1];
/** In metres of offset. */
const PRICE = { exposed: 30, sudden: 1000 };
/** Costing little is raising the worst drone's figure by no more than this share, with no further drone. */
const LITTLE = 0.03;
/** Closing the seams moves stations along the line, and so moves their paths: the offsets are then chosen again. */
const ROUNDS = 2;

export interface OffsetStations {
  placements: Placement[];
  danger: Danger;
  /** Some station has no time to give way, and the line has too little slack for it to move aside. */
  cramped: boolean;
}

export interface OffsetRequest {
  /** One for each placement, in order along the line. */
  assignments: Assignment[];
  placements: Placement[];
  stretch: Span;
  objective: Objective;
}

const stationedOf = ({ aircraft, point }: Placement): Stationed => stationedAt(aircraft, point);
const priceOf = ({ exposed, sudden }: Danger): number => exposed * PRICE.exposed + sudden * PRICE.sudden;

/** The same drones over the same stretch, as little exposed as can be. If none are safer, they come back as given. */
export function offsetStations(
  { assignments, placements, stretch, objective }: OffsetRequest,
  airspace: Airspace,
): OffsetStations {
  const dangerTo = (some: Placement[]): Danger => dangerAmong(some.map(stationedOf), airspace.job);
  const worstOf = (some: Placement[]): number =>
    Math.max(...some.map(({ aircraft, point }) => costAt(aircraft, point, objective)));
  const widthM = placements.reduce((sum, { aircraft }) => sum + 2 * aircraft.halfWidthM, 0);
  let best = { placements, danger: dangerTo(placements) };
  let cramped = false;

  // First whatever it costs for those with no time, and then for the rest as far as the slack in the line goes.
  for (const isNeeded of [true, false]) {
    const worst = worstOf(best.placements);
    const mostCost = isNeeded ? Infinity : worst + LITTLE * Math.abs(worst);
    const isAffordable = ({ aircraft, point }: Placement): boolean => costAt(aircraft, point, objective) <= mostCost;
    let slackM = isNeeded ? 0 : widthM - coveredM(stretch);
    let from = best.placements;
    for (let round = 0; round < ROUNDS && (isNeeded ? best.danger.sudden : best.danger.exposed) > 0; round++) {
      const wanted = stepAside(from, slackM, isAffordable, airspace);
      if (wanted.every((placement, index) => placement === from[index])) break;
      const row = wanted.map(({ aircraft, alongM, offsetM }) => ({
        ...assignments.find((assignment) => assignment.aircraft === aircraft)!,
        wantedM: alongM,
        wantedOffsetM: offsetM,
      }));
      const placedRow = placeRow({ assignments: row, stretch, marginM: airspace.overlapM }, airspace);
      if (
        placedRow.darkM > 0 ||
        placedRow.placements.length < placements.length ||
        !placedRow.placements.every(isAffordable)
      ) {
        cramped ||= isNeeded;
        if (isNeeded) break;
        slackM /= 3;
        continue;
      }
      from = placedRow.placements;
      const danger = dangerTo(from);
      if (priceOf(danger) < priceOf(best.danger)) best = { placements: from, danger };
    }
  }
  return { ...best, cramped: cramped && best.danger.sudden > 0 };
}

/**
 * A wanted place for each station. The one furthest from its pad chooses first, since a station near the pads has to
 * move least to get off a path. A second sweep lets each reckon with all the others.
 */
function stepAside(
  placements: Placement[],
  slackM: number,
  isAffordable: (placement: Placement) => boolean,
  airspace: Airspace,
): Placement[] {
  const { line, overlapM, stepM, job } = airspace;
  const chosen = [...placements];
  const awayM = ({ aircraft, point }: Placement): number => groundDistance(point, aircraft.pad);
  const order = [...placements.keys()].sort((a, b) => awayM(placements[b]!) - awayM(placements[a]!));
  const lostM = ({ aircraft: { halfWidthM }, offsetM }: Placement): number =>
    2 * (halfWidthM - Math.sqrt(Math.max(0, halfWidthM ** 2 - offsetM ** 2)));
  let leftM = slackM - placements.reduce((sum, placement) => sum + lostM(placement), 0);

  const placed = new Map<number, Stationed>();
  for (const index of [...order, ...order]) {
    const present = chosen[index]!;
    const { aircraft, alongM } = present;
    const was = dangerOf(stationedOf(present), placed.values(), job);
    const places = [
      ...OFFSETS.map((steps) => [alongM, steps * stepM] as const),
      ...(was.sudden > 0 ? SLIDES.map((steps) => [alongM + steps * stepM, present.offsetM] as const) : []),
    ];
    let bestPrice = priceOf(was) + Math.abs(present.offsetM);
    for (const [atM, offsetM] of was.exposed > 0 ? places : []) {
      const placement =
        atM >= 0 && atM <= line.lengthM ? placementAt(aircraft, line, atM, offsetM, overlapM) : undefined;
      if (!placement || airspace.hoverBlocker(aircraft.sysid, placement.point) !== undefined) continue;
      if (!isOpenAt(aircraft, placement.point)) continue;
      const isCheap = lostM(placement) - lostM(present) <= leftM && isAffordable(placement);
      if (!isCheap && was.sudden === 0) continue;
      const danger = dangerOf(stationedOf(placement), placed.values(), job);
      const price = priceOf(isCheap ? danger : { ...danger, exposed: was.exposed });
      const movedM = Math.abs(offsetM) + 2 * Math.abs(atM - alongM);
      if (price + movedM < bestPrice) [chosen[index], bestPrice] = [placement, price + movedM];
    }
    leftM -= lostM(chosen[index]!) - lostM(present);
    placed.set(index, stationedOf(chosen[index]!));
  }
  return chosen;
}
