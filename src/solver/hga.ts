import { bisect } from './bisect.js';
import { greedySweep } from './greedy.js';
import type { Incumbent, Steps } from './incumbent.js';
import { LocalSearch } from './local-search.js';
import type { Order } from './model.js';
import { Population, type Individual } from './population.js';
import { justBelow, meetBound, narrow } from './prove.js';
import type { Random } from './random.js';
import { Windows } from './windows.js';

/** Up to this many drones, the search never gives up before it has a proof. */
const ALWAYS_PROVEN = 14;
const POPULATION = 8;
const MUTATION_DISTANCE = 10;
/** The share of local searches that start with some blind moves, and how many at most. */
const KICKS = { share: 0.5, most: 20 };

/** Work, as `Model` counts it. The whole is about a second. */
const WORK = { whole: 300e6, firstProbe: 200e3, localSearch: 500e3 };

/** The paper's genetic frame with seeded orders and local search, in turn with a search for proof. */
export function* hga(best: Incumbent, random: Random, wholeWork = WORK.whole): Steps {
  const { model } = best;
  const limit = model.count <= ALWAYS_PROVEN ? Infinity : model.work + wholeWork;
  yield* meetBound(best, WORK.firstProbe);
  const members: Individual[] = [];
  let population: Population | undefined;
  for (let work = WORK.firstProbe; !best.proven && model.work < limit; work *= 3) {
    while (members.length < (work === WORK.firstProbe ? 2 : POPULATION) && !best.proven && model.work < limit) {
      members.push(seeded(best, random, members.length));
      yield;
    }
    yield* narrow(best, Math.min(work, (limit - model.work) / 4), limit);
    if (members.length < POPULATION) continue;
    population ??= new Population(
      members,
      random,
      (order, rival) => best.consider(order, justBelow(rival)),
      MUTATION_DISTANCE,
    );
    for (const until = Math.min(limit, model.work + 3 * work); model.work < until && !best.proven;) {
      yield* generation(best, population, random);
    }
  }
}

/** The same, until there is a proof. */
export const exact = (best: Incumbent, random: Random): Steps => hga(best, random, Infinity);

/** The greedy order from one end of the line or the other. After the first two, the drones' priorities are shaken. */
function seeded(best: Incumbent, random: Random, member: number): Individual {
  const { model } = best;
  const shake = model.radius.map((radius) => (member < 2 ? 0 : member * radius * random.between(-1, 1)));
  let found: Order = best.order!;
  const covers = (budget: number) => {
    const windows = new Windows(model, budget, member % 2 === 1);
    const due = windows.closes.map((close, index) => close + shake[index]!);
    const { order, frontier } = greedySweep(windows, windows.from, due);
    if (frontier >= windows.goal) found = windows.forward(order);
    return frontier >= windows.goal;
  };
  const nearBest = Math.min(model.ceiling, 2 * best.cost - best.lowerBound);
  // A poor order of its own is worth more than a copy of the best: copies all stick in the same place.
  bisect(covers, { low: best.lowerBound, high: covers(nearBest) ? nearBest : model.ceiling }, 1e-4);
  const order = model.completed(found);
  return { order, cost: Math.min(best.consider(order, model.ceiling), model.ceiling) };
}

function* generation(best: Incumbent, population: Population, random: Random): Steps {
  const { model } = best;
  const { members } = population;
  const worst = members.reduce((a, b) => (b.cost > a.cost ? b : a));
  if (members.every(({ cost }) => cost > best.cost)) population.keepIfBetter(worst, model.completed(best.order!));
  for (let member = 0; member < members.length; member++) {
    population.breed(member);
    yield;
  }
  const individual = members[random.below(members.length)]!;
  const aim = justBelow(individual.cost - (individual.cost - best.lowerBound) * random.next() ** 2);
  const search = new LocalSearch(model, new Windows(model, aim), individual.order);
  search.run(random, WORK.localSearch, random.next() < KICKS.share ? 1 + random.below(KICKS.most) : 0);
  population.keepIfBetter(individual, model.completed(search.order));
  yield;
}
