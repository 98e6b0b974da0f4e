// The output of a process that flies. `process.stdout` blocks on a terminal that Ctrl-S has stopped, and grows without
// limit on a pipe that nobody reads. These do neither.
import { fstatSync, write } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';

const MOST_WAITING_BYTES = 4 * 1024 * 1024;
const RETRY_MS = 20;

type Send = (bytes: Buffer) => Promise<void>;

/** Writes in order, and never waits. When too much waits, the oldest goes. */
export class Outlet {
  private waiting: Buffer[] = [];
  private waitingBytes = 0;
  private droppedLines = 0;
  private sending = false;

  constructor(
    private readonly send: Send,
    private readonly noteDropped: (lines: number) => void,
  ) {}

  /** Something that was written has yet to get out. */
  get isBehind(): boolean {
    return this.sending;
  }

  write(text: string): void {
    const bytes = Buffer.from(text);
    while (this.waiting.length > 0 && this.waitingBytes + bytes.length > MOST_WAITING_BYTES) {
      const oldest = this.waiting.shift()!;
      this.waitingBytes -= oldest.length;
      this.droppedLines += oldest.toString().split('\n').length - 1;
    }
    this.waiting.push(bytes);
    this.waitingBytes += bytes.length;
    if (!this.sending) void this.drain();
  }

  private async drain(): Promise<void> {
    this.sending = true;
    while (this.waiting.length > 0) {
      const [batch, droppedLines] = [Buffer.concat(this.waiting), this.droppedLines];
      [this.waiting, this.waitingBytes, this.droppedLines] = [[], 0, 0];
      if (droppedLines > 0) this.noteDropped(droppedLines);
      // A closed pipe or terminal must not end a process that is watching aircraft.
      await this.send(batch).catch(() => undefined);
    }
    this.sending = false;
  }
}

/** It is one of Node's pool threads that waits. */
function sendTo(stream: NodeJS.WriteStream & { fd: number }): Send {
  // A Windows console needs Node's translation of what it is sent.
  if (process.platform === 'win32' && stream.isTTY)
    return (bytes) => new Promise((sent) => stream.write(bytes, () => sent()));
  return async (bytes) => {
    for (let sent = 0; sent < bytes.length;) {
      try {
        sent += (await promisify(write)(stream.fd, bytes.subarray(sent))).bytesWritten;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        await setTimeout(RETRY_MS);
      }
    }
  };
}

function isOneDestination(): boolean {
  const [out, err] = [fstatSync(1), fstatSync(2)];
  return out.ino !== 0 && out.ino === err.ino && out.dev === err.dev;
}

const noteDropped = (lines: number) => log(`Warning: the output was held up, so ${lines} older lines are left out.`);

export const stderr = new Outlet(sendTo(process.stderr), noteDropped);
/** Shared where both go to one place, which keeps their order. */
export const stdout = isOneDestination() ? stderr : new Outlet(sendTo(process.stdout), noteDropped);

export const log = (line: string): void => stderr.write(`${line}\n`);
