// A bridge is a station that covers a stretch under a zone, most often from beside the line. The solver knows only
// places on the line, so bridges are chosen first and it then works round them.
import { overlapOn } from '../../site/margins.js';
import { distance, groundDistance } from '../../site/geometry.js';
import { commonStretches, NEGLIGIBLE_M } from '../../site/line.js';
import type { Stretch } from '../../site/types.js';
import type { Aircraft, Placement } from '../aircraft.js';
import { stepOf, type Job } from '../job.js';
import type { Objective } from '../types.js';
import { openOffsets, openStretches } from './open-air.js';
import { costAt, stationTimeS } from './straight-trip.js';
import { placementAt } from './row.js';

/** Bridges overlap their neighbours by this, so that rounding opens no seam. */
const SEAM_M = 0.02;
/** No drone is sent for less of a stretch than this, unless that is all of it. */
const LEAST_GAIN_M = 1;
const PLACES_PER_RADIUS = 24;
/** How many of the cheapest drones, and of the widest, are tried for each bridge. */
const TRIED = { cheapest: 4, widest: 2 };
/** A cheaper drone is taken if it gets this share of the way that the best does. */
const NEARLY_AS_FAR = 0.9;

export interface Entrant {
  aircraft: Aircraft;
  holdS: number;
  /** What it is counted on to cover to each side, from the line. */
  radiusM: number;
}

export interface Bridging {
  bridges: Placement[];
  /** What zones keep every drone from covering. */
  dark: Stretch[];
}

/**
 * What to bridge, from least to most: what no drone covers from the line, what some drone does not, and all that lies
 * under a zone. With no zone on the line there is one answer, which is nothing.
 */
export function stretchesToBridge(entrants: Entrant[], { line }: Job): Stretch[][] {
  const covered = (share: number): Stretch[][] =>
    entrants.map(({ aircraft, radiusM }) =>
      openStretches(aircraft, line).map(({ fromM, toM }) => ({
        fromM: fromM - share * radiusM,
        toM: toM + share * radiusM,
      })),
    );
  const byAll = (each: Stretch[][]): Stretch[] =>
    line.darkStretches(each.filter((some) => some.length > 0).flatMap((some) => line.darkStretches(some)));
  const byAny = covered(1).flat();
  const tiers = [byAny, ...(byAny.length > 0 ? [byAll(covered(1)), byAll(covered(0))] : [])].map((some) =>
    line.darkStretches(some),
  );
  return tiers.filter((tier, index) => JSON.stringify(tier) !== JSON.stringify(tiers[index - 1]));
}

/** Covers each stretch from its start, with the bridge that gets furthest each time. */
export function bridge(stretches: Stretch[], entrants: Entrant[], job: Job, objective: Objective): Bridging {
  const { line } = job;
  const bridges: Placement[] = [];
  const dark: Stretch[] = [];
  for (const stretch of stretches) {
    const endM = Math.min(line.lengthM, stretch.toM + SEAM_M);
    let frontierM = Math.max(stretch.fromM, bridges.at(-1)?.covers.toM ?? 0);
    while (frontierM < endM) {
      const left = { fromM: Math.max(0, frontierM - SEAM_M), toM: endM };
      const free = entrants.filter(({ aircraft }) => !bridges.some((each) => each.aircraft === aircraft));
      const tried = shortlist(free, left.fromM, job, objective);
      const placesAt = (entrant: Entrant, alongM: number): Placement[] =>
        placesOf(entrant, alongM, job)
          .filter(({ point }) => bridges.every((other) => distance(other.point, point) >= stepOf(job)))
          .sort((a, b) => costAt(a.aircraft, a.point, objective) - costAt(b.aircraft, b.point, objective));

      const joining = tried.flatMap((entrant) => furthestFrom(left, entrant, placesAt) ?? []);
      const gainM = ({ covers }: Placement): number => Math.min(covers.toM, endM) - left.fromM;
      const next =
        joining.find((each) => gainM(each) >= NEARLY_AS_FAR * Math.max(...joining.map(gainM))) ??
        tried
          .flatMap((entrant) => soonestIn(left, entrant, placesAt) ?? [])
          .sort((a, b) => a.covers.fromM - b.covers.fromM)[0];
      if (joining.length === 0) dark.push({ fromM: left.fromM, toM: next ? next.covers.fromM + SEAM_M : endM });
      if (!next) break;
      bridges.push(next);
      frontierM = next.covers.toM;
    }
  }
  return { bridges, dark };
}

