import { flightCost } from '../performance/energy.js';
import { atHeight } from '../site/geometry.js';
import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';

function drainWhPerS({ sortie, drain }: Flight): number {
  const { capacityWh, hoverW } = sortie.drone.airframe;
  return drain.fractionPerS === undefined ? hoverW / 3600 : drain.fractionPerS * capacityWh;
}

/** A battery that has stopped reporting is counted down from its last reading. Null while the drone is not seen. */
function chargeWh(flight: Flight): number | null {
  const { seen, lastCharge, entry, sortie } = flight;
  const { capacityWh } = sortie.drone.airframe;
  const whOf = (fraction: number) => (fraction - LIMITS.batteryStepFraction) * capacityWh;
  if (seen.chargeFraction !== undefined) return whOf(seen.chargeFraction);
  const sinceBootMs = lastCharge?.bootMs ?? entry.startedBootMs;
  if (!seen.position || sinceBootMs === null) return null;
  const thenWh = lastCharge ? whOf(lastCharge.fraction) : sortie.drone.chargeWh;
  return thenWh - (drainWhPerS(flight) * (seen.position.bootMs - sinceBootMs)) / 1000;
}

/** The nominal time of the legs home that it has not finished. */
export function homeLeftS({ course, leg }: Flight): number {
  const left = course.legs.slice(leg.index).filter(({ kind }) => kind === 'homebound');
  return left.reduce((sum, { nominalS }) => sum + nominalS, 0);
}

/** Seconds of hover after which even a way home with no waiting would land it below its reserve. */
export function spareS(flight: Flight): number | null {
  const nowWh = chargeWh(flight);
  if (nowWh === null) return null;
  const { drone, homeS, homeWh, reserveWh } = flight.sortie;
  const whPerS = drainWhPerS(flight);
  const costFactor = Math.max(1, whPerS / (drone.airframe.hoverW / 3600)) * LIMITS.homeCostFactor;
  return (nowWh - reserveWh - ((homeWh * homeLeftS(flight)) / homeS) * costFactor) / whPerS;
}

/** Seconds of hover before it must start for home, with time kept for waiting its turn. */
export function batteryLeftS(flight: Flight): number | null {
  const seconds = spareS(flight);
  return seconds === null ? null : seconds - Math.max(flight.sortie.gateS, flight.landingQueueS);
}

/** Seconds before its own mission would start it for home, with no station to stop it. */
export function slotLeftS(flight: Flight, nowMs: number): number {
  const { holdS, gateS } = flight.sortie;
  const since = flight.entry.holdSince;
  if (!since) return holdS + gateS + (flight.homebound ? 0 : flight.leg.nominalS);
  const bootMs = flight.seen.position?.bootMs;
  return holdS + gateS - (bootMs === undefined ? nowMs - since.atMs : bootMs - since.bootMs) / 1000;
}

/** It leaves by its slot even with charge to spare, since the slots are what separates a swarm whose station dies. */
export function timeLeftS(flight: Flight, nowMs: number): number {
  return Math.min(slotLeftS(flight, nowMs), batteryLeftS(flight) ?? Infinity);
}

/** It has used up what was kept for waiting. */
export function isUrgent(flight: Flight): boolean {
  return flight.aloft && (spareS(flight) ?? 0) < 0;
}

/** Landing where it is would leave it no more than half its reserve. */
export function isExhausted(flight: Flight): boolean {
  const [nowWh, { at }] = [chargeWh(flight), flight.seen];
  if (nowWh === null || !at) return false;
  const { drone, reserveWh } = flight.sortie;
  const descentWh = flightCost([at, atHeight(at, 0)], drone.airframe).timeS * drainWhPerS(flight);
  return nowWh - descentWh <= Math.max(reserveWh / 2, LIMITS.leastChargeFraction * drone.airframe.capacityWh);
}
