import type { StationEvent } from '../dispatch/types.js';
import { plainText } from './plain-text.js';

const MARKS = { info: '', warning: 'Warning: ', alert: 'ALERT: ' };

export function formatEvent({ atMs, level, message }: StationEvent): string {
  return `${new Date(atMs).toTimeString().slice(0, 8)} ${MARKS[level]}${plainText(message)}`;
}
