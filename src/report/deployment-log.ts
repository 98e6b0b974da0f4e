import type { Dispatched, JournalRecord } from '../dispatch/journal/records.js';
import type { Outcome, StationEvent } from '../dispatch/types.js';
import { Line } from '../site/line.js';
import type { Drone } from '../planning/types.js';
import { CoverageLog } from './coverage.js';
import type { Sample } from './drone-log.js';
import type { EventLog } from './events.js';
import { round } from './round.js';
import { SortieLog } from './sortie-log.js';

/** Plays a journal in step with the tlog, so that each position is judged by the sortie that was then being flown. */
export class DeploymentLog {
  readonly line: Line;
  readonly coverage: CoverageLog;
  readonly sorties: SortieLog[] = [];
  outcome: Outcome | null = null;
  private readonly flying = new Map<number, SortieLog>();
  private readonly onDuty = new Set<number>();
  private recalled = false;
  private next = 0;

  constructor(
    private readonly dispatched: Dispatched,
    private readonly records: JournalRecord[],
    private readonly events: EventLog,
  ) {
    this.line = new Line(dispatched.plan.line);
    this.coverage = new CoverageLog(this.line, (sysid) => this.flying.get(sysid)?.atWork);
  }

  playUntil(atMs: number, startMs: number): void {
    for (let record; (record = this.records[this.next]) && record.atMs <= atMs; this.next++) {
      this.play(record, (record.atMs - startMs) / 1000);
    }
  }

  /** Some drone is still meant to cover the line. */
  isOnDuty = (): boolean => !this.recalled && this.onDuty.size > 0;

  add(sysid: number, sample: Sample): void {
    this.flying.get(sysid)?.add(sample);
  }

  /** Each drone as the planner knew it; a later entry is newer. */
  plannedDrones(): Drone[] {
    return [...this.dispatched.plan.spares, ...this.sorties.map(({ sortie }) => sortie.drone)];
  }

  private play(record: JournalRecord, atS: number): void {
    switch (record.type) {
      case 'assigned': {
        const { sysid } = record.sortie;
        this.flying.get(sysid)?.end('retasked');
        const sortie = new SortieLog(record.sortie, atS, this.line.frame);
        this.flying.set(sysid, sortie);
        this.sorties.push(sortie);
        if (record.sortie.station) this.onDuty.add(sysid);
        else this.onDuty.delete(sysid);
        return;
      }
      case 'arming':
        return this.flying.get(record.sysid)?.launch();
      case 'stood-down':
      case 'dropped-out':
        this.onDuty.delete(record.sysid);
        return this.flying.get(record.sysid)?.end('not-launched');
      case 'down':
        this.onDuty.delete(record.sysid);
        return record.end === 'home' ? this.flying.get(record.sysid)?.stationSawLanding(atS) : undefined;
      case 'given-up':
      case 'aimed':
        if (record.type === 'given-up' || record.aim === 'home') this.onDuty.delete(record.sysid);
        return;
      case 'swarm-recalled':
        this.recalled = true;
        return;
      case 'finished':
        this.outcome = record.outcome;
        return;
      case 'event':
        return this.playEvent(record.event, atS);
      default:
    }
  }

  private playEvent({ type, level, message, sysid, data }: StationEvent, atS: number): void {
    if (type === 'arrived' && sysid !== undefined) this.flying.get(sysid)?.stationSawArrival(atS, data ?? {});
    if (type === 'landed' && sysid !== undefined) this.flying.get(sysid)?.stationSawLanding(atS);
    // The tlog has these at first hand.
    if (type === 'status-text') return;
    this.events.add({ atS: round(atS, 2), source: 'journal', level, type, sysid: sysid ?? null, message });
  }
}
