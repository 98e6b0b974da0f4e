import type { Flight } from './flight.js';
import { boxesApart, gap, segmentToSegment } from './geometry.js';
import type { Phase } from './motion.js';
import { pair } from './spacing.js';
import { metres, POSITION_TOLERANCE_M, seconds } from './tolerances.js';

/** Flies every timetable at once, as the drones would with the station dead. */
export function replayProblems(flights: Flight[], separationM: number): string[] {
  const problems: string[] = [];
  for (const [index, a] of flights.entries()) {
    for (const b of flights.slice(0, index)) {
      if (boxesApart(a.whole, b.whole, separationM)) continue;
      const atS = firstBreachS(a.phases, b.phases, separationM);
      if (atS === undefined) continue;
      problems.push(
        `${pair(a.sysid, b.sysid)}: left to their timetables, they come within ${metres(separationM)} at ${seconds(atS)}.`,
      );
    }
  }
  return problems;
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
