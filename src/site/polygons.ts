// All that is asked of the polygon library, which works in whole centimetres.
import { Clipper, EndType, FillRule, JoinType, type Paths64 } from 'clipper2-ts';
import type { Outline, Ring } from './outline.js';

const CM = 100;
/** A grown ring cuts its round corners by the first, and is then thinned out by the second. */
const ARC_M = 0.2;
const THINNING_M = 0.25;
const GROWN_SLACK_M = ARC_M + THINNING_M + 0.05;
/** Shapes that were drawn to meet do, although rounding leaves a crack between them. */
const CRACK_M = 0.02;
/** Further from the origin than any drone flies. */
export const WORLD_M = 200_000;

const toPaths = (rings: Ring[]): Paths64 =>
  rings.map((ring) => ring.map(({ x, y }) => ({ x: Math.round(x * CM), y: Math.round(y * CM) })));
const toRings = (paths: Paths64): Ring[] =>
  paths.map((path) => path.map(({ x, y }) => ({ x: x / CM, y: y / CM, z: 0 })));

/** The loops may run either way round. */
export function withHoles(loop: Ring, holes: Ring[]): Ring[] {
  const filled = (loops: Ring[]): Paths64 => loops.flatMap((each) => Clipper.union(toPaths([each]), FillRule.NonZero));
  return toRings(Clipper.difference(filled([loop]), filled(holes), FillRule.NonZero));
}

export function joined(shapes: Ring[][]): Ring[] {
  if (shapes.length === 1) return shapes[0]!;
  const swollen = shapes.flatMap((rings) =>
    Clipper.inflatePaths(toPaths(rings), CRACK_M * CM, JoinType.Miter, EndType.Polygon),
  );
  return toRings(Clipper.union(swollen, FillRule.NonZero));
}

/** Rings that run round an outline at no less than `gapM` from it, and less than a metre more. */
export function grown({ rings, inverted }: Outline, gapM: number): Ring[] {
  const byCm = (inverted ? -CM : CM) * (gapM + GROWN_SLACK_M);
  const paths = Clipper.inflatePaths(toPaths(rings), byCm, JoinType.Round, EndType.Polygon, 2, ARC_M * CM);
  return toRings(Clipper.ramerDouglasPeuckerPaths(paths, THINNING_M * CM).filter((path) => path.length > 2));
}

/** The ground that is inside each one of `within` and outside all of `without`. */
export function remainder(within: Ring[][], without: Ring[][]): Ring[] {
  const corner = (east: number, north: number) => ({ x: east * WORLD_M, y: north * WORLD_M, z: 0 });
  let left = toPaths([[corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)]]);
  for (const rings of within) left = Clipper.intersect(left, toPaths(rings), FillRule.NonZero);
  return toRings(Clipper.difference(left, toPaths(without.flat()), FillRule.NonZero));
}

/** Negative for a hole. */
export function areaM2(ring: Ring): number {
  return Clipper.area(toPaths([ring])[0]!) / CM ** 2;
}
