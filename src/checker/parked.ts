// A drone on the ground is an obstacle, and is only as surely placed as its GPS.
import type { Drone } from '../planning/types.js';
import type { Chart } from './chart.js';
import type { Flight } from './flight.js';
import { apartM, boxesApart, gap, pointToSegment, type Point } from './geometry.js';
import { pair } from './spacing.js';
import { padSpacingOf, SHORT_MOVE_M, type Terms } from './terms.js';
import { metres, POSITION_TOLERANCE_M } from './tolerances.js';

export interface Parked {
  drone: Drone;
  at: Point;
}

/** Of those that stand on known ground, each once. */
export function parkedAmong(drones: Drone[], chart: Chart): Parked[] {
  return [...new Map(drones.map((drone) => [drone.sysid, drone])).values()]
    .filter(({ airborne }) => !airborne)
    .map((drone) => ({ drone, at: chart.under(chart.project(drone.pad)) }))
    .filter(({ at }) => !Number.isNaN(at.z));
}

export function passingProblems({ sysid, sortie, whole }: Flight, parked: Parked[], { site }: Terms): string[] {
  const spacingM = padSpacingOf(site?.positionErrorM ?? 0);
  const near = parked.filter(
    ({ drone, at }) => drone.sysid !== sysid && !boxesApart(whole, { low: at, high: at }, spacingM),
  );
  const start = whole.segments[0]!.from;
  for (const move of whole.segments) {
    if (apartM(move.from, move.to) <= SHORT_MOVE_M + POSITION_TOLERANCE_M) continue;
    for (const { drone, at } of near) {
      if (boxesApart(move, { low: at, high: at }, spacingM)) continue;
      // One that starts too near may move away.
      const neededM = sortie.drone.airborne ? Math.min(spacingM, gap(start, at)) : spacingM;
      const nearestM = pointToSegment(at, move);
      if (nearestM >= neededM - POSITION_TOLERANCE_M) continue;
      return [
        `${pair(sysid, drone.sysid)}: the route of drone ${sysid} passes ${metres(nearestM)} from where drone ${drone.sysid} is parked, and needs ${metres(spacingM)}.`,
      ];
    }
  }
  return [];
}

/** A drone takes off and lands beside its neighbours, so their pads must allow for the accuracy that both report. */
export function padProblems(flights: Flight[], parked: Parked[], { site }: Terms): string[] {
  const flying = new Set(flights.map(({ sysid }) => sysid));
  return parked.flatMap((a, index) =>
    parked.slice(0, index).flatMap((b) => {
      const [one, other] = [a.drone, b.drone];
      if (one.accuracyM === undefined || other.accuracyM === undefined) return [];
      if (!flying.has(one.sysid) && !flying.has(other.sysid)) return [];
      const errorM = Math.min(4 * Math.hypot(one.accuracyM, other.accuracyM), site?.positionErrorM ?? 0);
      const [foundM, neededM] = [apartM(a.at, b.at), padSpacingOf(errorM)];
      return foundM < neededM - POSITION_TOLERANCE_M
        ? [`${pair(one.sysid, other.sysid)}: their pads are ${metres(foundM)} apart, and need ${metres(neededM)}.`]
        : [];
    }),
  );
}
