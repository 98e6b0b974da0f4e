import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

export interface FlightFiles {
  journal: string;
  tlog: string;
}

const FLIGHT_NAME = /^(\d+)-\d{4}-/;

function flights(stateDir: string): { name: string; number: number }[] {
  const folder = join(stateDir, 'flights');
  return (existsSync(folder) ? readdirSync(folder) : [])
    .map((name) => ({ name, number: Number(FLIGHT_NAME.exec(name)?.[1]) }))
    .filter(({ number }) => !Number.isNaN(number))
    .sort((a, b) => a.number - b.number);
}

function filesOf(stateDir: string, name: string): FlightFiles {
  const folder = resolve(stateDir, 'flights', name);
  return { journal: join(folder, 'journal.jsonl'), tlog: join(folder, 'flight.tlog') };
}

export function latestFlight(stateDir: string): FlightFiles | null {
  const all = flights(stateDir).map(({ name }) => filesOf(stateDir, name));
  return all.findLast(({ journal }) => existsSync(journal)) ?? null;
}

/** Flights are numbered as well as dated, since a field computer's clock may go back between two of them. */
export function newFlight(stateDir: string, nowMs: number): FlightFiles {
  const number = String((flights(stateDir).at(-1)?.number ?? 0) + 1).padStart(5, '0');
  const name = `${number}-${new Date(nowMs).toISOString().slice(0, 19).replaceAll(':', '-')}Z`;
  mkdirSync(join(stateDir, 'flights', name), { recursive: true });
  return filesOf(stateDir, name);
}
