import type { FlightRules, Plan, Sortie } from '../planning/types.js';
import type { Flight } from './flight.js';
import { STOP_S } from './motion.js';
import { ENERGY_TOLERANCE, seconds, TIME_TOLERANCE_S, wattHours } from './tolerances.js';

function reserveOf({ drone: { airframe, failsafeWh = 0 } }: Sortie, rules: FlightRules): number {
  return Math.max(rules.reserveFraction * airframe.capacityWh, failsafeWh);
}

export function batteryProblems({ sysid, sortie, energyWh, doubts }: Flight, rules: FlightRules): string[] {
  // Refusing a drone its way home would save no charge.
  if (!sortie.station) return [];
  const { chargeWh } = sortie.drone;
  const reserveWh = reserveOf(sortie, rules);
  if (chargeWh - energyWh * (1 - ENERGY_TOLERANCE) + doubts.energyWh >= reserveWh) return [];
  return [
    `Drone ${sysid}: its flight takes ${wattHours(energyWh)} of its ${wattHours(chargeWh)}, which does not leave the reserve of ${wattHours(reserveWh)}.`,
  ];
}

/** The station calls a drone home by these figures, so none may be less than the truth. */
export function accountProblems(flight: Flight, rules: FlightRules): string[] {
  const { sysid, sortie, energyWh, homeWh, homeS, doubts } = flight;
  const accounts = [
    ['its way home takes', homeWh, sortie.homeWh, wattHours, homeWh * ENERGY_TOLERANCE + doubts.homeWh],
    ['its way home takes', homeS, sortie.homeS, seconds, TIME_TOLERANCE_S + doubts.homeS],
    ['its whole flight takes', energyWh, sortie.totalWh, wattHours, energyWh * ENERGY_TOLERANCE + doubts.energyWh],
    ['its reserve is', reserveOf(sortie, rules), sortie.reserveWh, wattHours, 1e-9],
  ] as const;
  return accounts
    .filter(([, worked, said, , tolerance]) => said < worked - tolerance)
    .map(([what, worked, said, unit]) => `Drone ${sysid}: ${what} ${unit(worked)}, not ${unit(said)} as it says.`);
}

/** The station and the operator both go by the timetable, so it must be the one that the drone would fly. */
export function timetableProblems({ sysid, sortie, stays, arriveS, leaveS, landS, doubts }: Flight): string[] {
  const { timetable } = sortie;
  const claims = [
    ['arrive', timetable.arriveS, arriveS, doubts.arriveS],
    ['leave', timetable.leaveS, leaveS, doubts.leaveS],
    ['land', timetable.landS, landS, doubts.landS],
  ] as const;
  // A leg that goes nowhere may be counted with or without its stop.
  const toleranceS = TIME_TOLERANCE_S + (stays ? STOP_S : 0);
  const wrong = claims.find(([, saidS, flownS, doubtS]) => Math.abs(saidS - flownS) > toleranceS + doubtS);
  if (!wrong) return [];
  return [
    `Drone ${sysid}: it would ${wrong[0]} at ${seconds(wrong[2])}, not at ${seconds(wrong[1])} as its timetable says.`,
  ];
}

export function holdProblems(flights: Flight[], { coveredS }: Plan['endurance'], rules: FlightRules): string[] {
  const last = flights.reduce((a, b) => (b.arriveS > a.arriveS ? b : a));
  const first = flights.reduce((a, b) => (b.leaveS < a.leaveS ? b : a));
  const heldS = first.leaveS - last.arriveS;
  const doubtS = first.doubts.leaveS + last.doubts.arriveS;
  if (heldS < rules.minHoldS - TIME_TOLERANCE_S - doubtS) {
    return [
      `Drone ${first.sysid}: it leaves ${seconds(Math.abs(heldS))} ${heldS < 0 ? 'before' : 'after'} drone ${last.sysid} arrives, but the line must be held for ${seconds(rules.minHoldS)}.`,
    ];
  }
  if (coveredS <= heldS + 2 * TIME_TOLERANCE_S + doubtS) return [];
  return [`The line is held for ${seconds(heldS)}, not ${seconds(coveredS)} as the plan says.`];
}

/** A drone is sent to a new station only for a hold that is worth the flight. One that stays may be cut short. */
export function newHoldProblems({ sysid, sortie, stays, arriveS, leaveS }: Flight, rules: FlightRules): string[] {
  if (!sortie.station || stays || leaveS - arriveS >= rules.minHoldS - TIME_TOLERANCE_S) return [];
  return [
    `Drone ${sysid}: it leaves ${seconds(leaveS - arriveS)} after it arrives, but its station must be held for ${seconds(rules.minHoldS)}.`,
  ];
}
