import type { FlightRules } from '../planning/types.js';
import type { Flight } from './flight.js';
import { ENERGY_TOLERANCE, seconds, TIME_TOLERANCE_S, wattHours } from './tolerances.js';

export function batteryProblems({ sysid, sortie, energyWh }: Flight, rules: FlightRules): string[] {
  // Refusing a drone its way home would save no charge.
  if (!sortie.station) return [];
  const { chargeWh, airframe, failsafeWh = 0 } = sortie.drone;
  const reserveWh = Math.max(rules.reserveFraction * airframe.capacityWh, failsafeWh);
  if (chargeWh - energyWh * (1 - ENERGY_TOLERANCE) >= reserveWh) return [];
  return [
    `Drone ${sysid}: its flight takes ${wattHours(energyWh)} of its ${wattHours(chargeWh)}, which does not leave the reserve of ${wattHours(reserveWh)}.`,
  ];
}

/** The station and the operator both go by the timetable, so it must be the one that the drone would fly. */
export function timetableProblems({ sysid, sortie: { timetable }, arriveS, leaveS, landS }: Flight): string[] {
  const claims = [
    ['arrive', timetable.arriveS, arriveS],
    ['leave', timetable.leaveS, leaveS],
    ['land', timetable.landS, landS],
  ] as const;
  const wrong = claims.find(([, saidS, flownS]) => Math.abs(saidS - flownS) > TIME_TOLERANCE_S);
  if (!wrong) return [];
  return [
    `Drone ${sysid}: it would ${wrong[0]} at ${seconds(wrong[2])}, not at ${seconds(wrong[1])} as its timetable says.`,
  ];
}

export function holdProblems(flights: Flight[], rules: FlightRules): string[] {
  if (flights.length === 0) return [];
  const last = flights.reduce((a, b) => (b.arriveS > a.arriveS ? b : a));
  const first = flights.reduce((a, b) => (b.leaveS < a.leaveS ? b : a));
  const heldS = first.leaveS - last.arriveS;
  if (heldS >= rules.minHoldS - TIME_TOLERANCE_S) return [];
  return [
    `Drone ${first.sysid}: it leaves ${seconds(Math.abs(heldS))} ${heldS < 0 ? 'before' : 'after'} drone ${last.sysid} arrives, but the line must be held for ${seconds(rules.minHoldS)}.`,
  ];
}
