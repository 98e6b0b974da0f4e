import type { Ledger } from './ledger.js';
import { named } from './named.js';
import type { Outcome } from './types.js';

export function outcomeOf({ covered, anyArmed, givenUp, notHome: missing }: Ledger): Outcome {
  const notHome = [...missing].sort((a, b) => a - b);
  const whereabouts = notHome.length > 0 ? `${named('drone', notHome)} did not come home` : 'every drone is home';
  const caution =
    givenUp.size > 0 ? ` Given up as silent, and perhaps still flying: ${named('drone', [...givenUp.keys()])}.` : '';
  const message = anyArmed
    ? `The line was ${covered ? '' : 'never wholly '}covered, and ${whereabouts}.${caution}`
    : 'The deployment ended with nothing launched.';
  return { success: covered && notHome.length === 0, covered, notHome, message };
}
