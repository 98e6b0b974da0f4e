// Deployments of 4 to 40 drones, each with two to four overlapping faults. flight/faults/approaches.ts defines a violation.
//   tsx test/bench/faults.bench.ts [1-200,417] [--processes 1]    flies some of the seeds
//   tsx test/bench/faults.bench.ts 417 --trace                    tells one seed's story
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { flyWithFaults } from '../flight/faults/fly.js';
import { flyAll } from '../flight/faults/pool.js';
import { target } from './target.js';

const TARGETS = {
  violations: 'a pair under 5 m that could have been kept apart',
  falseSuccesses: 'a false success',
  deadlocks: 'a deadlock',
  cancelledFailsafes: 'a cancelled failsafe',
  away: 'an untouched drone down away from its pad',
  underReserve: 'an untouched drone down under its reserve',
  errors: 'an error, or no plan',
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { trace: { type: 'boolean' }, processes: { type: 'string', default: `${availableParallelism()}` } },
});
const [ranges = '1-1000'] = positionals;
if (!/^\d+(-\d+)?(,\d+(-\d+)?)*$/.test(ranges) || !(Number(values.processes) >= 1)) {
  console.error('Give seeds such as 1-200,417, and one process or more.');
  process.exit(2);
}
const seeds = ranges.split(',').flatMap((range) => {
  const [first, last = first] = range.split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
});

function summary({ seed, about, phase, faults, failures }) {
  const struck = faults.map(
    ({ kind, sysid, atS, lastsS }) => `${kind} ${sysid} @${atS.toFixed(0)}+${lastsS.toFixed(0)}`,
  );
  const failed = Object.entries(failures)
    .filter(([, found]) => found.length > 0)
    .map(
      ([name, found]) =>
        `\n    ${name}: ${found.slice(0, 4).join('; ')}${found.length > 4 ? ` (of ${found.length})` : ''}`,
    );
  return `seed ${seed}: ${about}; ${phase}: ${struck.join(', ')}${failed.join('')}`;
}

const hasFailed = ({ failures }) => Object.values(failures).some((found) => found.length > 0);

function groups(items, keyOf) {
  const byKey = new Map();
  for (const item of items) byKey.set(keyOf(item), [...(byKey.get(keyOf(item)) ?? []), item]);
  return [...byKey].sort((a, b) => b[1].length - a[1].length);
}

const tally = (items, keyOf) =>
  groups(items, keyOf)
    .map(([key, { length }]) => `${key} ${length}`)
    .join(', ');

function report(flights) {
  const faults = flights.flatMap((flight) => flight.faults);
  const droneHours = flights.reduce((sum, { count = 0, flightS = 0 }) => sum + (count * flightS) / 3600, 0);
  const counts = flights.flatMap(({ count }) => count ?? []).sort((a, b) => a - b);
  console.log(
    `\n${flights.length} deployments, ${droneHours.toFixed(0)} drone-hours, in ${process.uptime().toFixed(0)} s`,
  );
  console.log(`drones: ${counts[0]} to ${counts.at(-1)}, median ${counts[counts.length >> 1]}`);
  console.log(`first fault in: ${tally(flights, ({ phase }) => phase)}`);
  console.log(`faults in one deployment: ${tally(flights, (flight) => `${flight.faults.length} in`)}`);
  console.log(`faults: ${tally(faults, ({ kind }) => kind)}`);
  console.log(`called a success: ${flights.filter(({ success }) => success).length}`);
  const leastFraction = Math.min(...flights.map((flight) => flight.leastFraction ?? 1));
  console.log(`least charge of an untouched drone on landing: ${(100 * leastFraction).toFixed(1)}%`);

  const others = flights.flatMap(({ seed, approaches }) =>
    approaches.filter(({ excuse }) => excuse).map((approach) => ({ seed, ...approach })),
  );
  console.log(
    `\nother approaches under 5 m: ${others.length}, in ${groups(others, ({ seed }) => seed).length} deployments`,
  );
  for (const [excuse, excused] of groups(others, (approach) => approach.excuse)) {
    console.log(`  ${excuse}: ${excused.length}`);
    for (const [between, some] of groups(excused, (approach) => approach.between)) {
      const { leastM, seed } = some.reduce((a, b) => (b.leastM < a.leastM ? b : a));
      console.log(`    ${between}: ${some.length}, least ${leastM.toFixed(1)} m in seed ${seed}`);
    }
  }
  console.log();
  for (const [name, label] of Object.entries(TARGETS)) {
    const failed = flights.filter(({ failures }) => failures[name].length > 0).map(({ seed }) => seed);
    target(`of ${flights.length} deployments, with ${label}`, failed.length, { atMost: 0 });
    if (failed.length > 0) console.log(`       seeds ${failed.sort((a, b) => a - b).join(',')}`);
  }
}

if (values.trace) {
  for (const seed of seeds) {
    const flight = await flyWithFaults(seed, { traced: true });
    console.log(`${flight.trace}\n${summary(flight)}`);
  }
} else {
  const flights = [];
  await flyAll(seeds, Number(values.processes), (flight) => {
    flights.push(flight);
    if (hasFailed(flight)) console.log(summary(flight));
  });
  report(flights);
}
