// What the operator is told about wind, in a plan or in a refusal.
import { HoverlineError } from '../errors.js';
import { maxAirspeedOf } from '../performance/airspeed.js';
import { canHover, makesHeadway } from '../performance/wind.js';
import type { Site, Wind } from '../site/site.js';
import type { Aircraft } from './aircraft.js';
import { listed } from './listed.js';
import type { Flight } from './routing/flights.js';

const speed = (mps: number): string => `${Number(mps.toFixed(1))} m/s`;

function described({ fromDeg, speedMps, gustMps = 0 }: Wind): string {
  return `${speed(speedMps)} from ${Math.round(fromDeg)}°${gustMps > speedMps ? `, with gusts of ${speed(gustMps)}` : ''}`;
}

function tooStrong(beaten: Aircraft[], task: string): HoverlineError {
  const { performance } = beaten[0]!;
  return new HoverlineError(
    'wind-too-strong',
    `The wind of ${described(performance.wind!)} is too strong for ${listed(beaten)} to ${task}: drone ${beaten[0]!.sysid} makes ${speed(maxAirspeedOf(performance))} through the air. Wait for less wind, or give max_airspeed_mps if it is faster.`,
  );
}

/** Undefined where every drone can keep its place. */
export function windRefusal(fleet: Aircraft[]): HoverlineError | undefined {
  const beaten = fleet.filter(({ performance }) => !canHover(performance));
  return beaten.length > 0 ? tooStrong(beaten, 'hover') : undefined;
}

export function makesEveryLeg({ aircraft, outbound, homebound }: Flight): boolean {
  return [outbound, ...homebound].every((path) =>
    path.every((to, i) => i === 0 || makesHeadway(path[i - 1]!, to, aircraft.performance)),
  );
}

export function assertHeadway(flights: Flight[]): void {
  const beaten = flights.filter((flight) => !makesEveryLeg(flight)).map(({ aircraft }) => aircraft);
  if (beaten.length > 0) throw tooStrong(beaten, 'make headway');
}

export function notesOnWind({ wind }: Site): string[] {
  return wind ? [`Times and energy are for a wind of ${described(wind)}.`] : [];
}
