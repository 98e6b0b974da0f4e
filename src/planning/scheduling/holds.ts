import { holdableS, MAX_HOLD_S } from '../../performance/energy.js';
import type { Flight } from '../routing/flights.js';
import { queuingS } from './queuing.js';
import { accountsOf, GATE_S } from '../sortie.js';
import { stagger, TIME_MARGINS_S, type Departure } from './stagger.js';
import { trackOf } from '../../performance/track.js';

const QUEUE_ROUNDS = 8;

type Retiming = (leavesS: number[]) => number[];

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
    const { drone, reserveWh, performance } = flight.aircraft;
    const { timetable, totalWh } = accountsOf(flight, 0);
    const batteryS = holdableS(drone.chargeWh - reserveWh - totalWh, performance);
    return {
      arriveS: timetable.arriveS,
      soonestS: timetable.leaveS,
      leaveS: timetable.leaveS + Math.min(MAX_HOLD_S, Math.floor(batteryS)),
      // A live station cuts the later gates short, which pays for as much queuing.
      queueUntilS: timetable.leaveS + batteryS + (flight.homebound.length - 1) * GATE_S,
      track: trackOf(flight.homebound, performance, GATE_S),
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
  // A live station releases whole legs, which can take longer than following by the clock.
  const latenessS = (leavesS: number[]): number[] =>
    queuingS(flights, leavesS, clearanceM).map((waitS, index) =>
      Math.max(0, Math.ceil(leavesS[index]! + waitS - drones[index]!.queueUntilS)),
    );
  for (const marginS of TIME_MARGINS_S) {
    const staggered = (wishedS: number[]): number[] =>
      stagger(
        drones.map(({ track }, index) => ({ track, leaveS: wishedS[index]! })),
        fixed,
        clearanceM,
        marginS,
      );
    let leavesS = inTime(
      drones.map(({ leaveS }) => leaveS),
      staggered,
      latenessS,
    );
    if (fixed.length > 0) leavesS = staggered(leavesS);
    holds = holdsFor(leavesS, marginS);
    if (suffice(holds)) break;
  }
  return holds;
}

/**
 * Times to leave at which nobody queues past its reserve. All can leave earlier by the worst lateness, but it often
 * costs less to move just the late ones ahead in the queue.
 */
function inTime(wishedS: number[], staggered: Retiming, latenessS: Retiming): number[] {
  let best = [-Infinity];
  for (let round = 0; round < QUEUE_ROUNDS; round++) {
    const leavesS = staggered(wishedS);
    const lateS = latenessS(leavesS);
    const worstS = Math.max(...lateS);
    if (Math.min(...leavesS) - worstS > Math.min(...best)) best = leavesS.map((leaveS) => leaveS - worstS);
    if (Math.min(...leavesS) <= Math.min(...best)) break;
    wishedS = wishedS.map((wishS, index) => (lateS[index]! > 0 ? leavesS[index]! - lateS[index]! : wishS));
  }
  return best;
}

export function suffice({ shortS }: Holds): boolean {
  return shortS.every((seconds) => seconds <= 0);
}
