import { createReadStream } from 'node:fs';
import { HoverlineError } from '../errors.js';
import { findKnownFrame, frameAt } from '../mavlink/framer.js';
import { TlogReader, type TlogRecord } from '../mavlink/tlog.js';
import type { Frame } from '../mavlink/types.js';
import { LogClock } from './log-clock.js';

/** A file with no record this far in is some other kind of file. */
const GIVE_UP_BYTES = 4 * 1024 * 1024;

const REMEDY = "name a ground station's .tlog, not an autopilot's .bin log or a raw capture";

const READ_FAILURES: Record<string, string> = {
  ENOENT: 'no such file; check the path',
  EISDIR: 'this is a folder; name a .tlog file',
  EACCES: 'no permission to read it; check its owner and mode',
};

/** Hands over each frame with its time. Returns a note on each kind of damage that it passed over. */
export async function replayTlog(path: string, take: (frame: Frame, atMs: number) => void): Promise<string[]> {
  const refusal = (cause: string) => new HoverlineError('bad-tlog', `${path}: ${cause}.`);
  const reader = new TlogReader();
  const clock = new LogClock();
  let [bytes, records] = [0, 0];
  const play = (batch: TlogRecord[]) => {
    records += batch.length;
    for (const { frame, atMs } of batch) take(frame, clock.read(atMs));
  };

  try {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      if (bytes === 0 && isRawCapture(chunk)) throw refusal(`its frames have no timestamps; ${REMEDY}`);
      bytes += chunk.length;
      play(reader.push(chunk));
      if (records === 0 && bytes > GIVE_UP_BYTES) break;
    }
  } catch (error) {
    const { code, syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw refusal(READ_FAILURES[code ?? ''] ?? `cannot be read (${message})`);
  }
  play(reader.end());

  if (bytes === 0) throw refusal('it is empty, so nothing was recorded; name another flight');
  if (records === 0) throw refusal(`it holds no MAVLink telemetry; ${REMEDY}`);
  return [
    reader.skippedBytes > 0 &&
      `${reader.skippedBytes} of the tlog's ${bytes} bytes are torn or damaged, and were passed over.`,
    clock.setbacks > 0 && "The recording station's clock went back. Times here run on without a break.",
  ].filter((note) => note !== false);
}

/** In a tlog, one frame never follows straight after another. */
function isRawCapture(bytes: Buffer): boolean {
  const start = findKnownFrame(bytes, 0, bytes.length);
  const first = start < 0 ? 'invalid' : frameAt(bytes, start);
  if (typeof first === 'string') return false;
  const end = start + first.bytes.length;
  return findKnownFrame(bytes, end, end + 1) >= 0;
}
