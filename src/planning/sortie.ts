import { flightCost, hoverWh, type FlightCost } from '../performance/energy.js';
import type { Flight } from './flights.js';
import { straightWh } from './flyer.js';
import type { Vec3 } from '../site/geometry.js';
import type { LocalFrame } from '../site/local-frame.js';
import type { Sortie } from './types.js';

/** Long enough for a live station to renew it over a bad link, and short enough to cost a dead one little charge. */
export const GATE_S = 45;

function costs({ flyer, outbound, homebound }: Flight): { out: FlightCost; home: FlightCost } {
  const { airframe } = flyer.drone;
  const legs = homebound.map((leg) => flightCost(leg, airframe));
  const sum = (key: keyof FlightCost): number => legs.reduce((total, leg) => total + leg[key], 0);
  return { out: flightCost(outbound, airframe), home: { timeS: sum('timeS'), energyWh: sum('energyWh') } };
}

/** The timetable and the energy of a flight with a given hold. */
export function accountsOf(flight: Flight, holdS: number): Pick<Sortie, 'timetable' | 'homeS' | 'homeWh' | 'totalWh'> {
  const { flyer, spot, homebound, releaseS } = flight;
  const { out, home } = costs(flight);
  const arriveS = releaseS + out.timeS;
  const leaveS = arriveS + holdS + GATE_S;
  const landS = leaveS + home.timeS + (homebound.length - 1) * GATE_S;
  // Should the station die first, one that starts aloft sits out the whole of its first gate.
  const beforeS = flyer.drone.airborne && spot ? Math.max(releaseS, GATE_S) : 0;
  const waitsWh = hoverWh(beforeS + holdS + homebound.length * GATE_S, flyer.drone.airframe);
  return {
    timetable: { releaseS, arriveS, leaveS, landS },
    homeS: home.timeS,
    homeWh: home.energyWh,
    totalWh: out.energyWh + waitsWh + home.energyWh,
  };
}

export function sortieOf(flight: Flight, holdS: number, frame: LocalFrame): Sortie {
  const { flyer, spot, outbound, homebound, waitsFor } = flight;
  const { sysid, drone, reserveWh } = flyer;
  const geo = (path: Vec3[]) => path.map((point) => frame.toGeo(point));
  return {
    sysid,
    drone,
    station: spot && {
      sysid,
      ...frame.toGeo(spot.point),
      radiusM: drone.radiusM,
      alongM: spot.alongM,
      offsetM: spot.offsetM,
      covers: spot.covers,
      energyWh: straightWh(flyer, spot.point),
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
