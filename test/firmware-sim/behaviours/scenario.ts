import { expect } from 'vitest';
import { common, minimal } from '../../../src/mavlink/codec.js';
import { hover, takeoff } from '../probe.js';

export const RESULT = { accepted: 0, denied: 2, failed: 4 };
const SENSOR = { gps: 1 << 5, radio: 1 << 16, battery: 1 << 25 };

/**
 * One behaviour, to be shown by the embedded copter and by real ArduCopter. `fly` asserts, and may return figures on
 * which the two must agree. It starts ready to arm, unless `cold`.
 */
export const scenario = (name, fly, { cold = false, wind, elevationAt, ...copter } = {}) => ({
  name,
  fly,
  cold,
  world: { wind, elevationAt },
  copter,
});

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

/** When the copter heard what was just sent, so that the link's delay does not count as its own. */
export const heardAtS = async ({ probe }) => (await probe.request(common.GlobalPositionInt)).timeBootMs / 1000;

/** When `measure` first passed `value` on this track. */
export function passedAtS(track, measure, value) {
  const index = track.findIndex((sample) => measure(sample) > value);
  const [before, after] = [track[index - 1], track[index]];
  return before.atS + ((after.atS - before.atS) * (value - measure(before))) / (measure(after) - measure(before));
}

/** Launches, and returns a function that gives the current item's number. */
export async function launch({ probe }, items) {
  await probe.stream(common.MissionCurrent, 10);
  await probe.launch(items);
  return () => probe.latest(common.MissionCurrent)?.seq;
}

export const reaches = ({ copter, until }, x, y, z) => until(() => metresFrom(copter, x, y, z) < 1, 120);

/** Leaves it settled in AUTO, `x` metres east of its pad. */
export async function hoverAt(rig, x, z) {
  const item = await launch(rig, [takeoff(z), hover(x, 0, z)]);
  await reaches(rig, x, 0, z);
  await rig.wait(4);
  return item;
}

export async function beat({ wait }, probe, seconds) {
  for (let second = 0; second < seconds; second++) {
    await wait(1);
    probe.heartbeat();
  }
}

export const isCritical = async ({ probe }) => (await probe.request(minimal.Heartbeat)).systemStatus === 5;

export const isHealthy = async ({ probe }, sensor) =>
  ((await probe.request(common.SysStatus)).onboardControlSensorsHealth & SENSOR[sensor]) !== 0;

export const enters = ({ copter, until }, mode, limitS = 10) => until(() => copter.mode === mode, limitS);

export const hears = ({ probe, until }, text) => until(() => probe.texts().some((said) => said.includes(text)), 10);
