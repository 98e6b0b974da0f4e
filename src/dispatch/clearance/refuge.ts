// Where a drone may go to give way, whoever else is in the air.
import { limitsOf } from '../../planning/drone.js';
import { restingPlace, type Fix } from '../../separation/reach.js';
import { clamp, distance, groundDistance, pathDistance, type Vec3 } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import type { Member } from '../vehicle/member.js';
import { landingRoomM, parkedDrones, parkedFor, presentErrorM } from './parked.js';
import { allowanceAt, breaksCeiling, nearsGround } from './terrain.js';
import { nearsZone } from './zones.js';

/** A drone that is too near a parked one already may come this much nearer, so that it can still stop. */
const NO_NEARER_M = 1;

export function refugeTest(context: Context, member: Member, fix: Fix): (place: Vec3) => boolean {
  const { site, rules } = context.swarm.job;
  const { drone } = member.sortie;
  const { pad, ground, flyer } = member.course;
  const { accuracyM, driftM } = member.track.errors;
  const { at } = fix;
  // It may turn at once, or only when it has stopped.
  const rest = restingPlace(fix, flyer.airframe);
  const heightOf = (place: Vec3) => ground.heightOf(place) - driftM;
  const fenceM = pad.z + (drone.ceilingM ?? Infinity);
  const rangeM = Math.max(limitsOf(drone, rules).rangeM, groundDistance(at, pad));

  const isWithinLimits = (place: Vec3) => {
    const allowanceM = allowanceAt(member, place);
    const transitM = Math.max(LIMITS.lowestRefugeM, rules.minTransitAltitudeM);
    const floorM = Math.min(
      rules.ceilingM,
      fenceM - ground.elevationAt(place),
      clamp(heightOf(at) - 1, LIMITS.lowestRefugeM + allowanceM, transitM + allowanceM),
    );
    return (
      ground.isKnownAt(place) &&
      heightOf(place) >= floorM &&
      heightOf(place) <= Math.max(rules.ceilingM, heightOf(at)) &&
      place.z <= Math.max(fenceM, at.z) &&
      groundDistance(place, pad) <= rangeM
    );
  };
  const parked = parkedFor(member, parkedDrones(context)).map((other) => {
    const roomM = landingRoomM(presentErrorM(site, accuracyM, other.accuracyM));
    return {
      place: [other.at],
      keptM: Math.min(roomM, Math.min(distance(at, other.at), distance(rest, other.at)) - NO_NEARER_M),
    };
  });
  const entersZone = nearsZone(context, member);
  const isBarred = (path: Vec3[]) =>
    entersZone(path) ||
    parked.some(({ place, keptM }) => pathDistance(path, place) < keptM) ||
    nearsGround(member, path) ||
    breaksCeiling(member, path);
  return (place) => isWithinLimits(place) && !isBarred([at, place]) && !isBarred([rest, place]);
}
