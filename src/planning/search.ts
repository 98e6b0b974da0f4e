import type { HoverlineError } from '../errors.js';
import { NEGLIGIBLE_M } from '../site/line.js';
import type { Coverage, SearchOptions } from '../solver/types.js';
import { canWork, type Aircraft } from './aircraft.js';
import { suffice } from './scheduling/holds.js';
import { clearanceOf } from './job.js';
import { layOut, type FleetJob, type Layout } from './layout.js';
import { allowedStretches } from './placement/reach.js';
import { stationTimeS } from './placement/straight-trip.js';
import { batteryRefusal, separationRefusal, whyNotCovered } from './refusal.js';
import { Inseparable } from './routing/router.js';
import type { Entrant } from './placement/bridges.js';
import { coveredM, type Span } from './placement/row.js';
import { solvePlaces, solveUnhindered } from './placement/solve.js';
import type { PlanOptions } from './types.js';

const ROUNDS = 10;
/** Later rounds only mend the first one's answer, so they get a share of its time. */
const LATER_TIME_SHARE = 0.1;
/** Added to what a drone was short of, so that it is not sent to almost the same place again. */
const TIGHTENING_S = 3;
/** The sideways nudges, in clearances, for which later rounds leave room. */
const NUDGES = [0, 0.6, 1.05, 2.1, 3.15];
/** The last of them that is tried only so that every station has time to give way. */
const ROOM_FOR_OFFSETS = 2;

export type Hooks = Pick<SearchOptions, 'cancelled' | 'onProgress'>;

export interface Found extends Layout {
  /** Solved with no limit tighter than the real ones, so its bound is true. */
  first: Coverage | undefined;
  span: Span;
}

/** Solves and routes. Where the routes need more charge or room than the solver allowed for, solves again with less. */
export function searchLayout(job: FleetJob, options: PlanOptions, hooks: Hooks): Found {
  const { rules, fleet } = job;
  const holdsS = new Map(fleet.filter(canWork).map((aircraft) => [aircraft, rules.minHoldS]));
  let nudge = 0;
  let first: Coverage | undefined;
  let found: Found | undefined;
  let refusal: HoverlineError | undefined;

  for (let round = 0; round < ROUNDS && nudge < NUDGES.length; round++) {
    const later = { cancelled: hooks.cancelled, timeLimitMs: options.timeLimitS * 1000 * LATER_TIME_SHARE };
    const search = round > 0 ? later : { ...hooks, timeLimitMs: options.timeLimitS * 1000 };
    const problem = { job, entrants: entrantsOf(job, holdsS, NUDGES[nudge]! * clearanceOf(job)), options, search };
    const solved = solvePlaces(problem);
    if (!solved || (found && coveredM(solved.span) < coveredM(found.span) - NEGLIGIBLE_M)) break;
    const { assignments, span } = solved;
    if (round === 0) first = solved.isBridged ? solveUnhindered({ ...problem, search: later }) : solved.coverage;

    let layout: Layout;
    try {
      layout = layOut(job, assignments, span, options.objective);
    } catch (error) {
      if (!(error instanceof Inseparable)) throw error;
      refusal ??= separationRefusal(error, job);
      nudge++;
      continue;
    }
    if (suffice(layout.holds)) {
      if (!found || layout.danger.sudden < found.danger.sudden) found = { ...layout, first, span };
      if (!layout.cramped || ++nudge > ROOM_FOR_OFFSETS) break;
      continue;
    }
    if (found) break;

    const worstS = Math.max(...layout.holds.shortS);
    refusal ??= batteryRefusal(layout.flights[layout.holds.shortS.indexOf(worstS)]!.aircraft, worstS, rules);
    tighten(holdsS, layout);
    // A queue is shortened by fewer drones, not by other places.
    if (options.partial && round >= 2) ground(holdsS, layout);
  }
  if (found) return found;
  throw refusal ?? whyNotCovered(job);
}

/** Those that can work somewhere on the line, with radii that leave room for a sideways nudge. */
function entrantsOf({ line }: FleetJob, holdsS: Map<Aircraft, number>, nudgeM: number): Entrant[] {
  return [...holdsS]
    .filter(([aircraft, holdS]) => allowedStretches(aircraft, line, holdS).length > 0)
    .map(([aircraft, holdS]) => ({
      aircraft,
      holdS,
      radiusM: Math.sqrt(Math.max(aircraft.halfWidthM ** 2 - nudgeM ** 2, aircraft.halfWidthM ** 2 / 4)),
    }));
}

/** Asks more time on station of those that fell short, and of those that stayed down the least that any of them needed. */
function tighten(holdsS: Map<Aircraft, number>, { flights, holds }: Layout): void {
  const needs = flights.map(
    ({ aircraft, placement }, index) => stationTimeS(aircraft, placement!.point) + holds.shortS[index]!,
  );
  const raise = (aircraft: Aircraft, holdS: number): unknown =>
    holdsS.set(aircraft, Math.max(holdsS.get(aircraft)!, holdS));
  for (const [index, { aircraft }] of flights.entries()) {
    if (holds.shortS[index]! > 0) raise(aircraft, needs[index]! + TIGHTENING_S);
  }
  const leastS = Math.min(...needs);
  for (const aircraft of holdsS.keys()) raise(aircraft, leastS);
}

/** Leaves on the ground every spare, and the worse half of those that fell short, up to a fifth of the flight. */
function ground(holdsS: Map<Aircraft, number>, { flights, holds }: Layout): void {
  const short = flights
    .map(({ aircraft }, index) => ({ aircraft, shortS: holds.shortS[index]! }))
    .filter(({ shortS }) => shortS > 0)
    .sort((a, b) => b.shortS - a.shortS);
  for (const aircraft of holdsS.keys())
    if (!flights.some((flight) => flight.aircraft === aircraft)) holdsS.delete(aircraft);
  for (const { aircraft } of short.slice(0, Math.ceil(Math.min(short.length / 2, flights.length / 5))))
    holdsS.delete(aircraft);
}
