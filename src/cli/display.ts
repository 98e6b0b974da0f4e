import { createInterface, type Interface } from 'node:readline/promises';
import type { StationEvent } from '../dispatch/types.js';
import { statusLines } from '../server/status-text.js';
import type { Snapshot } from '../station/types.js';
import { formatEvent } from './event-log.js';
import { plainText } from './plain-text.js';

const REDRAW_MS = 500;

/** Where a flight is shown: events as lines or JSON, and on a terminal a live table below them. */
export class Display {
  private drawnLines = 0;
  private reader: Interface | undefined;
  private tableHidden = false;
  private snapshot: (() => Snapshot) | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** `quiet` leaves stdout to the caller. */
  constructor(private readonly style: 'text' | 'json' | 'quiet') {}

  get canAsk(): boolean {
    return Boolean(process.stdin.isTTY && process.stderr.isTTY);
  }

  event(event: StationEvent): void {
    this.erase();
    const stream = this.style === 'quiet' ? process.stderr : process.stdout;
    stream.write(`${this.style === 'json' ? JSON.stringify(event) : formatEvent(event)}\n`);
    this.reader?.prompt(true);
  }

  /** For people, so it stays out of the JSON. */
  text(text: string): void {
    this.erase();
    (this.style !== 'text' || this.canAsk ? process.stderr : process.stdout).write(`${text}\n`);
  }

  watch(snapshot: () => Snapshot): void {
    if (!process.stderr.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb') return;
    this.snapshot = snapshot;
    this.timer ??= setInterval(() => this.draw(), REDRAW_MS);
  }

  /** Only a typed yes is a yes. Undefined where the question was withdrawn. It must fit on one line. */
  async confirm(question: string, signal: AbortSignal, { underTable = false } = {}): Promise<boolean | undefined> {
    this.erase();
    this.tableHidden = !underTable;
    const reader = (this.reader = createInterface({ input: process.stdin, output: process.stderr }));
    // While it reads keys, the terminal sends no signals.
    reader.on('SIGINT', () => process.emit('SIGINT'));
    try {
      const ended = new Promise<string>((resolve) => reader.once('close', () => resolve('')));
      return /^y(es)?$/i.test((await Promise.race([reader.question(`${question} [y/N] `, { signal }), ended])).trim());
    } catch {
      return undefined;
    } finally {
      reader.close();
      this.reader = undefined;
      this.tableHidden = false;
      // The answered question now lies below the table, which can no longer be erased.
      this.drawnLines = 0;
    }
  }

  close(): void {
    clearInterval(this.timer);
    this.erase();
  }

  private draw(): void {
    if (this.tableHidden || !this.snapshot) return;
    const { columns, rows } = process.stderr;
    const all = ['', ...statusLines(this.snapshot())];
    // A table taller or wider than the window could not be erased again.
    const room = Math.max(2, (rows || 24) - 2);
    const lines =
      all.length > room ? [...all.slice(0, room - 1), `… ${all.length - room + 1} more: see hoverline status`] : all;
    this.erase();
    process.stderr.write(
      `\x1b[?7l${lines.map((line) => `${plainText(line).slice(0, columns || 80)}\n`).join('')}\x1b[?7h`,
    );
    this.drawnLines = lines.length;
    this.reader?.prompt(true);
  }

  private erase(): void {
    if (this.reader) process.stderr.write('\r\x1b[K');
    if (this.drawnLines > 0) process.stderr.write(`\x1b[${this.drawnLines}F\x1b[J`);
    this.drawnLines = 0;
  }
}
