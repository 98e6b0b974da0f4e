import { Airspace } from './airspace.js';
import { stationedAt } from './exposure.js';
import { fill, type Helper, type Post } from './fill.js';
import { routeFlights, type Flight } from './flights.js';
import { canWork, flyerOf, type Flyer, type Spot } from './flyer.js';
import { distance } from '../site/geometry.js';
import { sizeHolds, suffice } from './holds.js';
import { clearanceOf, siteOf } from './job.js';
import { Line, totalLengthM } from '../site/line.js';
import { allowedStretches } from './reach.js';
import { Inseparable } from './router.js';
import { sortieOf } from './sortie.js';
import { departureOf } from './stagger.js';
import { untangle } from './untangle.js';
import type { Amendment, AmendRequest, Drone } from './types.js';
import type { Stretch } from '../site/types.js';

/** A drone that cannot be routed to this many places is taken to be hemmed in where it is. */
const PLACES_TRIED = 2;
const BANNED_RADIUS_M = 2;

/** Covers what the traffic leaves dark, or as much of it as can be. With nothing to gain, there are no sorties. */
export function amend(request: AmendRequest): Amendment {
  const { rules, traffic } = request;
  const line = new Line(request.line);
  const job = { line, rules, site: siteOf(request) };
  const dark = line.darkStretches(traffic.flatMap(({ serves }) => (serves ? [serves.covers] : [])));
  if (dark.length === 0) return { sorties: [], dark };

  const helperOf = (drone: Drone): Helper => {
    const flyer = flyerOf(drone, line, rules);
    return { flyer, allowed: canWork(flyer) ? allowedStretches(flyer, line, rules.minHoldS) : [] };
  };
  const everyone = [...request.spares, ...request.movable].map(helperOf).sort((a, b) => a.flyer.sysid - b.flyer.sysid);
  const sky = (flying: Spot[]): Airspace => {
    const airspace = new Airspace(job);
    for (const other of traffic) airspace.addTraffic(other);
    for (const { flyer } of everyone)
      airspace.addFlyer(
        flyer,
        flying.some((spot) => spot.flyer === flyer),
      );
    return airspace;
  };

  const present = sky([]);
  const canStart = (flyer: Flyer): boolean => flyer.drone.airborne || !present.isPadBlocked(flyer);
  let helpers = everyone.filter(({ flyer, allowed }) => allowed.length > 0 && canStart(flyer));
  const banned: Spot[] = [];
  // Each round that fails rules out a drone or one of its places, so this ends.
  for (;;) {
    const { spots, left } = chooseSpots(request, helpers, banned, sky([]), dark);
    if (spots.length === 0 || totalLengthM(left) >= totalLengthM(dark)) return { sorties: [], dark };

    let unfit: Flyer[];
    try {
      const fixed = traffic
        .filter(({ sysid }) => !spots.some(({ flyer }) => flyer.sysid === sysid))
        .flatMap(({ due }) => (due ? [departureOf(due.sortie, due.leavesInS, line.frame)] : []));
      const neededUntilS = (arriveS: number): number => arriveS + rules.minHoldS;
      const timed = (flights: Flight[]) => ({
        flights,
        holds: sizeHolds({ flights, fixed, clearanceM: clearanceOf(job), neededUntilS }),
      });
      const { shortest, airspace } = route(spots, sky);
      const apart = timed(untangle(shortest, airspace));
      const { flights, holds } = suffice(apart.holds) || apart.flights === shortest ? apart : timed(shortest);
      if (suffice(holds)) {
        return { sorties: flights.map((flight, i) => sortieOf(flight, holds.holdsS[i]!, line.frame)), dark: left };
      }
      unfit = [flights[holds.shortS.indexOf(Math.max(...holds.shortS))]!.flyer];
    } catch (error) {
      if (!(error instanceof Inseparable)) throw error;
      // A new station that is in the way can go elsewhere as easily as the one that could not be reached.
      const spotOf = (sysid: number): Spot | undefined => spots.find(({ flyer }) => flyer.sysid === sysid);
      const spot = spotOf(error.otherSysid) ?? spotOf(error.sysid)!;
      banned.push(spot);
      unfit = banned.filter(({ flyer }) => flyer === spot.flyer).length >= PLACES_TRIED ? [spot.flyer] : [];
    }
    helpers = helpers.filter(({ flyer }) => !unfit.includes(flyer));
  }
}

function route(spots: Spot[], sky: (flying: Spot[]) => Airspace): { shortest: Flight[]; airspace: Airspace } {
  const attempt = (gated: boolean) => {
    const airspace = sky(spots);
    return { shortest: routeFlights(spots, airspace, gated), airspace };
  };
  try {
    return attempt(true);
  } catch (error) {
    if (error instanceof Inseparable) return attempt(false);
    throw error;
  }
}

/** Fills the longest gaps first. A movable drone that serves no station is as good as a spare. */
function chooseSpots(
  { traffic, planned = [] }: AmendRequest,
  helpers: Helper[],
  banned: Spot[],
  airspace: Airspace,
  dark: Stretch[],
): { spots: Spot[]; left: Stretch[] } {
  const { line } = airspace;
  const posts = new Map<number, Post>();
  for (const { sysid, serves } of traffic) {
    if (!serves) continue;
    const { alongM, offsetM, covers } = serves;
    const helper = helpers.find(({ flyer }) => flyer.sysid === sysid);
    const present = helper && { flyer: helper.flyer, point: line.frame.toLocal(serves), alongM, offsetM, covers };
    posts.set(sysid, { covers, seat: helper && { ...helper, wantedM: alongM, present } });
  }
  const isBanned = ({ flyer, point }: Spot): boolean =>
    banned.some((spot) => spot.flyer === flyer && distance(spot.point, point) < BANNED_RADIUS_M);
  const left = (): Stretch[] => line.darkStretches([...posts.values()].map(({ covers }) => covers));

  const neighbours = new Map(
    airspace.stationed.filter(({ drone }) => posts.has(drone.sysid)).map((each) => [each.drone.sysid, each]),
  );

  const spots: Spot[] = [];
  for (const was of dark.toSorted((a, b) => totalLengthM([b]) - totalLengthM([a]))) {
    const stretch = left().find(({ fromM, toM }) => fromM < was.toM && was.fromM < toM);
    if (!stretch) continue;
    const spares = helpers.filter(({ flyer }) => !posts.has(flyer.sysid));
    const gap = {
      stretch,
      spares,
      posts: [...posts.values()],
      planned,
      isBanned,
      neighbours: [...neighbours.values()],
    };
    for (const spot of fill(gap, airspace)) {
      neighbours.set(spot.flyer.sysid, stationedAt(spot.flyer, spot.point));
      spots.push(spot);
      posts.set(spot.flyer.sysid, { covers: spot.covers });
      airspace.parks.push({ sysid: spot.flyer.sysid, point: spot.point });
    }
  }
  return { spots, left: left() };
}
