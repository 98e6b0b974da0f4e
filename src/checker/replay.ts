import type { Traffic } from '../planning/types.js';
import type { Chart } from './chart.js';
import { departureOf, type Flight, type Passage } from './flight.js';
import { boxesApart, gap, segmentToSegment } from './geometry.js';
import type { Phase } from './motion.js';
import { pair } from './spacing.js';
import { metres, POSITION_TOLERANCE_M, seconds } from './tolerances.js';

/** Flies every timetable at once, as the drones would with the station dead. */
export function replayProblems(passages: Passage[], separationM: number): string[] {
  return passages.flatMap((a, index) => passages.slice(0, index).flatMap((b) => meeting(a, b, separationM)));
}

/**
 * After a change, the new holds must end out of step with each other and with those on board. The ways out are left
 * to the live station, and so is a drone that only goes home: it has no hold that could be changed.
 */
export function departureProblems(flights: Flight[], traffic: Traffic[], separationM: number, chart: Chart): string[] {
  const changed = flights
    .filter(({ sortie }) => sortie.station)
    .map(({ sortie, leaveS }) => departureOf(sortie, leaveS, chart));
  if (changed.length === 0) return [];
  const onBoard = traffic.flatMap(({ due }) => (due ? [departureOf(due.sortie, due.leavesInS, chart)] : []));
  return [
    ...replayProblems(changed, separationM),
    ...changed.flatMap((a) => onBoard.flatMap((b) => meeting(a, b, separationM))),
  ];
}

function meeting(a: Passage, b: Passage, separationM: number): string[] {
  if (boxesApart(a.whole, b.whole, separationM)) return [];
  const atS = firstBreachS(a.phases, b.phases, separationM);
  if (atS === undefined) return [];
  return [
    `${pair(a.sysid, b.sysid)}: left to their timetables, they come within ${metres(separationM)} at ${seconds(atS)}.`,
  ];
}

function firstBreachS(ones: Phase[], others: Phase[], separationM: number): number | undefined {
  for (let i = 0, j = 0; i < ones.length && j < others.length; ones[i]!.endS < others[j]!.endS ? i++ : j++) {
    const atS = breachS(ones[i]!, others[j]!, separationM);
    if (atS !== undefined) return atS;
  }
  return undefined;
}

/** Each step is too short for the pair to close the room that they have, so no breach falls between two looks. */
function breachS(a: Phase, b: Phase, separationM: number): number | undefined {
  const fromS = Math.max(a.startS, b.startS);
  const toS = Math.min(a.endS, b.endS);
  if (fromS >= toS || boxesApart(a.along, b.along, separationM)) return undefined;
  if (segmentToSegment(a.along, b.along) >= separationM) return undefined;
  for (let timeS = fromS; timeS <= toS;) {
    const roomM = gap(a.at(timeS), b.at(timeS)) - separationM;
    if (roomM < -POSITION_TOLERANCE_M / 2) return timeS;
    timeS += (roomM + POSITION_TOLERANCE_M) / (a.topMps + b.topMps);
  }
  return undefined;
}
