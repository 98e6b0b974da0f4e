import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { HoverlineError } from '../errors.js';

const JOURNAL = 'journal.jsonl';
const TLOG = 'flight.tlog';

export interface FlightFiles {
  journal?: string;
  tlog: string;
  /** Where its report goes unless the user says. */
  reportFolder: string;
}

const isFlight = (folder: string): boolean => existsSync(join(folder, JOURNAL)) || existsSync(join(folder, TLOG));

function filesIn(folder: string): FlightFiles {
  const journal = join(folder, JOURNAL);
  return { ...(existsSync(journal) && { journal }), tlog: join(folder, TLOG), reportFolder: join(folder, 'report') };
}

/** Folders are named for their start, so the last by name is the latest, whatever has touched the others since. */
function latestIn(flights: string): FlightFiles | undefined {
  if (!statSync(flights, { throwIfNoEntry: false })?.isDirectory()) return undefined;
  const folders = readdirSync(flights)
    .filter((name) => /^\d/.test(name))
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((name) => join(flights, name));
  const latest = folders.findLast((folder) => existsSync(join(folder, JOURNAL))) ?? folders.findLast(isFlight);
  return latest === undefined ? undefined : filesIn(latest);
}

export function latestFlight(stateDir: string): FlightFiles {
  const found = latestIn(join(stateDir, 'flights'));
  if (found) return found;
  throw new HoverlineError(
    'no-flight',
    `${stateDir}: no flight is recorded there; name a flight folder or a .tlog, or pass the --state-dir that it was flown with.`,
  );
}

/** Takes a flight folder, either of its files, a state folder, or any tlog. */
export function flightAt(path: string): FlightFiles {
  const refusal = (cause: string) => new HoverlineError('no-flight', `${path}: ${cause}.`);
  if (!existsSync(path)) throw refusal('no such file or folder; check the path');
  if (statSync(path).isDirectory()) {
    const found = isFlight(path) ? filesIn(path) : (latestIn(join(path, 'flights')) ?? latestIn(path));
    if (!found) throw refusal(`it holds no ${JOURNAL} or ${TLOG}; name a flight folder or a .tlog`);
    return found;
  }
  if ([JOURNAL, TLOG].includes(basename(path))) return filesIn(dirname(path));
  const { dir, name } = parse(path);
  return { tlog: path, reportFolder: join(dir, `${name}-report`) };
}
