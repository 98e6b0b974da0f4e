import { distance } from '../site/geometry.js';
import type { Stretch } from '../site/types.js';
import { Airspace } from './airspace.js';
import { dangerAmong, stationedAt, type Danger } from './exposure.js';
import { fanOut } from './fan.js';
import { routeFlights, type Flight } from './flights.js';
import type { Flyer, Spot } from './flyer.js';
import { sizeHolds, suffice, type Holds } from './holds.js';
import type { Job } from './job.js';
import { Inseparable } from './router.js';
import { settle, spotAt, type Seat } from './settle.js';
import { GATE_S } from './sortie.js';
import type { Objective } from './types.js';
import { untangle } from './untangle.js';

/** About the most that an approach gate adds to a flight. */
const GATE_COST_S = 2 * GATE_S;

export interface FleetJob extends Job {
  flyers: Flyer[];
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
export function layOut(job: FleetJob, seats: Seat[], stretch: Stretch, objective: Objective): Layout {
  const emptySky = (): Airspace => {
    const airspace = new Airspace(job);
    for (const flyer of job.flyers)
      airspace.addFlyer(
        flyer,
        seats.some((seat) => seat.flyer === flyer),
      );
    return airspace;
  };
  const spots = freeSpots(seats, stretch, emptySky());
  const fanned = fanOut({ seats, spots, stretch, objective }, emptySky());
  if (fanned.spots === spots) return { ...fanned, ...route(spots, emptySky) };

  try {
    const routed = route(fanned.spots, emptySky);
    if (suffice(routed.holds)) return { ...fanned, ...routed };
  } catch (error) {
    if (!(error instanceof Inseparable)) throw error;
  }
  const stationed = spots.map(({ flyer, point }) => stationedAt(flyer, point));
  return { ...route(spots, emptySky), danger: dangerAmong(stationed, job), cramped: false };
}

function route(spots: Spot[], emptySky: () => Airspace): Routed {
  const attempt = (gated: boolean): Routed => {
    const airspace = emptySky();
    const neededUntilS = (_: number, lastArriveS: number): number => lastArriveS + airspace.rules.minHoldS;
    const timed = (flights: Flight[]): Routed => ({
      flights,
      holds: sizeHolds({ flights, fixed: [], clearanceM: airspace.clearanceM, neededUntilS }),
    });
    const shortest = routeFlights(spots, airspace, gated);
    const apart = timed(untangle(shortest, airspace));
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

function freeSpots(seats: Seat[], stretch: Stretch, airspace: Airspace): Spot[] {
  const { line, rules, clearanceM } = airspace;
  const wanted = seats.map(({ flyer, wantedM }) => spotAt(flyer, line, wantedM, 0, rules.overlapM)!);
  const blockerOf = ({ flyer, point }: Spot): number | undefined =>
    airspace.parkingBlocker(flyer.sysid, point) ??
    wanted.find((other) => other.flyer !== flyer && distance(other.point, point) < clearanceM)?.flyer.sysid;

  const blocked = wanted.find((spot) => blockerOf(spot) !== undefined);
  if (!blocked && wanted.every(({ flyer, point }) => airspace.isCourteous(flyer.sysid, point))) return wanted;
  const { spots, darkM } = settle({ seats, stretch, marginM: rules.overlapM }, airspace);
  if (darkM === 0) return spots;
  if (blocked) throw new Inseparable(blocked.flyer.sysid, blockerOf(blocked)!);
  return wanted;
}
