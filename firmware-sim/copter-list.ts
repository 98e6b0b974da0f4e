import { HoverlineError } from '../src/errors.js';
import type { CopterOptions } from './types.js';

/** Returns the first, whose pad is the origin of the swarm's ground truth. */
export function checkCopters(copters: readonly CopterOptions[]): CopterOptions {
  const [first] = copters;
  if (!first) throw new HoverlineError('bad-sim-option', 'The swarm has no copters; list at least one');
  for (const { sysid, lat, lon } of copters) {
    if (!Number.isInteger(sysid) || sysid < 1 || sysid > 255) {
      throw new HoverlineError('bad-sim-option', `Copter ${sysid} has no valid system id; use 1 to 255`);
    }
    if (!(Math.abs(lat) < 90 && Math.abs(lon) <= 180)) {
      throw new HoverlineError(
        'bad-sim-option',
        `Copter ${sysid} stands at ${lat}, ${lon}; give a latitude and a longitude in degrees`,
      );
    }
  }
  return first;
}

export function findCopter<Copter extends { sysid: number }>(copters: readonly Copter[], sysid: number): Copter {
  const copter = copters.find((candidate) => candidate.sysid === sysid);
  if (!copter) throw new RangeError(`The swarm has no copter ${sysid}`);
  return copter;
}
