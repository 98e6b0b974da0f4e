import type { EventType, StationEvent } from '../../dispatch/types.js';
import type { ReportEvent } from '../types.js';
import type { Incident } from './types.js';
import { timeOfDay, type Utc } from './utc.js';

/** Different messages of one level, so that chatter cannot crowd out an alert. */
const MOST_OF_A_LEVEL = 50;
/** These are raised to catch the operator's eye, and say nothing of a flight's safety. The tlog has the status texts. */
const ROUTINE: EventType[] = [
  'paused',
  'proposal',
  'healing',
  'relief',
  'retimed',
  'uncovered',
  'finished',
  'status-text',
];
/** Where one of these names no drone, it befell all who were in the air. */
const SHARED: EventType[] = ['resumed', 'link', 'error', 'storage', 'wind', 'traffic'];

export type Said = Pick<ReportEvent, 'atS' | 'level' | 'message'>;

/** Those for whom a station's event is an incident. */
export function befallen({ type, level, sysid, data }: StationEvent): number[] | 'all' {
  if (level === 'info' || ROUTINE.includes(type) || data?.fault === 'battery-due') return [];
  if (sysid === undefined && SHARED.includes(type)) return 'all';
  const others = type === 'separation' && Array.isArray(data?.sysids) ? (data.sysids as number[]) : [];
  return [...new Set([...(sysid === undefined ? [] : [sysid]), ...others])];
}

/** One sortie's, in bounded memory. */
export class Incidents {
  omitted = 0;
  private readonly kept: { said: Said; times: number }[] = [];

  /** The message is read only at the end, since the rest of a long status text comes later. */
  add(said: Said): void {
    const peers = this.kept.filter((it) => it.said.level === said.level);
    const same = peers.find((it) => it.said.message === said.message);
    if (same) same.times++;
    else if (peers.length < MOST_OF_A_LEVEL) this.kept.push({ said, times: 1 });
    else this.omitted++;
  }

  list(utc: Utc): Incident[] {
    return this.kept
      .toSorted((a, b) => a.said.atS - b.said.atS)
      .map(({ said: { atS, level, message }, times }) => ({
        atUtc: utc(atS),
        level: level === 'alert' ? level : 'warning',
        message,
        times,
      }));
  }
}

export function describeIncident({ atUtc, message, times }: Incident): string {
  return `${timeOfDay(atUtc)} ${message}${times > 1 ? ` (${times} times)` : ''}`;
}
