import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { HoverlineError } from '../errors.js';

const JOURNAL = 'journal.jsonl';
const TLOG = 'flight.tlog';

export interface Recording {
  journal?: string;
  tlog: string;
  /** Where its report goes unless the user says. */
  reportFolder: string;
}

function recordingIn(folder: string): Recording {
  const journal = join(folder, JOURNAL);
  return { ...(existsSync(journal) && { journal }), tlog: join(folder, TLOG), reportFolder: join(folder, 'report') };
}

/** Takes a flight folder, either of its files, or any tlog. */
export function recordingAt(path: string): Recording {
  const refusal = (cause: string) => new HoverlineError('no-flight', `${path}: ${cause}.`);
  if (!existsSync(path)) throw refusal('no such file or folder; check the path');
  if (statSync(path).isDirectory()) {
    if ([JOURNAL, TLOG].some((name) => existsSync(join(path, name)))) return recordingIn(path);
    throw refusal(`it holds no ${JOURNAL} or ${TLOG}; name a flight folder or a .tlog`);
  }
  if ([JOURNAL, TLOG].includes(basename(path))) return recordingIn(dirname(path));
  const { dir, name } = parse(path);
  return { tlog: path, reportFolder: join(dir, `${name}-report`) };
}
