// A few small deployments of test/bench/rough-site.bench.ts.
import { expect, test } from 'vitest';
import { flyScript, flySeed, noFailures } from './rough-site/fly.js';
import { drawScript } from './rough-site/script.js';

test.each([7, 8, 18])('rough site %i meets every target', async (seed) => {
  const { refusal, failures } = await flySeed(seed);
  expect({ refusal, failures }).toEqual({ refusal: undefined, failures: noFailures() });
});

test('a station that is not told of the zones is caught', async () => {
  const script = drawScript(18);
  const { failures } = await flyScript({ ...script, scene: { ...script.scene, settings: {} } });
  expect(failures.zones).not.toEqual([]);
});

test('a station that is not told of the hills is caught', async () => {
  const script = drawScript(30);
  const { failures } = await flyScript({ ...script, scene: { ...script.scene, terrainFile: false, settings: {} } });
  expect(failures.strikes).not.toEqual([]);
});
