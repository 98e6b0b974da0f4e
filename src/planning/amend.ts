import { Airspace } from './airspace.js';
import { stationedAt } from './exposure.js';
import { beyondReach } from './placement/bridges.js';
import { coverGap, type Standby, type Sector } from './placement/gap.js';
import { routeFlights, type Flight } from './routing/flights.js';
import { canWork, aircraftOf, type Aircraft, type Placement } from './aircraft.js';
import { distance } from '../site/geometry.js';
import { sizeHolds, suffice } from './scheduling/holds.js';
import { clearanceOf, siteOf, type Job } from './job.js';
import { commonStretches, Line, NEGLIGIBLE_M, totalLengthM } from '../site/line.js';
import { allowedStretches } from './placement/reach.js';
import { Inseparable } from './routing/router.js';
import { sortieOf } from './sortie.js';
import { departureOf } from './scheduling/stagger.js';
import { deconflictReturnPaths } from './routing/return-paths.js';
import type { Amendment, AmendRequest, Drone, Objective } from './types.js';
import type { Stretch } from '../site/types.js';
import { zoneOverPad } from './walls.js';
import { makesEveryLeg } from './wind-notes.js';

/** A drone that cannot be routed to this many places is taken to be hemmed in where it is. */
const PLACES_TRIED = 2;
const BANNED_RADIUS_M = 2;
/** No drone is launched to take less than this off a stretch that a zone keeps dark. */
const SLIVER_M = 3;

/** Covers what the traffic leaves dark, or as much of it as can be. With nothing to gain, there are no sorties. */
export function amend(request: AmendRequest): Amendment {
  const { rules, traffic } = request;
  const line = new Line(request.line);
  const job = { line, rules, site: siteOf(request) };
  const dark = line.darkStretches(traffic.flatMap(({ serves }) => (serves ? [serves.covers] : [])));
  if (dark.length === 0) return { sorties: [], dark };

  const standbyOf = (drone: Drone): Standby => {
    const aircraft = aircraftOf(drone, job);
    return { aircraft, allowed: canWork(aircraft) ? allowedStretches(aircraft, line, rules.minHoldS) : [] };
  };
  const everyone = [...request.spares, ...request.movable]
    .map(standbyOf)
    .sort((a, b) => a.aircraft.sysid - b.aircraft.sysid);
  const airspaceWith = (flying: Placement[]): Airspace => {
    const airspace = new Airspace(job);
    for (const other of traffic) airspace.addTraffic(other);
    for (const { aircraft } of everyone)
      airspace.addAircraft(
        aircraft,
        flying.some((placement) => placement.aircraft === aircraft),
      );
    return airspace;
  };

  const present = airspaceWith([]);
  const canStart = (aircraft: Aircraft): boolean =>
    aircraft.ground.isKnownAt(aircraft.pad) &&
    !zoneOverPad(aircraft) &&
    (aircraft.drone.airborne || !present.isPadBlocked(aircraft));
  let standbys = everyone.filter(({ aircraft, allowed }) => allowed.length > 0 && canStart(aircraft));
  const gaps = gapsWorthTrying(dark, standbys, job, request.options.objective);
  const banned: Placement[] = [];
  // Each round that fails rules out a drone or one of its places, so this ends.
  for (;;) {
    const { placements, left } = choosePlacements(request, standbys, banned, airspaceWith([]), gaps);
    if (placements.length === 0 || totalLengthM(left) >= totalLengthM(dark)) return { sorties: [], dark };

    let unfit: Aircraft[];
    try {
      const fixed = traffic
        .filter(({ sysid }) => !placements.some(({ aircraft }) => aircraft.sysid === sysid))
        .flatMap(({ due }) => (due ? [departureOf(due.sortie, due.leavesInS, job.site, line.frame)] : []));
      const neededUntilS = (arriveS: number): number => arriveS + rules.minHoldS;
      const timed = (flights: Flight[]) => ({
        flights,
        holds: sizeHolds({ flights, fixed, clearanceM: clearanceOf(job), neededUntilS }),
      });
      const { shortest, airspace } = route(placements, airspaceWith);
      const apart = timed(deconflictReturnPaths(shortest, airspace));
      const { flights, holds } = suffice(apart.holds) || apart.flights === shortest ? apart : timed(shortest);
      unfit = flights.filter((flight) => !makesEveryLeg(flight)).map(({ aircraft }) => aircraft);
      if (unfit.length === 0 && suffice(holds)) {
        return { sorties: flights.map((flight, i) => sortieOf(flight, holds.holdsS[i]!)), dark: left };
      }
      if (unfit.length === 0) unfit = [flights[holds.shortS.indexOf(Math.max(...holds.shortS))]!.aircraft];
    } catch (error) {
      if (!(error instanceof Inseparable)) throw error;
      // A new station that is in the way can go elsewhere as easily as the one that could not be reached.
      const placementOf = (sysid: number): Placement | undefined =>
        placements.find(({ aircraft }) => aircraft.sysid === sysid);
      const placement = placementOf(error.otherSysid) ?? placementOf(error.sysid)!;
      banned.push(placement);
      unfit =
        banned.filter(({ aircraft }) => aircraft === placement.aircraft).length >= PLACES_TRIED
          ? [placement.aircraft]
          : [];
    }
    standbys = standbys.filter(({ aircraft }) => !unfit.includes(aircraft));
  }
}

