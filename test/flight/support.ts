import { expect, onTestFinished } from 'vitest';
import { isHome } from './truth.js';

export function expectAllHomeApart(rig, copters = rig.swarm.copters) {
  expect(copters.filter((copter) => !isHome(copter)).map(({ sysid }) => sysid)).toEqual([]);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(rig.said('error')).toEqual([]);
}

/** Wraps `embedded` or `real`, so that the rig is closed with the test. */
export const closing = (open) => async (scene) => {
  const rig = await open(scene);
  onTestFinished(() => rig.close());
  return rig;
};
