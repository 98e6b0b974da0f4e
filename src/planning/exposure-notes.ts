import type { Danger } from './exposure.js';
import type { Exposure } from './types.js';

const PAIRS_SHOWN = 4;

/** The pairs with least time come first. */
function listed(exposures: Exposure[], describe: (exposure: Exposure) => string): string {
  const shown = exposures.toSorted((a, b) => a.timeToGiveWayS - b.timeToGiveWayS).slice(0, PAIRS_SHOWN);
  const more = exposures.length - shown.length;
  const rest = more > 0 ? `, and ${more} more ${more === 1 ? 'pair' : 'pairs'}` : '';
  return `drones ${shown.map(describe).join(', ')}${rest}`;
}

/** One note for each kind of exposure that a plan has. */
export function notesOnExposures(exposures: Exposure[], { sudden }: Danger): string[] {
  const pair = ({ sysids }: Exposure): string => sysids.join(' and ');
  const hovering = exposures.filter(({ kind }) => kind === 'hovering');
  const returning = exposures.filter(({ kind }) => kind === 'both-returning');
  const notes: string[] = [];
  if (hovering.length > 0) {
    const pairs = listed(hovering, (exposure) => `${pair(exposure)} (${exposure.timeToGiveWayS} s)`);
    const tooLate = sudden > 0 ? ` For ${sudden} ${sudden === 1 ? 'pair' : 'pairs'} that is too little time.` : '';
    notes.push(
      `Exposed if one drone's failsafe fires, so the other must give way in the time shown: ${pairs}.${tooLate}`,
    );
  }
  if (returning.length > 0) {
    notes.push(`Exposed if both come home at once, one or both on a failsafe: ${listed(returning, pair)}.`);
  }
  if (notes.length > 0)
    notes.push(
      'Failsafes that follow the return path expose fewer pairs. The pre-flight warnings name the parameters to set.',
    );
  return notes;
}
