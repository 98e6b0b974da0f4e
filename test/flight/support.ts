import { expect, onTestFinished } from 'vitest';
import { isHome } from './truth.js';

export function expectAllHomeApart(rig, copters = rig.swarm.copters) {
  expect(copters.filter((copter) => !isHome(copter)).map(({ sysid }) => sysid)).toEqual([]);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(rig.said('error')).toEqual([]);
}

export function expectNoFailsafeCancelled(rig) {
  expect(rig.swarm.copters.filter((copter) => copter.cancelledFailsafes > 0).map(({ sysid }) => sysid)).toEqual([]);
}

/** It came down once, gently, with at least this share of its charge. */
export function expectLandedWith({ landings, crashed, capacityMah }, leastFraction) {
  expect({ landings: landings.length, crashed }).toEqual({ landings: 1, crashed: false });
  expect(landings[0].chargeMah / capacityMah).toBeGreaterThanOrEqual(leastFraction);
}

export const endOf = ({ ends }, { sysid }) => ends?.find((end) => end.sysid === sysid);

/** An order's results, by system id. */
export const outcomes = (results) => Object.fromEntries(results.map(({ sysid, outcome }) => [sysid, outcome]));

/** Wraps `embedded` or `real`, so that the rig is closed with the test. */
export const closing = (open) => async (scene) => {
  const rig = await open(scene);
  onTestFinished(() => rig.close());
  return rig;
};
