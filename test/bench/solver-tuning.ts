// Tries the baselines' open settings, on fleets that the benchmark does not use: npx tsx test/bench/solver-tuning.ts [sa]
import { DISTRIBUTIONS, drawInstance } from '../../src/experiment/instances.js';
import { mean } from '../../src/experiment/results.js';
import { BASELINES, TUNING } from '../../src/solver/baselines.js';
import { problemOf } from '../../src/solver/linear-candidate.js';
import { Model } from '../../src/solver/model.js';
import { Random } from '../../src/solver/random.js';
import { solve } from '../../src/solver/solve.js';

const TRIALS = {
  paper: [{ near: 3 }, { near: 10 }, { near: 30 }, { near: 80 }],
  sa: [
    { hot: 0.1, cold: 0.001 },
    { hot: 0.01, cold: 0.0003 },
    { hot: 0.001, cold: 0.00003 },
  ],
  hc: [{ swaps: 0 }, { swaps: 0.5 }, { swaps: 1 }, { takeTies: false }, { swaps: 1, takeTies: false }],
};

const random = new Random(777);
const fleets = DISTRIBUTIONS.flatMap((distribution) =>
  [1.02, 1.1].map((diameters) => drawInstance(random, distribution, 80, diameters)),
);

for (const [name, trials] of Object.entries(TRIALS)) {
  if (process.argv.length > 2 && !process.argv.includes(name)) continue;
  for (const trial of trials) {
    const options = { rejectEarly: true, tuning: { ...TUNING, ...trial } };
    const excesses = fleets.map((fleet, seed) => {
      const model = new Model(problemOf(fleet).candidates, 0, fleet.length);
      let cost;
      for (const { best } of BASELINES[name](model, new Random(seed), options)) cost = best.cost;
      return cost / solve(fleet).lowerBound - 1;
    });
    console.log(name, trial, `mean excess ${(100 * mean(excesses)).toFixed(3)}%`);
  }
}
