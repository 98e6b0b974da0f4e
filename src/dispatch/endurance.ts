import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';

/** Seconds of hover before it must start for home to land above its reserve. Null while the charge is unknown. */
export function batteryLeftS(flight: Flight): number | null {
  const { chargeFraction } = flight.seen;
  if (chargeFraction === undefined) return null;
  const { drone, homeWh, reserveWh, gateS } = flight.sortie;
  const { capacityWh, hoverW } = drone.airframe;
  const nominalWhPerS = hoverW / 3600;
  const measuredWhPerS = (flight.drain.fractionPerS ?? nominalWhPerS / capacityWh) * capacityWh;
  const costFactor = Math.max(1, measuredWhPerS / nominalWhPerS) * LIMITS.homeCostFactor;
  const spareWh = (chargeFraction - LIMITS.batteryStepFraction) * capacityWh - reserveWh - homeWh * costFactor;
  // One gate's worth is kept for waiting its turn.
  return spareWh / measuredWhPerS - gateS;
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
  return flight.aloft && (batteryLeftS(flight) ?? 0) < -flight.sortie.gateS;
}
