import { clamp, norm, type Vec3 } from '../vector.js';
import type { Target } from './body.js';
import type { Limits } from './leg.js';

const JERK_MPS3 = 5;

/** The rate at which to close a gap: in proportion to it when near, else what `braking` can still take off. */
function closingRate(gap: number, perS: number, braking: number): number {
  const knee = braking / perS ** 2;
  return gap <= knee ? gap * perS : Math.sqrt(braking * (2 * gap - knee));
}

/** It plans to brake at half of what it may, which leaves room to correct. */
const approachMps = (gapM: number, mostMps2: number): number =>
  closingRate(gapM, JERK_MPS3 / (2 * mostMps2), mostMps2 / 2);

const catchUpMps2 = (gapMps: number, mostMps2: number): number =>
  Math.min(mostMps2, closingRate(gapMps, JERK_MPS3 / mostMps2, JERK_MPS3));

/** Bends the target's velocity towards `point`, from whatever motion it has. Unlike a leg, this is no straight line. */
export function steerTowards(target: Target, point: Vec3, limits: Limits, dtS: number): void {
  const { position, velocity, acceleration } = target;
  const [eastM, northM, upM] = [point.x - position.x, point.y - position.y, point.z - position.z];
  const [levelM, steepM] = [norm(eastM, northM) || Number.MIN_VALUE, Math.abs(upM)];
  // The slower of the two ways sets the top speed of both.
  const leastS = Math.max(levelM / limits.cruiseMps, steepM / (upM > 0 ? limits.climbMps : limits.descentMps), dtS);

  const levelMps = Math.min(levelM / leastS, approachMps(levelM, limits.accelerationMps2));
  const lagX = (eastM / levelM) * levelMps - velocity.x;
  const lagY = (northM / levelM) * levelMps - velocity.y;
  const lagMps = norm(lagX, lagY);
  const perS = lagMps > 0 ? catchUpMps2(lagMps, limits.accelerationMps2) / lagMps : 0;
  accelerateLevel(target, lagX * perS, lagY * perS, dtS);

  const { verticalAccelerationMps2 } = limits;
  const lagZ = Math.sign(upM) * Math.min(steepM / leastS, approachMps(steepM, verticalAccelerationMps2)) - velocity.z;
  const liftMps2 = Math.sign(lagZ) * catchUpMps2(Math.abs(lagZ), verticalAccelerationMps2);
  acceleration.z += clamp(liftMps2 - acceleration.z, -JERK_MPS3 * dtS, JERK_MPS3 * dtS);
  velocity.z += acceleration.z * dtS;
}

/** Changes the velocity over the ground, with the acceleration nearing the wanted one as fast as the jerk allows. */
export function accelerateLevel(
  { velocity, acceleration }: Target,
  eastMps2: number,
  northMps2: number,
  dtS: number,
): void {
  const changeX = eastMps2 - acceleration.x;
  const changeY = northMps2 - acceleration.y;
  const share = Math.min(1, (JERK_MPS3 * dtS) / norm(changeX, changeY));
  acceleration.x += changeX * share;
  acceleration.y += changeY * share;
  velocity.x += acceleration.x * dtS;
  velocity.y += acceleration.y * dtS;
}
