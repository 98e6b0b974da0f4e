import type { Aircraft } from './aircraft.js';

const MOST_NAMED = 5;

export function listed(fleet: Pick<Aircraft, 'sysid'>[]): string {
  const shown = fleet.slice(0, MOST_NAMED).map(({ sysid }) => sysid);
  const more = fleet.length > shown.length ? ` and ${fleet.length - shown.length} more` : '';
  return `${fleet.length === 1 ? 'drone' : 'drones'} ${shown.join(', ')}${more}`;
}
