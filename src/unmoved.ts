// Shared by the daemon, the command line and the console.
import type { OrderResult } from './dispatch/types.js';
import { HoverlineError } from './errors.js';

export const MOVED_NOBODY = 'The order moved nobody.';
const DRONES_NAMED = 3;

export const movedAnybody = (results: OrderResult[]): boolean => results.some(({ outcome }) => outcome === 'done');

/** Empty where every drone did as it was told. */
export function describeUnmoved(results: OrderResult[]): string {
  const messages = results.flatMap(({ outcome, message }) => (outcome === 'done' ? [] : message));
  const more = messages.length > DRONES_NAMED ? [`And ${messages.length - DRONES_NAMED} more, in the events.`] : [];
  return [...messages.slice(0, DRONES_NAMED), ...more].join(' ');
}

/** The order stands all the same, for a drone that is heard again. */
export class MovedNobodyError extends HoverlineError {
  constructor(readonly results: OrderResult[]) {
    super('order-moved-nobody', `${MOVED_NOBODY} ${describeUnmoved(results) || 'No drone has a flight.'}`);
  }
}
