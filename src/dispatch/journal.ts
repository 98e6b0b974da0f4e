import { closeSync, fdatasync, fdatasyncSync, ftruncateSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { HoverlineError, messageOf } from '../errors.js';
import type { JournalRecord } from './types.js';

const HEADER = { format: 'hoverline-journal', version: 1 };
const NEWLINE = 0x0a;

export interface Journal {
  /** Throws when the record could not be written whole. */
  append(record: JournalRecord): void;
  /** Waits for the disk. Only where `blocking` does the thread wait too, and with it every heartbeat. */
  sync(blocking: boolean): Promise<void>;
  close(): void;
}

/** Creates the journal, or carries on after its last whole record. */
export function openJournal(path: string): Journal {
  const file = openSync(path, 'a+', 0o600);
  try {
    const wholeBytes = readFileSync(file).lastIndexOf(NEWLINE) + 1;
    ftruncateSync(file, wholeBytes);
    if (wholeBytes === 0) writeFileSync(file, `${JSON.stringify(HEADER)}\n`);
  } catch (error) {
    closeSync(file);
    throw error;
  }
  return {
    append: (record) => writeFileSync(file, `${JSON.stringify(record)}\n`),
    sync: async (blocking) => (blocking ? fdatasyncSync(file) : await promisify(fdatasync)(file)),
    close: () => closeSync(file),
  };
}

/** A last line with no newline was torn, and so never acted on. It is left out. */
export function readJournal(path: string): JournalRecord[] {
  const refusal = (cause: string) => new HoverlineError('bad-journal', `${path}: ${cause}`);
  let lines: string[];
  try {
    lines = readFileSync(path, 'utf8').split('\n').slice(0, -1);
  } catch (error) {
    throw refusal(`cannot be read (${messageOf(error)}). Check the path and its permissions.`);
  }
  const [header, ...records] = lines.map(parseObject);
  if (lines.length === 0) return [];
  if (header?.format !== HEADER.format) throw refusal('is not a Hoverline journal. Name a journal.jsonl.');
  if (header.version !== HEADER.version) {
    throw refusal(`is of format version ${String(header.version)}, which this release cannot read. Upgrade Hoverline.`);
  }
  return records.flatMap((record, index) => {
    if (lines[index + 1]?.trim() === '') return [];
    if (typeof record?.type === 'string' && typeof record.atMs === 'number') return [record as JournalRecord];
    throw refusal(`line ${index + 2} is damaged. Once every drone is down, move this flight's folder away.`);
  });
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
