import { drawInstance } from '../../src/experiment/instances.js';

export const PLANTED_OPTIMUM = 1000;

/**
 * The footprints tile the line with nothing to spare, and eh spans a factor of 100. Every drone can afford its tile on
 * the planted budget, and one spends all of that on its climb. As every drone must fly, nothing is cheaper.
 */
export function plantedInstance(random, count) {
  const radii = Array.from({ length: count }, () => random.between(10, 50));
  const length = radii.reduce((sum, radius) => sum + 2 * radius, 0);
  const pinned = random.below(count);
  let frontier = 0;
  const drones = radii.map((r, index) => {
    const y = frontier + r;
    frontier = y + r;
    const h = random.between(100, 200);
    const ev = index === pinned ? PLANTED_OPTIMUM / h : random.between(2, 4);
    const eh = 10 ** random.between(-1, 1);
    const travel = ((PLANTED_OPTIMUM - h * ev) / eh) * random.between(0.5, 1);
    const x = Math.min(length, Math.max(0, random.next() < 0.5 ? y - travel : y + travel));
    return { id: `d${index + 1}`, x, r, h, ev, eh };
  });
  return { length, drones: Array.from(random.permutation(count), (index) => drones[index]) };
}

/** Everyone starts at one point, `share` of the way along. With `models`, the fleet has only that many kinds of drone. */
export function depotInstance(random, count, share, models = count) {
  const kinds = drawInstance(random, 'uniform', models, 1).drones;
  const fleet = Array.from({ length: count }, (_, index) => kinds[index % models]);
  const length = fleet.reduce((sum, { r }) => sum + 2 * r, 0) / 1.1;
  return { length, drones: fleet.map((drone, index) => ({ ...drone, id: `d${index + 1}`, x: share * length })) };
}

/**
 * Number partitioning in disguise. One drone can hardly leave the middle of a line with no slack, so the others must
 * split into two halves of equal diameter. No bound helps, and a proof has to try the subsets.
 */
export function partitionInstance(random, count) {
  const { length, drones } = drawInstance(random, 'uniform', count, 1);
  const costs = (index) => (index === 0 ? { h: 300, ev: 4, eh: 100 } : { eh: 0.01 });
  return { length, drones: drones.map((drone, index) => ({ ...drone, x: length / 2, ...costs(index) })) };
}
