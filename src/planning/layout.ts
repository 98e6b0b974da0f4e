import { distance } from '../site/geometry.js';
import { Airspace } from './airspace.js';
import { dangerAmong, stationedAt, type Danger } from './exposure.js';
import { offsetStations } from './placement/offsets.js';
import { routeFlights, type Flight } from './routing/flights.js';
import type { Aircraft, Placement } from './aircraft.js';
import { sizeHolds, suffice, type Holds } from './scheduling/holds.js';
import type { Job } from './job.js';
import { Inseparable } from './routing/router.js';
import { placeRow, placementAt, type Assignment, type Span } from './placement/row.js';
import { GATE_S } from './sortie.js';
import type { Objective } from './types.js';
import { deconflictReturnPaths } from './routing/return-paths.js';

/** About the most that an approach gate adds to a flight. */
const GATE_COST_S = 2 * GATE_S;

export interface FleetJob extends Job {
  fleet: Aircraft[];
}

interface Routed {
  flights: Flight[];
  holds: Holds;
}

export interface Layout extends Routed {
  danger: Danger;
  /** With more slack in the line, fewer stations would be left with no time to give way. */
  cramped: boolean;
}

/**
 * Turns the solver's places into separated flights, nudging stations that are in somebody's way. Throws `Inseparable`.
 * The holds that come back may not suffice.
 */
export function layOut(job: FleetJob, assignments: Assignment[], stretch: Span, objective: Objective): Layout {
  const emptyAirspace = (): Airspace => {
    const airspace = new Airspace(job);
    for (const aircraft of job.fleet)
      airspace.addAircraft(
        aircraft,
        assignments.some((assignment) => assignment.aircraft === aircraft),
      );
    return airspace;
  };
  const placements = freePlacements(assignments, stretch, emptyAirspace());
  const offset = offsetStations({ assignments, placements, stretch, objective }, emptyAirspace());
  if (offset.placements === placements) return { ...offset, ...route(placements, emptyAirspace) };

  try {
    const routed = route(offset.placements, emptyAirspace);
    if (suffice(routed.holds)) return { ...offset, ...routed };
  } catch (error) {
    if (!(error instanceof Inseparable)) throw error;
  }
  const stationed = placements.map(({ aircraft, point }) => stationedAt(aircraft, point));
  return { ...route(placements, emptyAirspace), danger: dangerAmong(stationed, job), cramped: false };
}

function route(placements: Placement[], emptyAirspace: () => Airspace): Routed {
  const attempt = (gated: boolean): Routed => {
    const airspace = emptyAirspace();
    const neededUntilS = (_: number, lastArriveS: number): number => lastArriveS + airspace.rules.minHoldS;
    const timed = (flights: Flight[]): Routed => ({
      flights,
      holds: sizeHolds({ flights, fixed: [], clearanceM: airspace.clearanceM, neededUntilS }),
    });
    const shortest = routeFlights(placements, airspace, gated);
    const apart = timed(deconflictReturnPaths(shortest, airspace));
    return suffice(apart.holds) || apart.flights === shortest ? apart : timed(shortest);
  };

  // Gates take room and charge, so a plan that fails with them may still work without.
  let gated: Routed;
  try {
    gated = attempt(true);
  } catch (error) {
    if (error instanceof Inseparable) return attempt(false);
    throw error;
  }
  const gatesS = gated.flights.some(({ homebound }) => homebound.length > 1) ? GATE_COST_S : 0;
  if (suffice(gated.holds) || Math.max(...gated.holds.shortS) > gatesS) return gated;
  const plain = attempt(false);
  return suffice(plain.holds) ? plain : gated;
}

function freePlacements(assignments: Assignment[], stretch: Span, airspace: Airspace): Placement[] {
  const { line, overlapM, clearanceM } = airspace;
  const wanted = assignments.flatMap(
    ({ aircraft, wantedM, wantedOffsetM = 0 }) => placementAt(aircraft, line, wantedM, wantedOffsetM, overlapM) ?? [],
  );
  const unplaced = assignments.find(({ aircraft }) => !wanted.some((placement) => placement.aircraft === aircraft));
  const blockerOf = ({ aircraft, point }: Placement): number | undefined =>
    airspace.hoverBlocker(aircraft.sysid, point) ??
    wanted.find((other) => other.aircraft !== aircraft && distance(other.point, point) < clearanceM)?.aircraft.sysid;

  const blocked = wanted.find((placement) => blockerOf(placement) !== undefined);
  if (!blocked && !unplaced && wanted.every(({ aircraft, point }) => airspace.isCourteous(aircraft.sysid, point)))
    return wanted;
  const { placements, darkM } = placeRow({ assignments, stretch, marginM: overlapM }, airspace);
  if (darkM === 0) return placements;
  if (blocked) throw new Inseparable(blocked.aircraft.sysid, blockerOf(blocked)!);
  if (!unplaced) return wanted;
  const { aircraft, wantedM } = unplaced;
  throw new Inseparable(aircraft.sysid, aircraft.sysid, { cause: 'no-room', at: line.pointAt(wantedM) });
}
