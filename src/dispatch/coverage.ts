import { totalLengthM } from '../site/line.js';
import type { Stretch } from '../site/types.js';
import type { Context } from './context.js';
import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';

/** What it covers from where it is seen to be. One that is only passing by, or off its height, covers nothing. */
export function coveredNow({ line, settings }: Context, flight: Flight): Stretch[] {
  const { position } = flight.seen;
  const { drone } = flight.sortie;
  const working = (flight.arrived || (drone.airborne && flight.sortie.station)) && !flight.homebound;
  if (!position || !working || flight.entry.handedOver) return [];
  if (Math.abs(position.altitudeM - drone.altitudeM) > 2 * settings.flight.arrivalHeightM) return [];
  return line.coveredBy(position, drone.radiusM);
}

export function darkNow(context: Context): Stretch[] {
  return context.line.darkStretches([...context.flights.values()].flatMap((flight) => coveredNow(context, flight)));
}

/** It is at its station or on its way there, and can be counted on. A short dropout does not change that. */
export function isServing({ settings, now }: Context, flight: Flight): boolean {
  const { entry } = flight;
  if (flight.homebound || entry.recalled || entry.handedOver || entry.stopping) return false;
  const patienceMs = settings.flight.healAfterS * 1000;
  return flight.lasted('unseen', now()) < patienceMs && flight.lasted('off-station', now()) < patienceMs;
}

const stationCover = new WeakMap<Flight, Stretch[]>();

/** The metres that these drones leave dark once each is at its station. */
export function darkWithM({ line, ledger }: Context, flights: Flight[]): number {
  const overlapM = Math.min(LIMITS.leastOverlapM, ledger.dispatched.plan.rules.overlapM);
  const covered = flights.flatMap((flight) => {
    const { station } = flight.sortie;
    if (!stationCover.has(flight)) {
      stationCover.set(flight, station ? line.coveredBy(station, station.radiusM - overlapM) : []);
    }
    return stationCover.get(flight)!;
  });
  return totalLengthM(line.darkStretches(covered));
}

export function describeStretches(stretches: Stretch[]): string {
  const named = stretches.slice(0, 4).map(({ fromM, toM }) => `${Math.floor(fromM)}–${Math.ceil(toM)} m`);
  return named.join(', ') + (stretches.length > named.length ? ` and ${stretches.length - named.length} more` : '');
}
