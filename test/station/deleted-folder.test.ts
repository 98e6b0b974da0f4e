import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { KeptFile } from '../../src/station/kept-file.js';
import { eastward, embedded, row } from '../flight/rig.js';
import { closing, expectAllHomeApart } from '../flight/support.js';
import { temporaryFolder } from '../server/harness.js';

test.each([
  ['the state folder is deleted', ({ stateDir }) => rmSync(stateDir, { recursive: true })],
  ['the flights are moved', ({ stateDir }) => renameSync(join(stateDir, 'flights'), join(stateDir, 'old'))],
  ['the journal is deleted', ({ station }) => rmSync(station.flightFiles().journal)],
])('%s in flight: one alert, and a restart still finds the flight', async (_, mishap) => {
  const rig = await closing(embedded)({ line: eastward(140), drones: row(2, 70) });
  await rig.cover();
  mishap(rig);
  await rig.clock.advance(5000);
  expect(rig.said('storage')).toMatchObject([{ level: 'alert', message: expect.stringMatching(/deleted or moved/) }]);
  await rig.stopStation();
  rig.startStation();
  await rig.clock.advance(10_000);
  expect(await rig.recall()).toMatchObject({ notHome: [] });
  expectAllHomeApart(rig);
});

test('a large file comes back in steps, whole, though it grows and is deleted again meanwhile', () => {
  const path = join(temporaryFolder(), 'flight.tlog');
  const parts = [Buffer.alloc(3_500_000, 'abcdefg')];
  writeFileSync(path, parts[0]);
  const kept = new KeptFile(path);
  for (let step = 0; step < 8; step++) {
    if (step === 0 || step === 2) rmSync(path);
    parts.push(Buffer.from(`step ${step}`));
    kept.append(parts.at(-1));
    kept.putBack(1);
    if (step === 0) expect(readFileSync(path).length).toBeLessThan(parts[0].length);
  }
  kept.close();
  expect(readFileSync(path).equals(Buffer.concat(parts))).toBe(true);
});
