// The default search against its peers, against brute force, at scale, and on fleets made to be hard. Times are CPU time.
import assert from 'node:assert';
import { DISTRIBUTIONS, drawInstance } from '../../src/experiment/instances.js';
import { mean } from '../../src/experiment/results.js';
import { Incumbent } from '../../src/solver/incumbent.js';
import { problemOf } from '../../src/solver/linear-candidate.js';
import { Model } from '../../src/solver/model.js';
import { Random } from '../../src/solver/random.js';
import { solve } from '../../src/solver/solve.js';
import { bruteForce, coversStretch, nearly, problemFrom } from '../solver/reference.js';
import { depotInstance, partitionInstance, plantedInstance } from './solver-families.js';
import { target } from './target.js';

const MILP_CPU_S = 2;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const percent = (share) => `${Number((100 * share).toPrecision(3))}%`;
const count = (items, test) => items.filter(test).length;
const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
const excess = (energy, reference) => (energy - reference > nearly(reference) ? energy / reference - 1 : 0);
const isOptimum = (energy, optimum) => Math.abs(energy - optimum) <= nearly(optimum);
const drawn = (fleets, draw) => Array.from({ length: fleets }, (_, seed) => draw(new Random(seed + 1), seed));

/** Every distribution with every total diameter: 21 fleets a round. */
function grid(drones, rounds = 1) {
  const random = new Random(drones);
  return Array.from({ length: rounds }, () =>
    DISTRIBUTIONS.flatMap((name) => [1.02, 1.1, 1.5].map((diameters) => drawInstance(random, name, drones, diameters))),
  ).flat();
}

function timed(work) {
  const startMs = cpuMs();
  return { ...work(), ms: cpuMs() - startMs };
}

/** Only a plan that covers the line, at the energies that it states, is counted. */
function solved(instance, algorithm = 'hga') {
  const solution = timed(() => solve(instance, { algorithm, timeLimitMs: Infinity }));
  const drones = new Map(instance.drones.map((drone) => [drone.id, drone]));
  const stations = solution.stations.map(({ id, y }) => ({ ...drones.get(id), y }));
  const footprints = stations.map(({ y, r }) => [y - r, y + r]);
  const worst = Math.max(...stations.map(({ x, y, h, ev, eh }) => h * ev + Math.abs(y - x) * eh));
  assert(coversStretch(footprints, { from: 0, to: instance.length }), `${algorithm} left a gap`);
  assert(isOptimum(solution.maxEnergy, worst), `${algorithm} misstated its energy`);
  return solution;
}

const incumbentOf = (instance) => new Incumbent(new Model(problemOf(instance).candidates, 0, instance.length));
const energyOf = (instance, order) => incumbentOf(instance).consider(Int32Array.from(order));
const startingOrder = ({ drones }) => drones.map((_, index) => index).sort((a, b) => drones[a].x - drones[b].x);

function quality() {
  const fleets = grid(80, 50);
  const solutions = fleets.map((fleet) => solved(fleet));
  const gaps = solutions.map(({ maxEnergy, lowerBound }) => maxEnergy / lowerBound - 1);
  const overRelaxed = solutions.map(({ maxEnergy }, at) => excess(maxEnergy, incumbentOf(fleets[at]).lowerBound));
  const times = solutions.map(({ ms }) => ms);
  console.log(`\n${fleets.length} fleets of 80 drones`);
  target('mean excess over the lower bound', 100 * mean(gaps), { atMost: 0.05, unit: '%' });
  target('proven optimal', (100 * count(solutions, ({ optimal }) => optimal)) / fleets.length, {
    atLeast: 90,
    unit: '%',
  });
  console.log(`       worst excess ${percent(Math.max(...gaps))}`);
  console.log(
    `       mean excess over the first bound, before branch and bound raises it: ${percent(mean(overRelaxed))}`,
  );
  console.log(`       median ${median(times).toFixed(1)} ms, slowest ${Math.max(...times).toFixed(0)} ms`);
}

function scale() {
  const [large, small] = [5000, 500].map((drones) => {
    const fleets = grid(drones);
    // Compiling would otherwise be charged to the small fleets, and flatter the ratio.
    for (const fleet of fleets.slice(0, drones === 500 ? fleets.length : 3)) solve(fleet);
    return fleets.map((fleet) => {
      const { maxEnergy, lowerBound, ms } = solved(fleet);
      return { gap: maxEnergy / lowerBound - 1, ms };
    });
  });
  const [smallMs, largeMs] = [small, large].map((runs) => mean(runs.map(({ ms }) => ms)));
  console.log(
    `\n21 fleets of 500 drones, ${smallMs.toFixed(1)} ms each, and 21 of 5,000, ${largeMs.toFixed(0)} ms each`,
  );
  target('worst excess at 5,000', 100 * Math.max(...large.map(({ gap }) => gap)), { atMost: 0.5, unit: '%' });
  target('time at 5,000 over time at 500', largeMs / smallMs, { atMost: 25 });
  target('peak memory of the process', (process.resourceUsage().maxRSS * 1024) / 1e6, { atMost: 300, unit: ' MB' });
}

