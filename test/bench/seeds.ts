// What the seeded benchmarks share: their command line, and their ways of counting.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { flyAll } from '../flight/pool.js';
import { target } from './target.js';

function parseSeeds(allSeeds) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { trace: { type: 'boolean' }, processes: { type: 'string', default: `${availableParallelism()}` } },
  });
  const [ranges = allSeeds] = positionals;
  if (!/^\d+(-\d+)?(,\d+(-\d+)?)*$/.test(ranges) || !(Number(values.processes) >= 1)) {
    console.error('Give seeds such as 1-200,417, and one process or more.');
    process.exit(2);
  }
  const seeds = ranges.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
  return { seeds, traced: values.trace, processes: Number(values.processes) };
}

const failuresOf = ({ failures }) => Object.entries(failures).filter(([, found]) => found.length > 0);

function story(flight, heading) {
  const failed = failuresOf(flight).map(
    ([name, found]) =>
      `\n    ${name}: ${found.slice(0, 4).join('; ')}${found.length > 4 ? ` (of ${found.length})` : ''}`,
  );
  return `seed ${flight.seed}: ${heading(flight)}${failed.join('')}`;
}

/** `flier` is the URL of a module that exports `flySeed` and `lostSeed`. */
export async function runSeeds({ flier, allSeeds, heading, report }) {
  const { seeds, traced, processes } = parseSeeds(allSeeds);
  if (traced) {
    const { flySeed } = await import(flier);
    for (const seed of seeds) {
      const flight = await flySeed(seed, { traced });
      console.log(`${flight.trace}\n${story(flight, heading)}`);
    }
    return;
  }
  const flights = [];
  await flyAll(flier, seeds, processes, (flight) => {
    flights.push(flight);
    if (flight.refusal || failuresOf(flight).length > 0) console.log(story(flight, heading));
  });
  report(flights);
}

export function groups(items, keyOf) {
  const byKey = new Map();
  for (const item of items) byKey.set(keyOf(item), [...(byKey.get(keyOf(item)) ?? []), item]);
  return [...byKey].sort((a, b) => b[1].length - a[1].length);
}

export const tally = (items, keyOf) =>
  groups(items, keyOf)
    .map(([key, { length }]) => `${key} ${length}`)
    .join(', ');

export const seedsOf = (flights) =>
  flights
    .map(({ seed }) => seed)
    .sort((a, b) => a - b)
    .join(',');

/** `labels` says what each of a flight's `failures` is. No flight may have any. */
export function targetNoFailures(flights, labels) {
  for (const [name, label] of Object.entries(labels)) {
    const failed = flights.filter(({ failures }) => failures[name].length > 0);
    target(`of ${flights.length} deployments, with ${label}`, failed.length, { atMost: 0 });
    if (failed.length > 0) console.log(`       seeds ${seedsOf(failed)}`);
  }
}
