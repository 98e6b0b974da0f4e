import { closeSync, openSync, writeFileSync } from 'node:fs';
import { interval, Subscription, type Observable, type SchedulerLike } from 'rxjs';
import { openJournal, type Journal } from '../dispatch/journal.js';
import type { JournalRecord } from '../dispatch/types.js';
import { encodeTlogRecord } from '../mavlink/tlog.js';
import type { Traffic } from '../mavlink/types.js';
import type { FlightFiles } from './state-folder.js';

/** The most of a tlog that a SIGKILL can cost. */
const FLUSH_MS = 500;

/** Writes one flight's journal and tlog. It never throws: it reports the first failure of each and stops it. */
export class Recorder {
  private journal: Journal | undefined;
  private tlog: number | undefined;
  private unwritten: Buffer[] = [];
  private readonly subscription = new Subscription();

  constructor(
    readonly files: FlightFiles,
    traffic$: Observable<Traffic>,
    scheduler: SchedulerLike,
    private readonly failed: (path: string, error: unknown) => void,
  ) {
    try {
      this.journal = openJournal(files.journal);
      this.tlog = openSync(files.tlog, 'a');
    } catch (error) {
      failed(this.journal ? files.tlog : files.journal, error);
    }
    this.subscription.add(traffic$.subscribe((traffic) => this.unwritten.push(encodeTlogRecord(traffic))));
    this.subscription.add(interval(FLUSH_MS, scheduler).subscribe(() => this.flush()));
  }

  get isRecording(): boolean {
    return this.journal !== undefined && this.tlog !== undefined;
  }

  write(record: JournalRecord): void {
    try {
      this.journal?.append(record);
    } catch (error) {
      this.journalFailed(error);
    }
  }

  async sync(blocking: boolean): Promise<void> {
    await this.journal?.sync(blocking).catch((error: unknown) => this.journal && this.journalFailed(error));
  }

  close(): void {
    this.subscription.unsubscribe();
    this.flush();
    this.closeTlog();
    this.closeJournal();
  }

  /** A journal that went on after a hole would tell a restart a false story. */
  private journalFailed(error: unknown): void {
    this.closeJournal();
    this.failed(this.files.journal, error);
  }

  private flush(): void {
    const records = this.unwritten;
    this.unwritten = [];
    try {
      if (this.tlog !== undefined && records.length > 0) writeFileSync(this.tlog, Buffer.concat(records));
    } catch (error) {
      this.closeTlog();
      this.failed(this.files.tlog, error);
    }
  }

  private closeTlog(): void {
    const { tlog } = this;
    this.tlog = undefined;
    if (tlog !== undefined) quietly(() => closeSync(tlog));
  }

  private closeJournal(): void {
    const { journal } = this;
    this.journal = undefined;
    quietly(() => journal?.close());
  }
}

function quietly(close: () => void): void {
  try {
    close();
  } catch {
    // A network disk may report a failed write only now, when nothing more can be done about it.
  }
}
