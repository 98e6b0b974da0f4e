import { greedySweep } from './greedy.js';
import { Model, type Order } from './model.js';
import { settleOrder, settlePosts, type Post } from './settle.js';
import type { Candidate, Interval } from './types.js';
import { Windows } from './windows.js';

const HALVINGS = 6;

/** How many candidates may be looked at in all, so that time stays in step with the size of the fleet. */
const EFFORT = { fixed: 1000, perDrone: 6 };

/** Neighbours in a layout, and the stretch that they answer for. */
interface Part extends Interval {
  posts: Post[];
  worst: number;
}

/**
 * A search cares only for the worst drone, and spends the others freely. This pins the worst, solves the stretch on
 * each side of it again with the spares, pins the worst of those, and so on, dearest first.
 */
export function lighten(model: Model, posts: Post[]): Post[] {
  const spares = new Set(model.candidates);
  for (const { candidate } of posts) spares.delete(candidate);
  const pinned: Post[] = [];
  const parts = splitAtWorst(partOf(model, posts), pinned);
  for (let effort = EFFORT.fixed + EFFORT.perDrone * model.count; effort > 0 && parts.length > 0;) {
    const part = parts.sort((a, b) => a.worst - b.worst).pop()!;
    const own = part.posts.map(({ candidate }) => candidate);
    const helpers = [...spares].filter((spare) => touches(spare, part));
    effort -= own.length + helpers.length + spares.size / 8;
    const better = solveAgain(new Model([...own, ...helpers], part.from, part.to), part.worst);
    if (better) {
      for (const candidate of own) spares.add(candidate);
      for (const { candidate } of better) spares.delete(candidate);
    }
    parts.push(...splitAtWorst(better ? partOf(part, better) : part, pinned));
  }
  const end = ({ candidate, centre }: Post) => centre + candidate.radius;
  const all = [...pinned, ...parts.flatMap((part) => part.posts)].sort((a, b) => end(a) - end(b));
  return settlePosts(model, all);
}

function partOf({ from, to }: Interval, posts: Post[]): Part {
  return { from, to, posts, worst: posts.reduce((most, { cost }) => Math.max(most, cost), -Infinity) };
}

function splitAtWorst({ from, to, posts, worst }: Part, pinned: Post[]): Part[] {
  const ties = posts.flatMap(({ cost }, place) => (cost === worst ? [place] : []));
  const place = ties[ties.length >> 1]!;
  const { candidate, centre } = posts[place]!;
  pinned.push(posts[place]!);
  const sides = [
    partOf({ from, to: centre - candidate.radius }, posts.slice(0, place)),
    partOf({ from: centre + candidate.radius, to }, posts.slice(place + 1)),
  ];
  return sides.filter((side) => side.posts.length > 0 && side.from < side.to);
}

function touches(spare: Candidate, part: Part): boolean {
  if (spare.minCost >= part.worst) return false;
  return spare.reach(part.worst).some(({ from, to }) => from - spare.radius < part.to && to + spare.radius > part.from);
}

/** A layout of the model's stretch whose worst drone spends clearly less than `worst`, if a greedy sweep finds one. */
function solveAgain(model: Model, worst: number): Post[] | undefined {
  let found: Order | undefined;
  let [low, high] = [model.floor, worst];
  for (let halving = 0; halving <= HALVINGS && low < high; halving++) {
    const budget = halving === 0 ? high - (high - low) / 2 ** HALVINGS : low / 2 + high / 2;
    const { order, frontier } = greedySweep(new Windows(model, budget));
    if (frontier >= model.goal) [found, high] = [order, budget];
    else if (found) low = budget;
    else break;
  }
  return found && found.length > 0 ? settleOrder(model, found, high) : undefined;
}
