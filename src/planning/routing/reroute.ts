import type { GeoPoint } from '../../site/types.js';
import { Airspace } from '../airspace.js';
import { claimApproach, routeHome } from './flights.js';
import { aircraftOf } from '../aircraft.js';
import { ReleaseQueue } from '../scheduling/release-queue.js';
import type { Job } from '../job.js';
import { Inseparable } from './router.js';
import { accountsOf } from '../sortie.js';
import type { Sortie, Traffic } from '../types.js';

/** A sortie with a new way home, if its own crosses occupied space and another is clear at least as far as its gate. */
export function rerouted(sortie: Sortie, traffic: Traffic[], job: Job): Sortie {
  if (!traffic.some(({ occupies = [] }) => occupies.length > 0)) return sortie;
  const aircraft = aircraftOf({ ...sortie.drone, position: sortie.station!, airborne: true }, job);
  const airspace = new Airspace(job);
  airspace.addAircraft(aircraft, true);
  for (const other of traffic) if (other.sysid !== sortie.sysid) airspace.addTraffic(other);
  const obstacles = airspace.obstaclesTo(sortie.sysid);
  const local = (leg: GeoPoint[]) => leg.map((point) => aircraft.frame.toLocal(point));
  if (sortie.homebound.every((leg) => obstacles.blockerOf(local(leg)) === undefined)) return sortie;

  try {
    const approach = claimApproach(aircraft, aircraft.start, airspace);
    const homebound = routeHome(aircraft, aircraft.start, approach, airspace, new ReleaseQueue(airspace.clearanceM));
    if (obstacles.blockerOf(homebound[0]!) !== undefined) return sortie;
    const { homeS, homeWh } = accountsOf(
      { aircraft, placement: null, outbound: [], homebound, releaseS: 0, waitsFor: [] },
      0,
    );
    return {
      ...sortie,
      homebound: homebound.map((leg) => leg.map((point) => aircraft.frame.toGeo(point))),
      homeS,
      homeWh,
    };
  } catch (error) {
    if (error instanceof Inseparable) return sortie;
    throw error;
  }
}
