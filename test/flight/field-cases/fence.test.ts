// A fence that another station changes after the plan was made.
import { expect, test } from 'vitest';
import { embedded } from '../rig.js';
import { behindWall, FENCED, uploadWall } from '../scenarios/zones.js';
import { closing } from '../support.js';

const start = closing(embedded);

test.each([
  ['a new polygon', (rig) => uploadWall(rig)],
  ['a new circle round home', (rig) => rig.swarm.copter(2).setParam('FENCE_TYPE', 6)],
])('%s voids the plan', async (_, change) => {
  const rig = await start(behindWall(FENCED));
  const { id } = await rig.plan();
  await change(rig);
  await rig.clock.advance(130_000);
  expect(() => rig.station.dispatch(id)).toThrow(/fence changed since the plan/);
});

test('a fence that comes after the yes is not flown into', async () => {
  const rig = await start(behindWall(FENCED));
  await rig.dispatch(10);
  await uploadWall(rig);
  await rig.allDown();
  expect(rig.swarm.copters.map(({ fenceBreaches }) => fenceBreaches)).toEqual([0, 0, 0]);
  expect(rig.events.map(({ message }) => message).join()).toMatch(/another fence than its route was planned for/);
});
