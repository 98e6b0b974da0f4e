import type { ReportEvent } from './types.js';

/** Of each level from each source, so that chatter cannot crowd out an alert. */
const MOST_OF_A_KIND = 2000;

export class EventLog {
  omitted = 0;
  private readonly kinds = new Map<string, ReportEvent[]>();

  add(event: ReportEvent): void {
    const key = `${event.source} ${event.level}`;
    const kept = this.kinds.get(key) ?? [];
    this.kinds.set(key, kept);
    kept.push(event);
    if (kept.length <= MOST_OF_A_KIND) return;
    // How a flight began and how it ended say more than its middle.
    kept.splice(MOST_OF_A_KIND / 2, 1);
    this.omitted++;
  }

  inOrder(): ReportEvent[] {
    return [...this.kinds.values()].flat().sort((a, b) => a.atS - b.atS);
  }
}
