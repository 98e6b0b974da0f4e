// The swarm as the planner needs to see it when it plans in flight.
import type { Drone, Traffic } from '../planning/types.js';
import type { Context } from './context.js';
import type { Flight } from './flight.js';
import { leavesInS, nominalPlace, presenceOf, remainingRoute } from './presence.js';

export function trafficOf(context: Context, serving: Flight[]): Traffic[] {
  const { frame } = context.line;
  return [...context.flights.values()].flatMap((flight): Traffic[] => {
    const presence = presenceOf(context, flight);
    if (!presence && !flight.unarmed) return [];
    const { sysid, sortie, entry, course, leg } = flight;
    const offMission = entry.handedOver !== null || entry.stopping;
    const gatesAhead = offMission ? [] : course.legs.slice(leg.index + 1).map(({ points }) => points[0]!);
    const hoversAt = presence && (presence.parked || flight.holding) ? [presence.path[0]!] : [];
    const route = offMission && presence ? presence.path : remainingRoute(flight);
    const willHold = !offMission && !flight.homebound && !entry.recalled;
    const startsInS = flight.aloft ? 0 : sortie.timetable.releaseS;
    return [
      {
        sysid,
        parksAt: [...hoversAt, ...gatesAhead].map((point) => frame.toGeo(point)),
        route: route.map((point) => frame.toGeo(point)),
        silent: presence?.guessed ?? false,
        ...(sortie.station && serving.includes(flight) && { serves: sortie.station }),
        ...(willHold && { due: { sortie, leavesInS: startsInS + leavesInS(flight, context.now()) } }),
      },
    ];
  });
}

/** An airborne drone as it is now. Undefined while its position is unknown. */
export function droneAloft(context: Context, flight: Flight): Drone | undefined {
  const { at, chargeFraction } = flight.seen;
  const { drone } = flight.sortie;
  if (!at) return undefined;
  const position = context.line.frame.toGeo(flight.holding ? nominalPlace(context, flight, at) : at);
  return { ...drone, position, airborne: true, chargeWh: (chargeFraction ?? 0) * drone.airframe.capacityWh };
}
