import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';

export const RESULT = { accepted: 0, denied: 2, failed: 4 };

/**
 * One behaviour, to be shown by the embedded copter and by real ArduCopter. `fly` asserts, and may return figures on
 * which the two must agree. It starts ready to arm, unless `cold`.
 */
export const scenario = (name, fly, { cold = false, wind, ...copter } = {}) => ({ name, fly, cold, wind, copter });

export const speedOf = ({ velocity: { x, y } }) => Math.hypot(x, y);
export const metresFrom = ({ position }, x, y, z) => Math.hypot(position.x - x, position.y - y, position.z - z);

export function expectNear(value, wanted, within) {
  expect(value).toBeGreaterThanOrEqual(wanted - within);
  expect(value).toBeLessThanOrEqual(wanted + within);
}

/** The copter's truth at each step from now on. */
export function record({ swarm, copter, nowS }) {
  const track = [];
  swarm.onStep(() => track.push({ atS: nowS(), position: copter.position, velocity: copter.velocity }));
  return track;
}

/** Launches, and returns a function that gives the current item's number. */
export async function launch({ probe }, items) {
  await probe.stream(common.MissionCurrent, 10);
  await probe.launch(items);
  return () => probe.latest(common.MissionCurrent)?.seq;
}

export const hears = ({ probe, until }, text) => until(() => probe.texts().some((said) => said.includes(text)), 10);
