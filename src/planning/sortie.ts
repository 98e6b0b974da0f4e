import { flightCost, hoverWh, type FlightCost } from '../performance/energy.js';
import { detourWh } from './routing/detours.js';
import type { Flight } from './routing/flights.js';
import { straightWh } from './placement/straight-trip.js';
import type { Vec3 } from '../site/geometry.js';
import type { Sortie } from './types.js';

/** Long enough for a live station to renew it over a bad link, and short enough to cost a dead one little charge. */
export const GATE_S = 45;

function costs({ aircraft, outbound, homebound }: Flight): { out: FlightCost; home: FlightCost } {
  const { performance } = aircraft;
  const legs = homebound.map((leg) => flightCost(leg, performance));
  const sum = (key: keyof FlightCost): number => legs.reduce((total, leg) => total + leg[key], 0);
  return { out: flightCost(outbound, performance), home: { timeS: sum('timeS'), energyWh: sum('energyWh') } };
}

/** The timetable and the energy of a flight with a given hold. */
export function accountsOf(flight: Flight, holdS: number): Pick<Sortie, 'timetable' | 'homeS' | 'homeWh' | 'totalWh'> {
  const { aircraft, placement, homebound, releaseS } = flight;
  const { out, home } = costs(flight);
  const arriveS = releaseS + out.timeS;
  const leaveS = arriveS + holdS + GATE_S;
  const landS = leaveS + home.timeS + (homebound.length - 1) * GATE_S;
  // Should the station die first, one that starts aloft sits out the whole of its first gate.
  const beforeS = aircraft.drone.airborne && placement ? Math.max(releaseS, GATE_S) : 0;
  const waitsWh = hoverWh(beforeS + holdS + homebound.length * GATE_S, aircraft.performance);
  return {
    timetable: { releaseS, arriveS, leaveS, landS },
    homeS: home.timeS,
    homeWh: home.energyWh,
    totalWh: out.energyWh + waitsWh + home.energyWh,
  };
}

export function sortieOf(flight: Flight, holdS: number): Sortie {
  const { aircraft, placement, outbound, homebound, waitsFor } = flight;
  const { sysid, drone, reserveWh, frame, ground } = aircraft;
  const geo = (path: Vec3[]) => path.map((point) => frame.toGeo(point));
  return {
    sysid,
    drone,
    station: placement && {
      sysid,
      ...frame.toGeo(placement.point),
      radiusM: drone.radiusM,
      ...(!ground.isLevel && { aboveGroundM: drone.altitudeM, groundElevationM: ground.elevationAt(placement.point) }),
      alongM: placement.alongM,
      offsetM: placement.offsetM,
      covers: placement.covers,
      energyWh: straightWh(aircraft, placement.point) + detourWh(aircraft, placement.point),
      routedEnergyWh: costs(flight).out.energyWh,
    },
    outbound: geo(outbound),
    homebound: homebound.map(geo),
    holdS,
    gateS: GATE_S,
    waitsFor,
    ...accountsOf(flight, holdS),
    reserveWh,
  };
}
