// journal-v1.jsonl was written by the first release, in the middle of a relief. It must never be regenerated.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { checkPlan } from '../../src/checker/check.js';
import { createGroundStation } from '../../src/station/station.js';
import { workFolder } from '../cli/run.js';

const LAST_RECORD_MS = 1735689810750;

test('a journal of format version 1 resumes whole', () => {
  const stateDir = workFolder();
  const journal = join(stateDir, 'flights', '00001-2025-01-01T00-00-02Z', 'journal.jsonl');
  cpSync(join(import.meta.dirname, 'journal-v1.jsonl'), journal);
  const station = createGroundStation({ stateDir }, { scheduler: createSteppedClock(LAST_RECORD_MS), inline: true });
  onTestFinished(() => station.close());

  const { stage, lengthM, drones } = station.snapshot();
  expect(stage).toBe('holding');
  expect(lengthM).toBeCloseTo(140, 1);
  expect(drones.map(({ sysid, station: place }) => [sysid, place !== null])).toEqual([
    [1, true],
    [2, true],
    [3, false],
  ]);
  expect(drones[2].phase).toBe('landed');
  // Its timetable was worked out when moves were reckoned a little quicker. Nothing else in it is amiss.
  const plan = station.currentPlan();
  expect(checkPlan(plan, { rules: plan.rules })).toEqual([
    'Drone 3: it would arrive at 27.9 s, not at 24.3 s as its timetable says.',
    'Drone 2: it would arrive at 22.4 s, not at 18.4 s as its timetable says.',
  ]);
});
