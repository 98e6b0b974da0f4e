import type { Airspace } from '../airspace.js';
import { chooseApproach, wantsGate } from './approach.js';
import { detourWh } from './detours.js';
import { flightCost, moveS } from '../../performance/energy.js';
import type { Aircraft, Placement } from '../aircraft.js';
import { straightWh } from '../placement/straight-trip.js';
import type { Vec3 } from '../../site/geometry.js';
import { ReleaseQueue } from '../scheduling/release-queue.js';
import { chooseRoute, Inseparable, leastBadRoute } from './router.js';
import { trackOf } from '../../performance/track.js';

/** How far a route out may exceed the solver's worst figure before a wait is the better choice. */
const ROUTING_ALLOWANCE = 1.05;

/** A sortie's routes, before its hold is known. */
export interface Flight {
  aircraft: Aircraft;
  placement: Placement | null;
  outbound: Vec3[];
  homebound: Vec3[][];
  releaseS: number;
  waitsFor: number[];
}

/** Claims a gate and the leg from it, where the drone needs one and there is room. */
export function claimApproach(aircraft: Aircraft, from: Vec3, airspace: Airspace): Vec3[] | undefined {
  const path = wantsGate(aircraft, from, airspace) ? chooseApproach(aircraft, airspace) : undefined;
  if (!path) return undefined;
  const { sysid } = aircraft;
  airspace.hoverPoints.push({ sysid, point: path[0]! });
  airspace.ways.push({ sysid, path });
  airspace.busy.push({ sysid, path });
  airspace.spendReliefPoints(path);
  return path;
}

/** Routes every drone out and home, and claims their places in the airspace. In order of release. */
export function routeFlights(placements: Placement[], airspace: Airspace, gated: boolean): Flight[] {
  const ignoresReliefPoints = airspace.reliefPoints.length === 0;
  for (const placement of placements) {
    airspace.hoverPoints.push({ sysid: placement.aircraft.sysid, point: placement.point });
    airspace.reserveReliefPoints(placement, placement.aircraft.drone.altitudeM);
  }
  for (const { path } of airspace.ways) airspace.spendReliefPoints(path);
  // The longest flight goes first: it has the pick of the routes, and the rest follow it down a shared lane.
  const flightS = ({ aircraft, point }: Placement): number => moveS(aircraft.start, point, aircraft.performance);
  const queue = placements.toSorted((a, b) => flightS(b) - flightS(a) || a.aircraft.sysid - b.aircraft.sysid);
  const approaches = queue.map(({ aircraft, point }) => (gated ? claimApproach(aircraft, point, airspace) : undefined));

  const leastWh = ({ aircraft, point }: Placement): number => straightWh(aircraft, point) + detourWh(aircraft, point);
  let budgetWh = ROUTING_ALLOWANCE * Math.max(...placements.map(leastWh));
  const [out, home] = [new ReleaseQueue(airspace.clearanceM), new ReleaseQueue(airspace.clearanceM)];
  const flights = queue.map((placement, index): Flight => {
    const { aircraft, point } = placement;
    const approach = approaches[index];
    const outbound = chooseRoute(
      { aircraft, heading: 'out', from: aircraft.start, to: point, budgetWh, ignoresReliefPoints },
      airspace,
      out,
    );
    budgetWh = Math.max(budgetWh, flightCost(outbound, aircraft.performance).energyWh);
    if (!ignoresReliefPoints) airspace.spendReliefPoints(outbound);
    const homebound = routeHome(aircraft, point, approach, airspace, home);
    const back = homebound[0]!;
    airspace.spendReliefPoints(back);
    const waitsFor = out.inTheWayOf(outbound).sort((a, b) => a - b);
    const releaseS = enqueue(out, aircraft, outbound);
    enqueue(home, aircraft, back);
    return { aircraft, placement, outbound, homebound, releaseS, waitsFor };
  });
  return flights.sort((a, b) => a.releaseS - b.releaseS);
}

/** The way home from a station. It is flown much later, so it may cross space that is occupied now if it has to. */
export function routeHome(
  aircraft: Aircraft,
  from: Vec3,
  approach: Vec3[] | undefined,
  airspace: Airspace,
  releases: ReleaseQueue,
): Vec3[][] {
  const route = airspace.occupied.length > 0 ? leastBadRoute : chooseRoute;
  const back = route({ aircraft, heading: 'home', from, to: approach?.[0] ?? aircraft.pad }, airspace, releases);
  const legs = approach ? [back, approach] : [back];
  const obstacles = airspace.obstaclesTo(aircraft.sysid);
  const [blocker] = legs.flatMap((leg) => obstacles.hoveringInTheWayOf(leg));
  if (blocker !== undefined) throw new Inseparable(aircraft.sysid, blocker);
  return legs;
}

function enqueue(releases: ReleaseQueue, { sysid, performance }: Aircraft, path: Vec3[]): number {
  const releaseS = releases.releaseS(sysid, path);
  releases.add({ sysid, path, releaseS, track: trackOf([path], performance) });
  return releaseS;
}
