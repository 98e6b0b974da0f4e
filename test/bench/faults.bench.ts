// Deployments of 4 to 40 drones, each with two to four overlapping faults. flight/faults/approaches.ts defines a violation.
//   tsx test/bench/faults.bench.ts [1-200,417] [--processes 1]    flies some of the seeds
//   tsx test/bench/faults.bench.ts 417 --trace                    tells one seed's story
import { groups, runSeeds, tally, targetNoFailures } from './seeds.js';

const TARGETS = {
  violations: 'a pair under 5 m that could have been kept apart',
  falseSuccesses: 'a false success',
  deadlocks: 'a deadlock',
  cancelledFailsafes: 'a cancelled failsafe',
  away: 'an untouched drone down away from its pad',
  underReserve: 'an untouched drone down under its reserve',
  errors: 'an error, or no plan',
};

function heading({ about, phase, faults }) {
  const struck = faults.map(
    ({ kind, sysid, atS, lastsS }) => `${kind} ${sysid} @${atS.toFixed(0)}+${lastsS.toFixed(0)}`,
  );
  return `${about}; ${phase}: ${struck.join(', ')}`;
}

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
  targetNoFailures(flights, TARGETS);
}

await runSeeds({
  flier: new URL('../flight/faults/fly.js', import.meta.url).href,
  allSeeds: '1-1000',
  heading,
  report,
});
