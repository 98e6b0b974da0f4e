import { hoverS } from './energy.js';
import { queuingS, type Flight } from './flights.js';
import { MAX_HOLD_S } from './mission.js';
import { accountsOf, GATE_S } from './sortie.js';
import { stagger, TIME_MARGINS_S, type Departure } from './stagger.js';
import { trackOf } from './track.js';

export interface Holds {
  holdsS: number[];
  /** By how much each drone leaves too early. The holds are of use only if none is positive. */
  shortS: number[];
  marginS: number;
}

export interface HoldRequest {
  flights: Flight[];
  /** Those whose missions are already on board. */
  fixed: Departure[];
  clearanceM: number;
  /** The time until which a drone that arrives at `arriveS` must stay. */
  neededUntilS: (arriveS: number, lastArriveS: number) => number;
}

/** The longest holds that bring every drone home separated and above its reserve, with the station dead or alive. */
export function sizeHolds({ flights, fixed, clearanceM, neededUntilS }: HoldRequest): Holds {
  const drones = flights.map((flight) => {
    const { drone, reserveWh } = flight.flyer;
    const { timetable, totalWh } = accountsOf(flight, 0);
    const batteryS = hoverS(drone.chargeWh - reserveWh - totalWh, drone.airframe);
    return {
      arriveS: timetable.arriveS,
      soonestS: timetable.leaveS,
      leaveS: timetable.leaveS + Math.min(MAX_HOLD_S, Math.floor(batteryS)),
      // A live station cuts the later gates short, which pays for as much queuing.
      queueUntilS: timetable.leaveS + batteryS + (flight.homebound.length - 1) * GATE_S,
      track: trackOf(flight.homebound, drone.airframe, GATE_S),
    };
  });
  const lastArriveS = Math.max(...drones.map(({ arriveS }) => arriveS));
  const holdsFor = (leavesS: number[], marginS: number): Holds => ({
    holdsS: drones.map(({ soonestS }, index) => Math.round(leavesS[index]! - soonestS)),
    shortS: drones.map(
      ({ arriveS, soonestS }, index) => Math.max(soonestS - 1e-6, neededUntilS(arriveS, lastArriveS)) - leavesS[index]!,
    ),
    marginS,
  });

  let holds = holdsFor(
    drones.map(({ leaveS }) => leaveS),
    0,
  );
  if (!suffice(holds)) return holds;
  for (const marginS of TIME_MARGINS_S) {
    let leavesS = stagger(drones, fixed, clearanceM, marginS);
    // A live station releases whole legs, which can take longer than following by the clock. All leave earlier for it.
    const waitsS = queuingS(flights, leavesS, clearanceM);
    const lateS = Math.ceil(Math.max(...drones.map(({ queueUntilS }, i) => leavesS[i]! + waitsS[i]! - queueUntilS)));
    if (lateS > 0) {
      const earlier = drones.map(({ track }, index) => ({ track, leaveS: leavesS[index]! - lateS }));
      leavesS = fixed.length > 0 ? stagger(earlier, fixed, clearanceM, marginS) : earlier.map(({ leaveS }) => leaveS);
    }
    holds = holdsFor(leavesS, marginS);
    if (suffice(holds)) break;
  }
  return holds;
}

export function suffice({ shortS }: Holds): boolean {
  return shortS.every((seconds) => seconds <= 0);
}
