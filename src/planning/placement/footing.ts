// Where the ground lets a drone have its station.
import type { Vec3 } from '../../site/geometry.js';
import type { Line } from '../../site/line.js';
import type { Stretch } from '../../site/types.js';
import { LOWEST_FLIGHT_M, type Aircraft } from '../aircraft.js';
import { remembered } from '../remembered.js';

/** The line is surveyed at this spacing, but at no more than this many places. */
const SURVEY = { spacingM: 2, most: 5000 };
/** A surveyed place must have this much to spare, so that those between need no test of their own. */
const SLACK_M = 0.5;

export interface Spot {
  groundM: number;
  /** Of all that a drone over it may stray to. NaN where any of that is unknown. */
  highestM: number;
}

export type Misfit = 'unknown-ground' | 'near-ground' | 'above-fence';

function spotAt({ ground, strayM }: Aircraft, place: Vec3, aroundM = 0): Spot {
  return { groundM: ground.elevationAt(place), highestM: ground.highestNear(place, strayM + aroundM) };
}

export function misfitOf({ drone, topM }: Aircraft, { groundM, highestM }: Spot, slackM = SLACK_M): Misfit | undefined {
  if (Number.isNaN(highestM)) return 'unknown-ground';
  const z = groundM + drone.altitudeM;
  if (z + slackM > topM) return 'above-fence';
  return z - highestM < Math.min(LOWEST_FLIGHT_M, drone.altitudeM / 2) + slackM ? 'near-ground' : undefined;
}

export function hasFootingAt(aircraft: Aircraft, place: Vec3): boolean {
  return aircraft.ground.isLevel || misfitOf(aircraft, spotAt(aircraft, place), 0) === undefined;
}

const surveys = remembered<Spot[]>();

/** The parts of the line on which a test of the ground holds, in order. */
export function stretchesWhere(aircraft: Aircraft, line: Line, holds: (spot: Spot) => boolean): Stretch[] {
  const steps = Math.min(SURVEY.most, Math.ceil(line.lengthM / SURVEY.spacingM));
  const stepM = line.lengthM / steps;
  const spots = surveys(line, String(aircraft.strayM), () =>
    Array.from({ length: steps + 1 }, (_, step) => spotAt(aircraft, line.pointAt(step * stepM), SURVEY.spacingM / 2)),
  );
  const stretches: Stretch[] = [];
  let held = false;
  for (const [step, spot] of spots.entries()) {
    const alongM = step === steps ? line.lengthM : step * stepM;
    const wasHeld = held;
    held = holds(spot);
    if (held && wasHeld) stretches.at(-1)!.toM = alongM;
    else if (held) stretches.push({ fromM: alongM, toM: alongM });
  }
  return stretches;
}

const footings = remembered<Stretch[]>();

export function footedStretches(aircraft: Aircraft, line: Line): Stretch[] {
  if (aircraft.ground.isLevel) return [{ fromM: 0, toM: line.lengthM }];
  return footings(aircraft, '', () => stretchesWhere(aircraft, line, (spot) => !misfitOf(aircraft, spot)));
}
