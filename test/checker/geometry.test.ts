import fc from 'fast-check';
import { expect, it } from 'vitest';
import { between, gap, segment, segmentToSegment } from '../../src/checker/geometry.js';

// Small whole numbers make parallel, touching and empty segments common.
const point = fc.record({ x: fc.integer({ min: -4, max: 4 }), y: fc.integer({ min: -4, max: 4 }), z: fc.nat(2) });

it('finds the distance between two segments that a fine search finds', () => {
  const shares = Array.from({ length: 61 }, (_, index) => index / 60);
  fc.assert(
    fc.property(point, point, point, point, (a, b, c, d) => {
      const searched = Math.min(...shares.flatMap((s) => shares.map((t) => gap(between(a, b, s), between(c, d, t)))));
      const found = segmentToSegment(segment(a, b), segment(c, d));
      expect(found).toBeLessThanOrEqual(searched + 1e-9);
      expect(found).toBeGreaterThanOrEqual(searched - (gap(a, b) + gap(c, d)) / 120 - 1e-9);
    }),
    { seed: 1, numRuns: 300 },
  );
});
