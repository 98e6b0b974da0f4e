import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Outlet } from '../../src/cli/output.js';

test('held-up output keeps its newest 4 MiB as whole lines, and counts the rest', async () => {
  const [batches, dropped] = [[], []];
  let goOn;
  const heldUp = new Promise((resolve) => (goOn = resolve));
  const outlet = new Outlet(
    (bytes) => (batches.push(bytes.toString()), heldUp),
    (lines) => dropped.push(lines),
  );
  const lines = Array.from({ length: 10_000 }, (_, index) => `${String(index).padEnd(1023)}\n`);
  for (const line of lines) outlet.write(line);
  expect(outlet.isBehind).toBe(true);
  goOn();
  await setImmediate();
  expect(batches.join('') === [lines[0], ...lines.slice(-4096)].join('')).toBe(true);
  expect([dropped, outlet.isBehind]).toEqual([[10_000 - 4096 - 1], false]);
});
