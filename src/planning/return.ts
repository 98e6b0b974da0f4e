import type { Vec3 } from '../site/geometry.js';
import { Line } from '../site/line.js';
import { Airspace } from './airspace.js';
import { claimApproach } from './routing/flights.js';
import { aircraftOf, type Aircraft } from './aircraft.js';
import { ReleaseQueue } from './scheduling/release-queue.js';
import { siteOf } from './job.js';
import { Inseparable, leastBadRoute } from './routing/router.js';
import { sortieOf } from './sortie.js';
import type { ReturnRequest, Sortie } from './types.js';
import { separationRefusal } from './refusal.js';

/**
 * A way home that keeps clear of where the others hover and of the space that traffic occupies. Where there is no such
 * way, it is the least bad one. It is refused only for a drone that zones or the ground cut off from its pad.
 */
export function planReturn(request: ReturnRequest): Sortie {
  const { rules, drone, traffic } = request;
  const line = new Line(request.line);
  const job = { line, rules, site: siteOf(request) };
  const aircraft = aircraftOf({ ...drone, airborne: true }, job);
  const airspace = new Airspace(job);
  airspace.addAircraft(aircraft, true);
  for (const other of traffic) if (other.sysid !== drone.sysid) airspace.addTraffic(other);

  const homebound = wayHome(aircraft, airspace);
  const sortie = sortieOf({ aircraft, placement: null, outbound: [], homebound, releaseS: 0, waitsFor: [] }, 0);
  const obstacles = airspace.obstaclesTo(drone.sysid);
  const blockedBy = [...new Set(homebound.flatMap((leg) => obstacles.hoveringInTheWayOf(leg)))];
  return blockedBy.length > 0 ? { ...sortie, blockedBy } : sortie;
}

function wayHome(aircraft: Aircraft, airspace: Airspace): Vec3[][] {
  const obstacles = airspace.obstaclesTo(aircraft.sysid);
  const leg = (from: Vec3, to: Vec3): Vec3[] => {
    try {
      return leastBadRoute({ aircraft, heading: 'home', from, to }, airspace, new ReleaseQueue(airspace.clearanceM));
    } catch (error) {
      throw error instanceof Inseparable && error.hindrance ? separationRefusal(error, airspace.job) : error;
    }
  };

  const approach = claimApproach(aircraft, aircraft.start, airspace);
  if (!approach) return [leg(aircraft.start, aircraft.pad)];
  const gate = approach[0]!;
  const toGate = leg(aircraft.start, gate);
  if (obstacles.blockerOf(toGate) !== undefined) {
    const direct = leg(aircraft.start, aircraft.pad);
    if (obstacles.trespass(direct) < obstacles.trespass(toGate)) return [direct];
  }
  // Under a dead station the gate runs out, so even the leg that waits must not go through a drone over the pad.
  return [toGate, obstacles.hoveringInTheWayOf(approach).length > 0 ? leg(gate, aircraft.pad) : approach];
}
