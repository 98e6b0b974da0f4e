import { closeSync, fdatasync, fdatasyncSync, ftruncateSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { HoverlineError, messageOf } from '../../errors.js';
import { fold, type Swarm } from './fold.js';
import type { JournalRecord } from './records.js';
import { withTerrainOnce, withTerrainRestored } from './terrain-once.js';
import { fromVersion1, type Version1Record } from './version-1.js';
import { isKnownType, isWhole } from './whole-record.js';

const FORMAT = 'hoverline-journal';
const VERSION = 2;
const HEADER_LINE = `${JSON.stringify({ format: FORMAT, version: VERSION })}\n`;
const LINE_END = /\r\n?|\n/;

/** `version` marks a record that was translated from an older one. */
export type ReadRecord = JournalRecord & { version?: 1 };

export interface Journal {
  /** Throws when the record could not be written whole. */
  append(record: JournalRecord): void;
  /** Waits for the disk. Only where `blocking` does the thread wait too, and with it every heartbeat. */
  sync(blocking: boolean): Promise<void>;
  close(): void;
}

/** Creates the journal, or carries on after its last whole record. An older one goes on under a second header. */
export function openJournal(path: string): Journal {
  const file = openSync(path, 'a+', 0o600);
  try {
    const bytes = readFileSync(file);
    const tailAt = Math.max(bytes.lastIndexOf('\n'), bytes.lastIndexOf('\r')) + 1;
    if (parseObject(bytes.toString('utf8', tailAt))) writeFileSync(file, '\n');
    else ftruncateSync(file, tailAt);
    if (!bytes.includes(HEADER_LINE.trim())) writeFileSync(file, HEADER_LINE);
  } catch (error) {
    closeSync(file);
    throw error;
  }
  return {
    append: (record) => writeFileSync(file, `${JSON.stringify(withTerrainOnce(record))}\n`),
    sync: async (blocking) => (blocking ? fdatasyncSync(file) : await promisify(fdatasync)(file)),
    close: () => closeSync(file),
  };
}

/**
 * Gives the records of any version in the present one. A last line that is cut short was never acted on, and
 * is left out. Any other line that cannot be read or folded becomes a `damaged` record, so that a recall still works.
 */
export function readJournal(path: string): ReadRecord[] {
  const refusal = (cause: string) => new HoverlineError('bad-journal', `${path}: ${cause}`);
  let lines: string[];
  try {
    lines = readFileSync(path, 'utf8').split(LINE_END);
  } catch (error) {
    throw refusal(`cannot be read (${messageOf(error)}). Check the path and its permissions.`);
  }
  if (!parseObject(lines.at(-1)!)) lines.pop();
  const records: ReadRecord[] = [];
  let swarm: Swarm | null = null;
  let version: unknown;
  for (const [index, line] of lines.entries()) {
    const value = parseObject(line);
    if (value?.format === FORMAT) {
      version = value.version;
      if (version === 1 || version === VERSION) continue;
      throw refusal(
        `is of format version ${JSON.stringify(version)}, which this release cannot read. Upgrade Hoverline.`,
      );
    }
    if (line.trim() === '') continue;
    // Each header is followed by a record that shows its version, so a damaged one loses nothing.
    if (value?.type === 'dispatched') version ??= 'job' in value ? VERSION : 1;
    if (value?.type === 'restarted') version = VERSION;
    try {
      if (typeof value?.atMs !== 'number' || !isKnownType(value.type, version)) throw new TypeError('not a record');
      const read: ReadRecord[] =
        version === 1
          ? fromVersion1(value as Version1Record, swarm).map((it) => ({ ...it, version: 1 }))
          : [withTerrainRestored(value as JournalRecord)];
      if (!read.every(isWhole)) throw new TypeError('not whole');
      swarm = read.reduce<Swarm | null>(fold, swarm);
      records.push(...read);
    } catch {
      records.push({ type: 'damaged', line: index + 1, atMs: records.at(-1)?.atMs ?? 0 });
    }
  }
  if (version === undefined && records.length > 0) throw refusal('is not a Hoverline journal. Name a journal.jsonl.');
  return records;
}

function parseObject(line: string): Record<string, unknown> | undefined {
  try {
    // Trimming also drops the byte-order mark that an editor may have added.
    const value: unknown = JSON.parse(line.trim());
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}
