import { createInterface } from 'node:readline/promises';
import type { StationEvent } from '../dispatch/types.js';
import { statusLines } from '../server/status-text.js';
import type { Snapshot } from '../station/types.js';
import { formatEvent } from './event-log.js';
import { stderr, stdout, type Outlet } from './output.js';
import { plainText } from './plain-text.js';

const REDRAW_MS = 500;

/** Where a flight is shown: events as lines or JSON, and on a terminal a live table below them. */
export class Display {
  private drawnLines = 0;
  private prompt = '';
  private tableHidden = false;
  private snapshot: (() => Snapshot) | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** `quiet` leaves stdout to the caller. */
  constructor(private readonly style: 'text' | 'json' | 'quiet') {}

  get isOnTerminal(): boolean {
    return Boolean(process.stderr.isTTY);
  }

  get canAsk(): boolean {
    return Boolean(process.stdin.isTTY && process.stdin.readable) && this.isOnTerminal;
  }

  event(event: StationEvent): void {
    const outlet = this.style === 'quiet' ? stderr : stdout;
    this.print(outlet, this.style === 'json' ? JSON.stringify(event) : formatEvent(event));
  }

  /** For people, so it stays out of the JSON. */
  text(text: string): void {
    this.print(this.style !== 'text' || this.canAsk ? stderr : stdout, text);
  }

  watch(snapshot: () => Snapshot): void {
    if (!process.stderr.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb') return;
    this.snapshot = snapshot;
    this.timer ??= setInterval(() => this.draw(), REDRAW_MS);
  }

  /** Only a typed yes is a yes. Undefined where the question was withdrawn or the input ended. It must fit on one line. */
  async confirm(question: string, signal: AbortSignal, { underTable = false } = {}): Promise<boolean | undefined> {
    this.erase();
    this.tableHidden = !underTable;
    stderr.write((this.prompt = `${question} [y/N] `));
    // The terminal edits the line itself: readline's own editing writes to it, and would block after a Ctrl-S.
    const reader = createInterface({ input: process.stdin, terminal: false, signal });
    const answer = await new Promise<string | void>((resolve) =>
      reader
        .once('line', resolve)
        .once('close', resolve)
        .on('error', () => resolve()),
    );
    reader.close();
    if (answer === undefined) this.erase();
    // The answered question now lies below the table, which can no longer be erased.
    [this.prompt, this.tableHidden, this.drawnLines] = ['', false, 0];
    return answer === undefined ? undefined : /^y(es)?$/i.test(answer.trim());
  }

  close(): void {
    clearInterval(this.timer);
    this.erase();
  }

  private print(outlet: Outlet, text: string): void {
    this.erase();
    outlet.write(`${text}\n`);
    if (this.prompt) stderr.write(this.prompt);
  }

  private draw(): void {
    if (stderr.isBehind || this.tableHidden || !this.snapshot) return;
    const { columns, rows } = process.stderr;
    const all = ['', ...statusLines(this.snapshot())];
    // A table taller or wider than the window could not be erased again.
    const room = Math.max(2, (rows || 24) - 2);
    const lines =
      all.length > room ? [...all.slice(0, room - 1), `… ${all.length - room + 1} more: see hoverline status`] : all;
    const table = `\x1b[?7l${lines.map((line) => `\x1b[K${plainText(line).slice(0, columns || 80)}\n`).join('')}\x1b[?7h`;
    // Drawn in place, it leaves a half-typed answer on the screen.
    if (this.prompt && lines.length === this.drawnLines) return stderr.write(`\x1b7\x1b[${lines.length}F${table}\x1b8`);
    this.erase();
    stderr.write(table + this.prompt);
    this.drawnLines = lines.length;
  }

  private erase(): void {
    if (this.prompt) stderr.write('\r\x1b[K');
    if (this.drawnLines > 0) stderr.write(`\x1b[${this.drawnLines}F\x1b[J`);
    this.drawnLines = 0;
  }
}
