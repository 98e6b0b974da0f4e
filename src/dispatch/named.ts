import type { Stretch } from '../site/types.js';

/** "drone 3", or "drones 3, 4". */
export function named(noun: string, sysids: number[]): string {
  return `${noun}${sysids.length > 1 ? 's' : ''} ${sysids.join(', ')}`;
}

export function describeStretches(stretches: Stretch[]): string {
  const first = stretches.slice(0, 4).map(({ fromM, toM }) => `${Math.floor(fromM)}–${Math.ceil(toM)} m`);
  return first.join(', ') + (stretches.length > first.length ? ` and ${stretches.length - first.length} more` : '');
}
