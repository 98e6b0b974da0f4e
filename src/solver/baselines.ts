import { Fitness } from './fitness.js';
import type { Model, Order } from './model.js';
import { CROSSOVER_PROBABILITY, MUTATION_PROBABILITY, placeNear, Population, shift, swap } from './population.js';
import type { Evaluate, Individual } from './population.js';
import type { Random } from './random.js';

export const POPULATION = 100;
export const GENERATIONS = 1500;

/** What the paper's HGA spends on average, and so what its competitors get. */
const EVALUATIONS_PER_GENERATION = Math.round(POPULATION * (2 * CROSSOVER_PROBABILITY + MUTATION_PROBABILITY));

/** Temperatures as shares of the current cost, and the greatest distance of a short move. See docs/method.md. */
export const TUNING = { hot: 0.01, cold: 0.0003, near: 10, shortMoves: 0.5, swaps: 0.5 };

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
}

export type Baseline = (model: Model, random: Random, options?: BaselineOptions) => Generator<Standing, void, void>;

/** The published HGA. */
export const paper: Baseline = function* (model, random, { generations = GENERATIONS, rejectEarly = false } = {}) {
  const fitness = new Fitness(model);
  const evaluate: Evaluate = rejectEarly ? (order, rival) => fitness.below(order, rival) : (order) => fitness.of(order);
  const members = Array.from({ length: POPULATION }, () => randomIndividual(model, random, fitness));
  const population = new Population(members, random, evaluate);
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

/** One order, changed a move at a time. Most moves leave the worst drone alone, so ties are always taken. */
function walk(temperatureAt: (progress: number) => number): Baseline {
  return function* (model, random, { generations = GENERATIONS } = {}) {
    const fitness = new Fitness(model);
    const current = randomIndividual(model, random, fitness);
    const best = { order: current.order.slice(), cost: current.cost };
    const trial = current.order.slice();
    const standing = { generation: 0, evaluations: 1, best, members: [current] };
    for (let generation = 0; generation <= generations; generation++) {
      const temperature = temperatureAt(generation / generations);
      while (fitness.evaluations < POPULATION + generation * EVALUATIONS_PER_GENERATION) {
        trial.set(current.order);
        moveAtRandom(trial, random);
        const allowance = -temperature * Math.abs(current.cost) * Math.log(random.next());
        const cost = fitness.within(trial, current.cost + allowance, current.cost);
        if (cost < Infinity || current.cost === Infinity) {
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

export const annealing = walk((progress) => TUNING.hot * (TUNING.cold / TUNING.hot) ** progress);
export const hillClimbing = walk(() => 0);

export const BASELINES = { paper, sa: annealing, hc: hillClimbing };

function moveAtRandom(order: Order, random: Random): void {
  const place = random.below(order.length);
  const other = placeNear(random, place, order.length, random.next() < TUNING.shortMoves ? TUNING.near : order.length);
  (random.next() < TUNING.swaps ? swap : shift)(order, place, other);
}

function randomIndividual(model: Model, random: Random, fitness: Fitness): Individual {
  const order = random.permutation(model.count);
  return { order, cost: fitness.of(order) };
}
