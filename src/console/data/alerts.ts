import type { EventType, StationEvent } from '../../dispatch/types.js';

/** The events that put an end to each kind of alert. */
const ENDED_BY: Partial<Record<EventType, EventType[]>> = {
  uncovered: ['covered', 'finished'],
  healing: ['covered', 'finished'],
  separation: ['finished'],
  'taken-over': ['unpaused', 'landed'],
  'dropped-out': ['released'],
  finished: ['dispatched'],
  link: ['link'],
  silent: ['heard-again'],
  'off-station': ['arrived', 'landed'],
};

const OF_THE_SWARM: EventType[] = ['covered', 'finished', 'dispatched'];

/** The alerts that are neither over nor dismissed, newest first. Proposals have cards of their own. */
export function openAlerts<Event extends StationEvent>(events: Event[], dismissedUntilMs: number): Event[] {
  const later = new Set<string>();
  return events.toReversed().filter(({ type, level, atMs, sysid, data }) => {
    // News of corrections ends no alert about a radio, and news of one link's load none about their source.
    const subject = data?.rtk ? JSON.stringify(['rtk', data.link]) : sysid;
    const about = (kind: EventType) => (OF_THE_SWARM.includes(kind) ? kind : `${kind} ${subject}`);
    const over = ENDED_BY[type]?.some((kind) => later.has(about(kind)));
    later.add(about(type));
    return level === 'alert' && type !== 'proposal' && atMs > dismissedUntilMs && !over;
  });
}
