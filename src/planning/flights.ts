import type { Airspace } from './airspace.js';
import { chooseApproach, wantsGate } from './approach.js';
import { flightCost, moveS } from '../performance/energy.js';
import { straightWh, type Flyer, type Spot } from './flyer.js';
import type { Vec3 } from '../site/geometry.js';
import { Interlock, RESOLUTION_S } from './interlock.js';
import { chooseRoute, Inseparable, leastBadRoute } from './router.js';
import { trackOf } from '../performance/track.js';

/** How far a route out may exceed the solver's worst figure before a wait is the better choice. */
const ROUTING_ALLOWANCE = 1.05;

/** A sortie's routes, before its hold is known. */
export interface Flight {
  flyer: Flyer;
  spot: Spot | null;
  outbound: Vec3[];
  homebound: Vec3[][];
  releaseS: number;
  waitsFor: number[];
}

/** Claims a gate and the leg from it, where the drone needs one and there is room. */
export function claimApproach(flyer: Flyer, from: Vec3, airspace: Airspace): Vec3[] | undefined {
  const path = wantsGate(flyer, from, airspace) ? chooseApproach(flyer, airspace) : undefined;
  if (!path) return undefined;
  const { sysid } = flyer;
  airspace.parks.push({ sysid, point: path[0]! });
  airspace.ways.push({ sysid, path });
  airspace.busy.push({ sysid, path });
  airspace.spendTwins(path);
  return path;
}

/** Routes every drone out and home, and claims their places in the airspace. In order of release. */
export function routeFlights(spots: Spot[], airspace: Airspace, gated: boolean): Flight[] {
  const ignoresTwins = airspace.twins.length === 0;
  for (const spot of spots) {
    airspace.parks.push({ sysid: spot.flyer.sysid, point: spot.point });
    airspace.addTwins(spot, spot.point.z);
  }
  for (const { path } of airspace.ways) airspace.spendTwins(path);
  // The longest flight goes first: it has the pick of the routes, and the rest follow it down a shared lane.
  const flightS = ({ flyer, point }: Spot): number => moveS(flyer.start, point, flyer.drone.airframe);
  const queue = spots.toSorted((a, b) => flightS(b) - flightS(a) || a.flyer.sysid - b.flyer.sysid);
  const approaches = queue.map(({ flyer, point }) => (gated ? claimApproach(flyer, point, airspace) : undefined));

  let budgetWh = ROUTING_ALLOWANCE * Math.max(...spots.map(({ flyer, point }) => straightWh(flyer, point)));
  const [out, home] = [new Interlock(airspace.clearanceM), new Interlock(airspace.clearanceM)];
  const flights = queue.map((spot, index): Flight => {
    const { flyer, point } = spot;
    const approach = approaches[index];
    const outbound = chooseRoute(
      { flyer, heading: 'out', from: flyer.start, to: point, budgetWh, ignoresTwins },
      airspace,
      out,
    );
    budgetWh = Math.max(budgetWh, flightCost(outbound, flyer.drone.airframe).energyWh);
    if (!ignoresTwins) airspace.spendTwins(outbound);
    const homebound = routeHome(flyer, point, approach, airspace, home);
    const back = homebound[0]!;
    airspace.spendTwins(back);
    const waitsFor = out.inTheWayOf(outbound).sort((a, b) => a - b);
    const releaseS = enqueue(out, flyer, outbound);
    enqueue(home, flyer, back);
    return { flyer, spot, outbound, homebound, releaseS, waitsFor };
  });
  return flights.sort((a, b) => a.releaseS - b.releaseS);
}

/** The way home from a station. It is flown much later, so it may cross space that is occupied now if it has to. */
export function routeHome(
  flyer: Flyer,
  from: Vec3,
  approach: Vec3[] | undefined,
  airspace: Airspace,
  interlock: Interlock,
): Vec3[][] {
  const route = airspace.occupied.length > 0 ? leastBadRoute : chooseRoute;
  const back = route({ flyer, heading: 'home', from, to: approach?.[0] ?? flyer.pad }, airspace, interlock);
  const legs = approach ? [back, approach] : [back];
  const obstacles = airspace.obstaclesTo(flyer.sysid);
  const [blocker] = legs.flatMap((leg) => obstacles.hoveringInTheWayOf(leg));
  if (blocker !== undefined) throw new Inseparable(flyer.sysid, blocker);
  return legs;
}

function enqueue(interlock: Interlock, { sysid, drone }: Flyer, path: Vec3[]): number {
  const releaseS = interlock.releaseS(sysid, path);
  interlock.add({ sysid, path, releaseS, track: trackOf([path], drone.airframe) });
  return releaseS;
}

/**
 * How long each drone queues in the air under a live station, if it asks to go home at the given time. Whoever has a
 * clear leg goes, even ahead of one that asked before it.
 */
export function queuingS(flights: Flight[], asksS: number[], clearanceM: number): number[] {
  const interlock = new Interlock(clearanceM);
  const waitsS = flights.map(() => 0);
  const asking = asksS.map((readyS, index) => ({ index, leg: 0, readyS }));
  while (asking.length > 0) {
    const { index, leg, readyS } = asking.sort((a, b) => b.readyS - a.readyS).pop()!;
    const { sysid, drone } = flights[index]!.flyer;
    const [path, ...later] = flights[index]!.homebound.slice(leg) as [Vec3[], ...Vec3[][]];
    const releaseS = interlock.releaseS(sysid, path, readyS);
    if (releaseS > readyS + RESOLUTION_S) {
      waitsS[index]! += releaseS - readyS;
      asking.push({ index, leg, readyS: releaseS });
      continue;
    }
    const track = trackOf([path], drone.airframe);
    interlock.add({ sysid, path, releaseS, track });
    if (later.length > 0) asking.push({ index, leg: leg + 1, readyS: releaseS + track.endS });
  }
  return waitsS;
}
