import { bisect } from './bisect.js';
import { firstFrom, lastUpTo, PRECISION, type Model, type Order } from './model.js';
import type { Candidate, Interval } from './types.js';

const LEVELS = 12;

export interface Post {
  candidate: Candidate;
  centre: number;
  cost: number;
}

/** A drone in a chain that covers the stretch, with the most that it may spend and where that lets it go. */
interface Link {
  candidate: Candidate;
  centre: number;
  cap: number;
  reach: Interval[];
}

/** The order on this budget, with the drones that it can do without left out and the others pulled back. */
export function settleOrder(model: Model, order: Order, budget: number): Post[] {
  const chain: Link[] = [];
  let frontier = model.from;
  for (const index of order) {
    const candidate = model.candidates[index]!;
    const reach = candidate.reach(budget);
    const centre = lastUpTo(reach, frontier + candidate.radius);
    if (centre + candidate.radius <= frontier) continue;
    chain.push({ candidate, centre, cap: budget, reach });
    frontier = centre + candidate.radius;
    if (frontier >= model.goal) break;
  }
  const stretch = { from: model.from, to: Math.min(model.to, frontier) };
  const needed = withoutUnneeded(chain, stretch, model.lenience);
  // All come down together, so that the first drones do not take the slack that the dearest need.
  const floor = needed.reduce((least, { candidate }) => Math.min(least, candidate.minCost), budget);
  for (let level = 1; level < LEVELS; level++) lowerCaps(needed, stretch, budget - ((budget - floor) * level) / LEVELS);
  return pullBack(needed, stretch);
}

/** The same for drones already placed, in order along the stretch. None comes to spend more. */
export function settlePosts(model: Model, posts: Post[]): Post[] {
  const chain = posts.map(({ candidate, centre, cost }) => ({
    candidate,
    centre,
    cap: cost,
    reach: candidate.reach(cost),
  }));
  const end = posts.reduce((most, { candidate, centre }) => Math.max(most, centre + candidate.radius), model.from);
  const stretch = { from: model.from, to: Math.min(model.to, end) };
  return pullBack(withoutUnneeded(chain, stretch, model.lenience), stretch);
}

/** Moves every drone as far back as it can go. Gives, for each, the frontier that those after it need. */
function pushBack(chain: Link[], { to }: Interval): Float64Array {
  const needs = new Float64Array(chain.length);
  for (let place = chain.length - 1, need = to; place >= 0; place--) {
    const link = chain[place]!;
    needs[place] = need;
    link.centre = Math.min(link.centre, firstFrom(link.reach, need - link.candidate.radius));
    need = Math.min(need, link.centre - link.candidate.radius);
  }
  return needs;
}

function pushOn(link: Link, frontier: number): number {
  link.centre = Math.max(link.centre, lastUpTo(link.reach, frontier + link.candidate.radius));
  return Math.max(frontier, link.centre + link.candidate.radius);
}

function withoutUnneeded(chain: Link[], stretch: Interval, lenience: number): Link[] {
  const needs = pushBack(chain, stretch);
  let frontier = stretch.from;
  const needed = chain.filter((link, place) => {
    if (frontier + lenience >= needs[place]!) return false;
    frontier = pushOn(link, frontier);
    return true;
  });
  return needed.length > 0 ? needed : chain;
}

function lowerCaps(chain: Link[], stretch: Interval, level: number): void {
  const needs = pushBack(chain, stretch);
  let frontier = stretch.from;
  chain.forEach((link, place) => {
    const { candidate } = link;
    const cap = Math.max(level, candidate.minCost);
    if (cap < link.cap) {
      const reach = candidate.reach(cap);
      const centre = lastUpTo(reach, frontier + candidate.radius);
      if (centre + candidate.radius >= needs[place]!) Object.assign(link, { cap, reach, centre });
    }
    frontier = pushOn(link, frontier);
  });
}

/** Gives each drone in turn the cheapest centre that the others leave it. */
function pullBack(chain: Link[], stretch: Interval): Post[] {
  const needs = pushBack(chain, stretch);
  let frontier = stretch.from;
  return chain.map(({ candidate, centre, cap }, place) => {
    const allowed = { from: needs[place]! - candidate.radius, to: frontier + candidate.radius };
    const post = cheapestPost(candidate, allowed, cap, centre);
    frontier = Math.max(frontier, post.centre + candidate.radius);
    return post;
  });
}

function cheapestPost(candidate: Candidate, { from, to }: Interval, cap: number, centre: number): Post {
  let post = { candidate, centre, cost: candidate.cost(centre) };
  if (from >= to) return post;
  const fits = (budget: number) => lastUpTo(candidate.reach(budget), to) >= from;
  const { minCost } = candidate;
  const reach = candidate.reach(fits(minCost) ? minCost : bisect(fits, { low: minCost, high: cap }, PRECISION).high);
  for (const option of [firstFrom(reach, from), lastUpTo(reach, to)]) {
    const cost = option >= from && option <= to ? candidate.cost(option) : Infinity;
    if (cost < post.cost) post = { candidate, centre: option, cost };
  }
  return post;
}
