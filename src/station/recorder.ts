import { dirname } from 'node:path';
import { interval, Subscription, type Observable, type SchedulerLike } from 'rxjs';
import { openJournal, type Journal } from '../dispatch/journal/file.js';
import type { JournalRecord } from '../dispatch/journal/records.js';
import { encodeTlogRecord } from '../mavlink/tlog.js';
import type { Traffic } from '../mavlink/types.js';
import { KeptFile } from './kept-file.js';
import type { FlightFiles } from './state-folder.js';

/** The most of a tlog that a SIGKILL can cost. */
const FLUSH_MS = 500;
/** A deleted tlog is put back this much at a time, so that the flight does not wait for it. */
const PUT_BACK_BYTES = 4 * 1024 * 1024;

/**
 * Writes one flight's journal and tlog, and puts them back if they are deleted. It never throws: it reports the first
 * failure of each and stops it.
 */
export class Recorder {
  private journal: Journal | undefined;
  private keptJournal: KeptFile | undefined;
  private tlog: KeptFile | undefined;
  private unwritten: Buffer[] = [];
  private readonly subscription = new Subscription();

  constructor(
    readonly files: FlightFiles,
    traffic$: Observable<Traffic>,
    scheduler: SchedulerLike,
    private readonly failed: (path: string, error: unknown) => void,
    private readonly alert: (message: string) => void,
  ) {
    try {
      this.journal = openJournal(files.journal);
      this.keptJournal = new KeptFile(files.journal);
      this.tlog = new KeptFile(files.tlog);
    } catch (error) {
      failed(this.journal ? files.tlog : files.journal, error);
    }
    this.subscription.add(traffic$.subscribe((traffic) => this.unwritten.push(encodeTlogRecord(traffic))));
    this.subscription.add(interval(FLUSH_MS, scheduler).subscribe(() => this.flush(PUT_BACK_BYTES)));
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
    const { journal } = this;
    await journal?.sync(blocking).catch((error: unknown) =>
      // One that was put back meanwhile has been opened anew.
      journal === this.journal ? this.journalFailed(error) : this.sync(blocking),
    );
  }

  close(): void {
    this.subscription.unsubscribe();
    this.flush(Infinity);
    this.closeTlog();
    this.closeJournal();
  }

  /** A journal that went on after a hole would tell a restart a false story. */
  private journalFailed(error: unknown): void {
    this.closeJournal();
    this.failed(this.files.journal, error);
  }

  private flush(putBackBytes: number): void {
    const lost = [this.keepJournal(), this.flushTlog(putBackBytes)].includes(true);
    if (!lost || !this.isRecording) return;
    const folder = dirname(this.files.journal);
    this.alert(`The flight's records in ${folder} were deleted or moved. They are put back, and orders still work.`);
  }

  /** Returns whether it had to be put back. */
  private keepJournal(): boolean {
    try {
      if (!this.keptJournal?.isLost) return false;
      this.keptJournal.putBack();
      const { journal } = this;
      this.journal = openJournal(this.files.journal);
      quietly(() => journal?.close());
      return true;
    } catch (error) {
      this.journalFailed(error);
      return false;
    }
  }

  /** Returns whether it has to be put back. */
  private flushTlog(putBackBytes: number): boolean {
    const { tlog, unwritten } = this;
    this.unwritten = [];
    if (!tlog) return false;
    try {
      if (unwritten.length > 0) tlog.append(Buffer.concat(unwritten));
      const { isLost } = tlog;
      tlog.putBack(putBackBytes);
      return isLost;
    } catch (error) {
      this.closeTlog();
      this.failed(this.files.tlog, error);
      return false;
    }
  }

  private closeTlog(): void {
    const { tlog } = this;
    this.tlog = undefined;
    quietly(() => tlog?.close());
  }

  private closeJournal(): void {
    const { journal, keptJournal } = this;
    this.journal = this.keptJournal = undefined;
    quietly(() => journal?.close());
    quietly(() => keptJournal?.close());
  }
}

function quietly(close: () => void): void {
  try {
    close();
  } catch {
    // A network disk may report a failed write only now, when nothing more can be done about it.
  }
}