function exactness() {
  const fleets = [2, 4, 6, 8, 10, 12, 13, 14].flatMap((drones) => [
    ...grid(drones),
    ...drawn(2, (random) => plantedInstance(random, drones)),
    ...drawn(2, (random) => partitionInstance(random, drones)),
  ]);
  const wrong = count(fleets, (fleet) => !isOptimum(solved(fleet).maxEnergy, bruteForce(problemFrom(fleet))));
  console.log(`\n${fleets.length} fleets of 2 to 14 drones, against every subset and order`);
  target('answers that are not the optimum', wrong, { atMost: 0 });

  const twenties = [
    ...grid(20),
    ...drawn(5, (random) => plantedInstance(random, 20)),
    partitionInstance(new Random(1), 20),
  ];
  const solutions = twenties.map((fleet) => solved(fleet, 'exact'));
  const times = solutions.map(({ ms }) => ms);
  console.log(
    `\nexact on ${twenties.length} fleets of 20: median ${median(times).toFixed(1)} ms, slowest ${Math.max(...times).toFixed(0)} ms`,
  );
  target(
    'answers left unproven',
    count(solutions, ({ optimal }) => !optimal),
    { atMost: 0 },
  );
}

/** HiGHS counts wall time, so its limit is stretched by the share of a core that the last search got. */
function methodsWith(solveMilp) {
  let wallPerCpu = 1;
  return {
    hga: (fleet) => solved(fleet),
    paper(fleet) {
      const startMs = performance.now();
      const solution = solved(fleet, 'paper');
      wallPerCpu = Math.max(1, (performance.now() - startMs) / solution.ms);
      return solution;
    },
    sa: (fleet) => solved(fleet, 'sa'),
    hc: (fleet) => solved(fleet, 'hc'),
    'starting order': (fleet) => timed(() => ({ maxEnergy: energyOf(fleet, startingOrder(fleet)) })),
    HiGHS(fleet) {
      const { order, ms } = timed(() => solveMilp(fleet, startingOrder(fleet), MILP_CPU_S * wallPerCpu));
      return { maxEnergy: energyOf(fleet, order), ms };
    },
  };
}

function sideBySide(title, fleets, methods) {
  const runs = fleets.map((fleet) =>
    Object.fromEntries(Object.entries(methods).map(([name, run]) => [name, run(fleet)])),
  );
  const medianMs = (name) => median(runs.map((run) => run[name].ms));
  const rows = Object.keys(methods).map((name) => {
    const excesses = runs.map((run) => excess(run[name].maxEnergy, run.hga.lowerBound));
    const row = {
      'mean excess': percent(mean(excesses)),
      worst: percent(Math.max(...excesses)),
      'at the bound': count(excesses, (share) => share === 0),
      'median ms': Number(medianMs(name).toPrecision(3)),
    };
    return [name, row];
  });
  console.log(`\n${fleets.length} ${title}`);
  console.table(Object.fromEntries(rows));
  const beaten = count(runs, (run) =>
    Object.values(run).some(({ maxEnergy }) => excess(run.hga.maxEnergy, maxEnergy) > 0),
  );
  return { beaten, speedUp: medianMs('paper') / medianMs('hga') };
}

async function peers() {
  const { solveMilp } = await import('./solver-milp.js');
  const checks = grid(6).filter((_, at) => at % 3 === 1);
  const disagreements = count(checks, (fleet) => {
    const { objective, optimal } = solveMilp(fleet, startingOrder(fleet), 600);
    return !optimal || Math.abs(objective / solved(fleet).maxEnergy - 1) > 1e-6;
  });
  console.log(`\n${checks.length} fleets of 6 drones, which HiGHS solves to the end`);
  target('optima on which HiGHS disagrees', disagreements, { atMost: 0 });

  const methods = methodsWith(solveMilp);
  const { beaten, speedUp } = sideBySide('fleets of 80 drones', grid(80), methods);
  target('fleets on which a peer beats the default', beaten, { atMost: 0 });
  target("paper's median time over the default's", speedUp, { atLeast: 50 });

  for (const [family, draw] of Object.entries({ planted: plantedInstance, partition: partitionInstance })) {
    const fleets = drawn(3, (random) => draw(random, 80));
    console.log(
      `       a peer beats the default on ${sideBySide(`${family} fleets of 80 drones`, fleets, methods).beaten}`,
    );
  }
}

function hardFamilies() {
  const families = {
    'planted, 20 drones': drawn(10, (random) => plantedInstance(random, 20)),
    'planted, 80 drones': drawn(10, (random) => plantedInstance(random, 80)),
    'planted, 500 drones': drawn(3, (random) => plantedInstance(random, 500)),
    'planted, 5,000 drones': drawn(2, (random) => plantedInstance(random, 5000)),
    'partition, 80 drones': drawn(3, (random) => partitionInstance(random, 80)),
    'no slack, 80 drones': DISTRIBUTIONS.map((name) => drawInstance(new Random(1), name, 80, 1)),
    'one depot, 80 drones': drawn(6, (random, at) => depotInstance(random, 80, at / 10, at % 2 === 0 ? 3 : 80)),
  };
  const rows = Object.entries(families).map(([name, fleets]) => {
    const solutions = fleets.map((fleet) => solved(fleet));
    const row = {
      fleets: fleets.length,
      proven: count(solutions, ({ optimal }) => optimal),
      'worst gap': percent(Math.max(...solutions.map(({ gap }) => gap))),
      'median ms': Number(median(solutions.map(({ ms }) => ms)).toPrecision(3)),
    };
    return [name, row];
  });
  console.log('\nThe default on hard families, with no target');
  console.table(Object.fromEntries(rows));
}

// Scale comes first: the peak memory is the whole process's, and would otherwise count what other sections left.
const SECTIONS = { scale, quality, exactness, hardFamilies, peers };
for (const [name, section] of Object.entries(SECTIONS)) {
  if (process.argv.length === 2 || process.argv.includes(name)) await section();
}
