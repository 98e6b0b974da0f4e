// Sets the solver its problem, and reads its answer.
import { commonStretches, NEGLIGIBLE_M, totalLengthM } from '../../site/line.js';
import type { Stretch } from '../../site/types.js';
import { solveCoverage } from '../../solver/solve-coverage.js';
import type { Candidate, Coverage, SearchOptions } from '../../solver/types.js';
import type { Job } from '../job.js';
import { isCannotCover } from '../refusal.js';
import type { PlanOptions } from '../types.js';
import { bridge, stretchesToBridge, type Bridging, type Entrant } from './bridges.js';
import { openStretches } from './open-air.js';
import { allowedStretches, candidateOf } from './reach.js';
import { costAt } from './straight-trip.js';
import { coveredM, type Assignment, type Span } from './row.js';

export interface Solved {
  coverage: Coverage;
  assignments: Assignment[];
  span: Span;
  /** Some places were fixed beforehand, so the solver's bound holds only for those. */
  isBridged: boolean;
}

export interface Problem {
  job: Job;
  entrants: Entrant[];
  options: PlanOptions;
  search: SearchOptions;
}

/** Places the drones with as little bridging as will do. Undefined where they cannot cover the line. */
export function solvePlaces(problem: Problem): Solved | undefined {
  const { job, entrants, options } = problem;
  let best: Solved | undefined;
  for (const stretches of stretchesToBridge(entrants, job)) {
    const bridging = bridge(stretches, entrants, job, options.objective);
    const solved = bridging.dark.length === 0 || options.partial ? solveWith(problem, bridging) : undefined;
    if (solved && (!best || coveredM(solved.span) > coveredM(best.span))) best = solved;
    if (best && totalLengthM([best.span]) > job.line.lengthM - NEGLIGIBLE_M) break;
  }
  return best;
}

/** The same problem with no zones. No placement on the line beats its bound. */
export function solveUnhindered(problem: Problem): Coverage | undefined {
  return solveWith(problem)?.coverage;
}

function solveWith({ job: { line }, entrants, options, search }: Problem, bridging?: Bridging): Solved | undefined {
  const { objective, algorithm, seed, partial } = options;
  const { bridges = [], dark = [] } = bridging ?? {};
  const assignments = new Map<string, Omit<Assignment, 'wantedM'>>();
  const candidates = entrants.flatMap(({ aircraft, holdS, radiusM }): Candidate | [] => {
    const id = String(aircraft.sysid);
    const allowed = allowedStretches(aircraft, line, holdS);
    const fixed = bridges.find((each) => each.aircraft === aircraft);
    assignments.set(id, { aircraft, allowed, ...(fixed && { wantedM: fixed.alongM, wantedOffsetM: fixed.offsetM }) });
    if (fixed) return pinned(id, fixed.covers, costAt(aircraft, fixed.point, objective));
    const open = bridging ? commonStretches(allowed, openStretches(aircraft, line)) : allowed;
    return open.length > 0 ? { ...candidateOf(aircraft, line, objective, open), radius: radiusM } : [];
  });
  if (candidates.length === 0) return undefined;
  // What must stay dark is covered by a stand-in, so that a partial plan goes on beyond it.
  const leastCost = Math.min(...candidates.map(({ minCost }) => minCost));
  candidates.push(...dark.map((stretch, index) => pinned(`dark ${index}`, stretch, leastCost)));

  try {
    const coverage = solveCoverage({ length: line.lengthM, candidates }, { ...search, algorithm, seed, partial });
    const placed = coverage.placements.flatMap(({ id, centre }) => {
      const assignment = assignments.get(id);
      return assignment ? { wantedM: centre, ...assignment } : [];
    });
    if (placed.length === 0) return undefined;
    const stretch = { fromM: coverage.covered.from, toM: coverage.covered.to };
    const span = { ...stretch, excused: commonStretches(dark, [stretch]) };
    return { coverage, assignments: placed, span, isBridged: bridges.length + dark.length > 0 };
  } catch (error) {
    if (isCannotCover(error)) return undefined;
    throw error;
  }
}

/** A candidate that covers one stretch or nothing. */
function pinned(id: string, { fromM, toM }: Stretch, cost: number): Candidate {
  const centre = (fromM + toM) / 2;
  return {
    id,
    radius: (toM - fromM) / 2 + 1e-6,
    minCost: cost,
    maxCost: cost + Math.abs(cost) * 1e-9,
    cost: () => cost,
    reach: (budget) => (budget >= cost ? [{ from: centre, to: centre }] : []),
  };
}