/** The parts of some stretches that zones keep all of these drones from covering. */
export function beyondReach(stretches: Stretch[], entrants: Entrant[], job: Job, objective: Objective): Stretch[] {
  if (entrants.length === 0) return [];
  return commonStretches(stretchesToBridge(entrants, job)[0]!, stretches).flatMap(
    (stretch) => bridge([stretch], entrants, job, objective).dark,
  );
}

/** Cheapest first. */
function shortlist(entrants: Entrant[], alongM: number, { line }: Job, objective: Objective): Entrant[] {
  const point = line.pointAt(alongM);
  const near = entrants
    .filter(({ aircraft }) => groundDistance(point, aircraft.pad) <= aircraft.rangeM + aircraft.halfWidthM)
    .sort((a, b) => costAt(a.aircraft, point, objective) - costAt(b.aircraft, point, objective));
  const widest = near
    .filter(({ aircraft, holdS }) => stationTimeS(aircraft, point) >= holdS)
    .sort((a, b) => b.aircraft.halfWidthM - a.aircraft.halfWidthM);
  return [...new Set([...near.slice(0, TRIED.cheapest), ...widest.slice(0, TRIED.widest)])];
}

/** Those abreast of a place on the line, and at any edge of a zone that the next such place would step over. */
function placesOf({ aircraft, holdS }: Entrant, alongM: number, { line, rules, site }: Job): Placement[] {
  const overlapM = overlapOn(site, rules);
  const onLineM = Math.min(Math.max(alongM, 0), line.lengthM);
  const edgesM = openStretches(aircraft, line)
    .flatMap(({ fromM, toM }) => [fromM, toM])
    .filter((edgeM) => Math.abs(edgeM - onLineM) < aircraft.halfWidthM / PLACES_PER_RADIUS);
  return [
    ...openOffsets(aircraft, line, onLineM).map((offsetM) => placementAt(aircraft, line, onLineM, offsetM, overlapM)),
    ...edgesM.map((edgeM) => placementAt(aircraft, line, edgeM, 0, overlapM)),
  ]
    .filter((place) => place !== undefined)
    .filter(({ point }) => groundDistance(point, aircraft.pad) <= aircraft.rangeM)
    .filter(({ point }) => stationTimeS(aircraft, point) >= holdS);
}

type PlacesAt = (entrant: Entrant, alongM: number) => Placement[];

/** Of the places that cover the start of a stretch, the one that covers most. */
function furthestFrom({ fromM, toM }: Stretch, entrant: Entrant, placesAt: PlacesAt): Placement | undefined {
  const { halfWidthM } = entrant.aircraft;
  let best: Placement | undefined;
  let bestM = Math.min(fromM + LEAST_GAIN_M, toM) - 2 * NEGLIGIBLE_M;
  for (let alongM = fromM + halfWidthM; alongM + halfWidthM > bestM; alongM -= halfWidthM / PLACES_PER_RADIUS) {
    for (const place of placesAt(entrant, alongM)) {
      const { covers } = place;
      if (covers.fromM <= fromM + 1e-9 && covers.toM > bestM + NEGLIGIBLE_M) [best, bestM] = [place, covers.toM];
    }
  }
  return best;
}

/** Of the places that cover a later part of a stretch, the one that leaves least before it. */
function soonestIn({ fromM, toM }: Stretch, entrant: Entrant, placesAt: PlacesAt): Placement | undefined {
  const { halfWidthM } = entrant.aircraft;
  let best: Placement | undefined;
  let bestM = toM - LEAST_GAIN_M;
  for (let alongM = fromM; alongM - halfWidthM < bestM; alongM += halfWidthM / PLACES_PER_RADIUS) {
    for (const place of placesAt(entrant, alongM)) {
      const { covers } = place;
      const isWorthIt = covers.fromM > fromM && covers.toM > covers.fromM + LEAST_GAIN_M;
      if (isWorthIt && covers.fromM < bestM) [best, bestM] = [place, covers.fromM];
    }
  }
  return best;
}
