import type { Wind } from '../site/site.js';
import { Air, airspeedLimitOf, LEAST_HEADWAY_MPS } from './air.js';
import type { Flight } from './flight.js';
import { apartM } from './geometry.js';
import { POSITION_TOLERANCE_M, SPEED_TOLERANCE_MPS, speed } from './tolerances.js';

/** Nobody is sent where the gusts would stop it. One that only stays or goes home is aloft in them already. */
export function headwayProblems({ sysid, sortie, stays, whole }: Flight, wind: Wind | undefined): string[] {
  if (!wind || !sortie.station || stays) return [];
  const { airframe } = sortie.drone;
  const gustMps = Math.max(wind.speedMps, wind.gustMps ?? 0);
  if (gustMps === 0) return [];
  const limitMps = airspeedLimitOf(airframe);
  const cause = `a wind of ${speed(gustMps)}, since it makes ${speed(limitMps)} through the air`;
  if (gustMps >= limitMps) return [`Drone ${sysid}: it cannot hover in ${cause}.`];
  const air = new Air(airframe, { ...wind, speedMps: gustMps });
  const isStopped = whole.segments.some(
    ({ from, to }) =>
      apartM(from, to) > POSITION_TOLERANCE_M && air.headwayMps(from, to) < LEAST_HEADWAY_MPS - SPEED_TOLERANCE_MPS,
  );
  return isStopped ? [`Drone ${sysid}: part of its route makes no headway against ${cause}.`] : [];
}
