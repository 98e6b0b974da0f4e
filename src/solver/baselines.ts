import { Fitness } from './fitness.js';
import type { Model, Order } from './model.js';
import { CROSSOVER_PROBABILITY, MUTATION_PROBABILITY, placeNear, Population, shift, swap } from './population.js';
import type { Evaluate, Individual } from './population.js';
import type { Random } from './random.js';

const POPULATION = 100;
export const GENERATIONS = 1500;

/** What the paper's HGA spends on average, and so what its competitors get. */
const EVALUATIONS_PER_GENERATION = Math.round(POPULATION * (2 * CROSSOVER_PROBABILITY + MUTATION_PROBABILITY));

/** What the paper leaves open, as chosen by test/bench/solver-tuning.ts. */
export const TUNING = {
  /** Annealing's first and last temperatures, as shares of the current cost. */
  hot: 0.01,
  cold: 0.0003,
  /** The greatest distance of the paper's mutation. */
  near: 10,
  /** The share of a walk's moves that are swaps. The rest are shifts. */
  swaps: 0.5,
  /** Most moves leave the worst drone alone, so a walk that refuses ties is soon stuck. */
  takeTies: true,
};
type Tuning = typeof TUNING;

/** Where a baseline stands. It is given out many times a generation, and is good only until the next. */
export interface Standing {
  /** Generations completed. */
  generation: number;
  evaluations: number;
  best: Individual;
  members: Individual[];
}

export interface BaselineOptions {
  generations?: number;
  /** Spares the binary search for children that cannot win. The run is the same, only sooner over. */
  rejectEarly?: boolean;
  tuning?: Tuning;
}

export type Baseline = (model: Model, random: Random, options?: BaselineOptions) => Generator<Standing, void, void>;

/** The published HGA. */
const paper: Baseline = function* (model, random, options = {}) {
  const { generations = GENERATIONS, rejectEarly = false, tuning = TUNING } = options;
  const fitness = new Fitness(model);
  const evaluate: Evaluate = rejectEarly ? (order, rival) => fitness.below(order, rival) : (order) => fitness.of(order);
  const members = Array.from({ length: POPULATION }, () => randomIndividual(model, random, fitness));
  const population = new Population(members, random, evaluate, tuning.near);
  const best = members.reduce((a, b) => (b.cost < a.cost ? b : a));
  const standing = { generation: 0, evaluations: fitness.evaluations, best, members };
  yield standing;
  while (standing.generation < generations) {
    for (let member = 0; member < POPULATION; member++) {
      population.breed(member);
      if (members[member]!.cost < standing.best.cost) standing.best = members[member]!;
      if (member === POPULATION - 1) standing.generation++;
      standing.evaluations = fitness.evaluations;
      yield standing;
    }
  }
};

/** One order, changed a move at a time. */
function walk(temperatureAt: (progress: number, tuning: Tuning) => number): Baseline {
  return function* (model, random, { generations = GENERATIONS, tuning = TUNING } = {}) {
    const fitness = new Fitness(model);
    const current = randomIndividual(model, random, fitness);
    const best = { order: current.order.slice(), cost: current.cost };
    const trial = current.order.slice();
    const standing = { generation: 0, evaluations: 1, best, members: [current] };
    for (let generation = 0; generation <= generations; generation++) {
      const temperature = temperatureAt(generation / generations, tuning);
      while (fitness.evaluations < POPULATION + generation * EVALUATIONS_PER_GENERATION) {
        trial.set(current.order);
        moveAtRandom(trial, random, tuning);
        const allowance = -temperature * Math.abs(current.cost) * Math.log(random.next());
        const cost = fitness.within(trial, current.cost + allowance, current.cost);
        if (cost === current.cost ? tuning.takeTies : cost < Infinity) {
          current.order.set(trial);
          current.cost = cost;
        }
        if (cost < best.cost) {
          best.order.set(trial);
          best.cost = cost;
        }
      }
      standing.generation = generation;
      standing.evaluations = fitness.evaluations;
      yield standing;
    }
  };
}

const annealing = walk((progress, { hot, cold }) => hot * (cold / hot) ** progress);
const hillClimbing = walk(() => 0);

export const BASELINES = { paper, sa: annealing, hc: hillClimbing };

function moveAtRandom(order: Order, random: Random, { swaps }: Tuning): void {
  const place = random.below(order.length);
  const other = placeNear(random, place, order.length, order.length);
  (random.next() < swaps ? swap : shift)(order, place, other);
}

function randomIndividual(model: Model, random: Random, fitness: Fitness): Individual {
  const order = random.permutation(model.count);
  return { order, cost: fitness.of(order) };
}
