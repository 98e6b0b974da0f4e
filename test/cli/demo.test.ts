import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hoverline, workFolder } from './run.js';

test('the demo flies eight copters and leaves nothing behind', async () => {
  const folder = workFolder();
  const { code, stdout } = await hoverline('demo --json', folder).ended;
  const { success, closestApproachM, events } = JSON.parse(stdout);
  expect({ code, success }).toEqual({ code: 0, success: true });
  expect(closestApproachM).toBeGreaterThanOrEqual(5);
  expect(events.filter(({ type }) => type === 'landed')).toHaveLength(8);
  expect(readdirSync(folder)).toEqual([]);
});
