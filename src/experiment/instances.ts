import type { Random } from '../solver/random.js';
import type { Instance } from '../solver/types.js';

const exponential = (random: Random) => -Math.log(random.next());
const normal = (random: Random) => Math.sqrt(2 * exponential(random)) * Math.cos(2 * Math.PI * random.next());

function gamma(random: Random, wholeShape: number): number {
  let sum = 0;
  for (let term = 0; term < wholeShape; term++) sum += exponential(random);
  return sum;
}

/** The paper's seven distributions of start positions. */
const SAMPLERS = {
  exponential: (random) => exponential(random) / 3,
  beta: (random) => 1 / (1 + gamma(random, 5) / gamma(random, 2)),
  gamma: (random) => 2 * gamma(random, 3),
  normal: (random) => 2 * normal(random),
  lognormal: (random) => Math.exp(normal(random) / 2),
  uniform: (random) => random.next(),
  triangular: (random) => random.next() + random.next(),
} satisfies Record<string, (random: Random) => number>;

export type Distribution = keyof typeof SAMPLERS;
export const DISTRIBUTIONS = Object.keys(SAMPLERS) as Distribution[];

/** The paper puts 80 drones on 5,000 m. */
const LENGTH_PER_DRONE_M = 62.5;

/**
 * A fleet like the paper's. With `diameters`, the radii are scaled so that their diameters sum to that many lines.
 * Without it, they are drawn again until they can cover the line.
 */
export function drawInstance(random: Random, distribution: Distribution, count: number, diameters?: number): Instance {
  const length = LENGTH_PER_DRONE_M * count;
  let radii: number[];
  let span: number;
  do {
    radii = Array.from({ length: count }, () => random.between(10, 50));
    span = radii.reduce((sum, radius) => sum + 2 * radius, 0);
  } while (diameters === undefined && span < length);
  const scale = diameters === undefined ? 1 : (diameters * length) / span;

  const samples = radii.map(() => SAMPLERS[distribution](random));
  const least = samples.reduce((a, b) => Math.min(a, b));
  const spread = samples.reduce((a, b) => Math.max(a, b)) - least || 1;
  const drones = samples.map((sample, index) => ({
    id: `d${index + 1}`,
    x: ((sample - least) / spread) * length,
    r: radii[index]! * scale,
    h: random.between(100, 200),
    ev: random.between(2, 4),
    eh: random.between(0.5, 1.5),
  }));
  return { length, drones };
}
