import type { Vec3 } from '../site/geometry.js';
import { Line } from '../site/line.js';
import { Airspace } from './airspace.js';
import { claimApproach } from './flights.js';
import { flyerOf, type Flyer } from './flyer.js';
import { Interlock } from './interlock.js';
import { siteOf } from './job.js';
import { leastBadRoute } from './router.js';
import { sortieOf } from './sortie.js';
import type { ReturnRequest, Sortie } from './types.js';

/**
 * A way home that keeps clear of where the others hover and of the space that traffic occupies. It is never refused:
 * where there is no such way, it is the least bad one.
 */
export function planReturn(request: ReturnRequest): Sortie {
  const { rules, drone, traffic } = request;
  const line = new Line(request.line);
  const flyer = flyerOf({ ...drone, airborne: true }, line, rules);
  const airspace = new Airspace({ line, rules, site: siteOf(request) });
  airspace.addFlyer(flyer, true);
  for (const other of traffic) if (other.sysid !== drone.sysid) airspace.addTraffic(other);

  const homebound = wayHome(flyer, airspace);
  const sortie = sortieOf({ flyer, spot: null, outbound: [], homebound, releaseS: 0, waitsFor: [] }, 0, line.frame);
  const obstacles = airspace.obstaclesTo(drone.sysid);
  const blockedBy = [...new Set(homebound.flatMap((leg) => obstacles.hoveringInTheWayOf(leg)))];
  return blockedBy.length > 0 ? { ...sortie, blockedBy } : sortie;
}

function wayHome(flyer: Flyer, airspace: Airspace): Vec3[][] {
  const obstacles = airspace.obstaclesTo(flyer.sysid);
  const leg = (from: Vec3, to: Vec3): Vec3[] =>
    leastBadRoute({ flyer, heading: 'home', from, to }, airspace, new Interlock(airspace.clearanceM));

  const approach = claimApproach(flyer, flyer.start, airspace);
  if (!approach) return [leg(flyer.start, flyer.pad)];
  const gate = approach[0]!;
  const toGate = leg(flyer.start, gate);
  if (obstacles.blockerOf(toGate) !== undefined) {
    const direct = leg(flyer.start, flyer.pad);
    if (obstacles.trespass(direct) < obstacles.trespass(toGate)) return [direct];
  }
  // Under a dead station the gate runs out, so even the leg that waits must not go through a drone over the pad.
  return [toGate, obstacles.hoveringInTheWayOf(approach).length > 0 ? leg(gate, flyer.pad) : approach];
}
