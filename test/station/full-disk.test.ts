import { afterEach, expect, test, vi } from 'vitest';
import { eastward, embedded, MINUTE_MS, row } from '../flight/rig.js';
import { closing, expectAllHomeApart } from '../flight/support.js';

const disk = vi.hoisted(() => ({ full: false }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const writeFileSync = (...args) => {
    if (disk.full) throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
    return fs.writeFileSync(...args);
  };
  return { ...fs, writeFileSync };
});
afterEach(() => void (disk.full = false));

const pairAndSpare = () => closing(embedded)({ line: eastward(140), drones: row(3, 4) });
const launched = (rig) => rig.swarm.copters.filter(({ armCount }) => armCount > 0).length;

test('a full disk refuses a dispatch, which works once there is room', async () => {
  const rig = await pairAndSpare();
  const plan = await rig.plan();
  disk.full = true;
  expect(() => rig.station.dispatch(plan.id)).toThrow(/cannot be recorded.*nothing was armed/);
  await rig.clock.advance(MINUTE_MS);
  expect(launched(rig)).toBe(0);
  disk.full = false;
  rig.station.dispatch(plan.id);
  await rig.next('covered');
});

test('in flight it raises an alert, blocks launches, and never blocks a recall', async () => {
  const rig = await pairAndSpare();
  await rig.dispatch();
  await rig.next('launched');
  disk.full = true;
  expect(await rig.next('storage')).toMatchObject({ level: 'alert', message: expect.stringMatching(/no space left/) });
  await rig.clock.advance(2 * MINUTE_MS);
  expect(launched(rig)).toBe(1);
  expect(await rig.recall()).toMatchObject({ notHome: [] });
  expectAllHomeApart(rig);
});
