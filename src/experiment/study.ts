import { BASELINES, type Standing } from '../solver/baselines.js';
import { isTight } from '../solver/bisect.js';
import { Incumbent, type Steps } from '../solver/incumbent.js';
import { problemOf } from '../solver/linear-candidate.js';
import { Model } from '../solver/model.js';
import { Random } from '../solver/random.js';
import { solve } from '../solver/solve.js';
import type { Instance, Solution } from '../solver/types.js';
import { DISTRIBUTIONS, drawInstance, type Distribution } from './instances.js';

export const PEERS = ['paper', 'sa', 'hc'] as const;
export const METHODS = [...PEERS, 'hga'] as const;
export type Peer = (typeof PEERS)[number];
export type Method = (typeof METHODS)[number];

const DRONES = 80;
const MOST_REPEATS = 50;

export interface StudySettings {
  /** Fleets drawn from each distribution. */
  runs: number;
  generations: number;
  seed: number;
}

export interface Outcome {
  /** `repeats` are runs on one fleet that differ only in the search's seed. */
  series: Distribution | 'repeats';
  run: number;
  method: Method;
  maxEnergy: number;
  /** The best proven for this fleet. */
  lowerBound: number;
  optimal: boolean;
}

/** Fitness is the lower bound over an order's energy, so 1 is optimal. These are sums over the runs, by generation. */
export interface Curve {
  distribution: Distribution;
  method: Peer;
  best: Float64Array;
  mean: Float64Array;
}

/** The paper's study. It grows by whole runs, so one that is stopped early is a smaller study. */
export class Study {
  readonly outcomes: Outcome[] = [];
  readonly curves: Curve[];
  runs = 0;
  private searches = 0;

  constructor(readonly settings: StudySettings) {
    this.curves = DISTRIBUTIONS.flatMap((distribution) => PEERS.map((method) => this.blankCurve(distribution, method)));
  }

  /** From 0 to 1. */
  get progress(): number {
    const { runs } = this.settings;
    return this.searches / (PEERS.length * (DISTRIBUTIONS.length * runs + Math.min(runs, MOST_REPEATS)));
  }

  *conduct(): Steps {
    const seeds = new Random(this.settings.seed);
    const nextSeed = () => seeds.below(2 ** 32);
    const repeated = drawInstance(new Random(nextSeed()), 'uniform', DRONES);
    while (this.runs < this.settings.runs) {
      const outcomes: Outcome[] = [];
      const curves: Curve[] = [];
      for (const distribution of DISTRIBUTIONS) {
        const instance = drawInstance(new Random(nextSeed()), distribution, DRONES);
        curves.push(...(yield* this.compare(instance, nextSeed(), distribution, outcomes)));
      }
      if (this.runs < MOST_REPEATS) yield* this.compare(repeated, nextSeed(), 'repeats', outcomes);
      this.outcomes.push(...outcomes);
      curves.forEach(({ best, mean }, place) => {
        const sums = this.curves[place]!;
        best.forEach((fitness, generation) => (sums.best[generation]! += fitness));
        mean.forEach((fitness, generation) => (sums.mean[generation]! += fitness));
      });
      this.runs++;
    }
  }

  /** Runs every method on one fleet. */
  private *compare(instance: Instance, seed: number, series: Outcome['series'], outcomes: Outcome[]): Steps<Curve[]> {
    const ours = solve(instance, { seed, timeLimitMs: Infinity });
    const { lowerBound } = ours;
    const record = (method: Method, maxEnergy: number) =>
      outcomes.push({ series, run: this.runs + 1, method, maxEnergy, lowerBound, optimal: meets(ours, maxEnergy) });
    const model = new Model(problemOf(instance).candidates, 0, instance.length);
    const curves: Curve[] = [];
    for (const method of PEERS) {
      const curve = this.blankCurve(series === 'repeats' ? 'uniform' : series, method);
      const options = { generations: this.settings.generations, rejectEarly: true };
      let last: Standing | undefined;
      for (last of BASELINES[method](model, new Random(seed), options)) {
        const { generation, best, members } = last;
        if (curve.best[generation]! > 0) continue;
        curve.best[generation] = lowerBound / best.cost;
        curve.mean[generation] = members.reduce((sum, { cost }) => sum + lowerBound / cost, 0) / members.length;
        yield;
      }
      record(method, new Incumbent(model).consider(last!.best.order));
      curves.push(curve);
      this.searches++;
    }
    record('hga', ours.maxEnergy);
    return curves;
  }

  private blankCurve(distribution: Distribution, method: Peer): Curve {
    const points = this.settings.generations + 1;
    return { distribution, method, best: new Float64Array(points), mean: new Float64Array(points) };
  }
}

const meets = (ours: Solution, energy: number) => isTight(ours.optimal ? ours.maxEnergy : ours.lowerBound, energy);
