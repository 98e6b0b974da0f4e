// Deployments among hills and zones, in a wind that nobody announced, with wandering GPS and drifting barometers.
// flight/rough-site/script.ts draws each site, and flyable.ts there says which can be flown.
//   tsx test/bench/rough-site.bench.ts [1-40,217] [--processes 1]    flies some of the seeds
//   tsx test/bench/rough-site.bench.ts 217 --trace                   tells one seed's story
import { groups, runSeeds, seedsOf, tally, targetNoFailures } from './seeds.js';
import { target } from './target.js';

const TARGETS = {
  strikes: 'a ground strike',
  zones: 'a zone entered',
  close: 'a pair under 5 m',
  away: 'a drone not home within 5 m and three sigma',
  underReserve: 'a drone down under its reserve',
  errors: 'an error, or no end',
};

const heading = ({ about, refusal, obstacle = 'can be flown' }) =>
  refusal ? `${about}\n    refused (${obstacle}): ${refusal.message}` : about;

function spread(label, flights, name, scale = 1) {
  const sorted = flights.filter((flight) => Number.isFinite(flight[name])).sort((a, b) => a[name] - b[name]);
  if (sorted.length === 0) return;
  const [least, median, most] = [sorted[0], sorted[sorted.length >> 1], sorted.at(-1)];
  const figure = (flight) => Number((scale * flight[name]).toFixed(1));
  console.log(
    `${label}: ${figure(least)} (seed ${least.seed}) to ${figure(most)} (seed ${most.seed}), median ${figure(median)}`,
  );
}

function listed(label, flights) {
  console.log(`${label}: ${flights.length}${flights.length > 0 ? ` (seeds ${seedsOf(flights)})` : ''}`);
}

function report(flights) {
  const flown = flights.filter(({ refusal }) => !refusal);
  const refused = flights.filter(({ refusal }) => refusal);
  const flyable = flights.filter(({ obstacle }) => !obstacle);
  const droneHours = flown.reduce((sum, { count = 0, flightS = 0 }) => sum + (count * flightS) / 3600, 0);
  console.log(`\n${flights.length} sites, ${droneHours.toFixed(0)} drone-hours, in ${process.uptime().toFixed(0)} s`);
  spread('CPU seconds', flights, 'cpuS');
  spread('drones', flights, 'count');
  spread('steepest slope, degrees', flights, 'slopeDeg');
  spread('line above the pads, metres', flights, 'lineAbovePadsM');
  spread('zones', flights, 'zoneCount');
  console.log(`sites: ${tally(flights, ({ obstacle = 'can be flown' }) => obstacle)}`);

  console.log(`\nflown: ${flown.length}, of which ${tally(flown, ({ ending }) => ending)}`);
  console.log(`with a spare launched: ${flown.filter(({ relieved }) => relieved).length}`);
  spread('least height away from take-off and landing, metres', flown, 'leastHeightM');
  spread('closest approach, metres', flown, 'closestM');
  spread('furthest landing from its pad, metres', flown, 'furthestM');
  spread('least charge on landing, per cent', flown, 'leastFraction', 100);
  const unrecalled = flown.filter(({ ending }) => ending !== 'recall');
  listed(
    'not recalled, and never truly covered',
    unrecalled.filter(({ covered }) => !covered),
  );
  listed(
    'not recalled, and not called a success',
    unrecalled.filter(({ success }) => !success),
  );
  listed(
    'ended with a drone armed on the ground',
    flown.filter(({ leftArmed }) => leftArmed),
  );

  console.log(`\nrefused: ${refused.length}`);
  const causeOf = ({ refusal, obstacle = 'can be flown' }) => `  ${refusal.code}, where the rule says "${obstacle}"`;
  for (const [cause, some] of groups(refused, causeOf)) listed(cause, some);
  console.log();
  targetNoFailures(flown, TARGETS);
  const refusedShare = (100 * flyable.filter(({ refusal }) => refusal).length) / (flyable.length || 1);
  target(`refused, of the ${flyable.length} that can be flown`, refusedShare, { atMost: 4.99, unit: '%' });
}

await runSeeds({
  flier: new URL('../flight/rough-site/fly.js', import.meta.url).href,
  allSeeds: '1-300',
  heading,
  report,
});