/** What is dark, less what zones keep these drones from covering. */
function gapsWorthTrying(dark: Stretch[], standbys: Standby[], job: Job, objective: Objective): Stretch[] {
  const entrants = standbys.map(({ aircraft }) => ({
    aircraft,
    holdS: job.rules.minHoldS,
    radiusM: aircraft.halfWidthM,
  }));
  const beyond = beyondReach(dark, entrants, job, objective);
  if (beyond.length === 0) return dark;
  const isSliver = ({ fromM, toM }: Stretch): boolean =>
    toM - fromM < SLIVER_M && beyond.some((other) => other.fromM <= toM && fromM <= other.toM);
  return commonStretches(dark, job.line.darkStretches(beyond)).filter((gap) => !isSliver(gap));
}

function route(
  placements: Placement[],
  airspaceWith: (flying: Placement[]) => Airspace,
): { shortest: Flight[]; airspace: Airspace } {
  const attempt = (gated: boolean) => {
    const airspace = airspaceWith(placements);
    return { shortest: routeFlights(placements, airspace, gated), airspace };
  };
  try {
    return attempt(true);
  } catch (error) {
    if (error instanceof Inseparable) return attempt(false);
    throw error;
  }
}

/** Covers the longest gaps first. A movable drone that serves no station is as good as a spare. */
function choosePlacements(
  { traffic, planned = [] }: AmendRequest,
  standbys: Standby[],
  banned: Placement[],
  airspace: Airspace,
  gaps: Stretch[],
): { placements: Placement[]; left: Stretch[] } {
  const { line } = airspace;
  const sectors = new Map<number, Sector>();
  for (const { sysid, serves } of traffic) {
    if (!serves) continue;
    const { alongM, offsetM, covers } = serves;
    const standby = standbys.find(({ aircraft }) => aircraft.sysid === sysid);
    const present = standby && {
      aircraft: standby.aircraft,
      point: standby.aircraft.frame.toLocal(serves),
      alongM,
      offsetM,
      covers,
    };
    sectors.set(sysid, { covers, assignment: standby && { ...standby, wantedM: alongM, present } });
  }
  const isBanned = ({ aircraft, point }: Placement): boolean =>
    banned.some((placement) => placement.aircraft === aircraft && distance(placement.point, point) < BANNED_RADIUS_M);
  const left = (): Stretch[] => line.darkStretches([...sectors.values()].map(({ covers }) => covers));

  const forgone = commonStretches(left(), line.darkStretches(gaps)).filter(
    ({ fromM, toM }) => toM - fromM > NEGLIGIBLE_M,
  );
  const stillDark = (): Stretch[] =>
    line.darkStretches([...[...sectors.values()].map(({ covers }) => covers), ...forgone]);

  const neighbours = new Map(
    airspace.stationed.filter(({ drone }) => sectors.has(drone.sysid)).map((each) => [each.drone.sysid, each]),
  );

  const placements: Placement[] = [];
  for (const was of gaps.toSorted((a, b) => totalLengthM([b]) - totalLengthM([a]))) {
    const stretch = stillDark().find(({ fromM, toM }) => fromM < was.toM && was.fromM < toM);
    if (!stretch) continue;
    const spares = standbys.filter(({ aircraft }) => !sectors.has(aircraft.sysid));
    const gap = {
      stretch,
      spares,
      sectors: [...sectors.values(), ...forgone.map((covers) => ({ covers }))],
      planned,
      isBanned,
      neighbours: [...neighbours.values()],
    };
    for (const placement of coverGap(gap, airspace)) {
      neighbours.set(placement.aircraft.sysid, stationedAt(placement.aircraft, placement.point));
      placements.push(placement);
      sectors.set(placement.aircraft.sysid, { covers: placement.covers });
      airspace.hoverPoints.push({ sysid: placement.aircraft.sysid, point: placement.point });
    }
  }
  return { placements, left: left() };
}
