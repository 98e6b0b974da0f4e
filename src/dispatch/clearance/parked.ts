// Drones that stand on the ground, and the room that each needs.
import { groundDistance, pathDistance, pointSegmentDistance, type Vec3 } from '../../site/geometry.js';
import { groundOf } from '../../site/ground.js';
import { NOMINAL_ERROR_M, padSpacingM, pairErrorM } from '../../site/margins.js';
import type { Site } from '../../site/site.js';
import type { LatLon } from '../../site/types.js';
import { LOCAL_MOVE_M } from '../../planning/routing/drape.js';
import type { Drone } from '../../planning/types.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isAloft } from '../vehicle/conduct.js';
import type { Member } from '../vehicle/member.js';
import { outgrowsPlan, slackM } from '../vehicle/uncertainty.js';
import { isStillDown, strangerFix } from './strangers.js';

export interface Parked {
  sysid: number;
  at: Vec3;
  /** Zero is unknown. */
  accuracyM: number;
  /** Its pad when the operator said yes, if it had one. */
  plannedPad: Vec3 | undefined;
  heardMs: number;
}

/** Of the error between two of its fixes. A drone that reports being nearer than this to where it was put is there. */
const WANDER_SHARE = 0.8;

export function plannedDrones({ swarm: { plan } }: Context): Map<number, Drone> {
  return new Map([...plan.sorties.map(({ drone }) => drone), ...plan.spares].map((it) => [it.sysid, it]));
}

/** Whether a fix that is this far from where a parked drone was put is only wandering. */
export function isWander(offM: number, accuracyM: number): boolean {
  return slackM(accuracyM) > 0 && offM <= WANDER_SHARE * pairErrorM(accuracyM, accuracyM);
}

export function parkedDrones(context: Context): Parked[] {
  const { fleet, members, swarm, line } = context;
  const ground = groundOf(swarm.job.site, line.frame);
  const standingAt = (place: LatLon) => ground.under(line.frame.toLocal(place));
  const planned = plannedDrones(context);
  const parked = (sysid: number, place: LatLon, accuracyM: number, heardMs: number): Parked => {
    const [state, drone] = [swarm.drones.get(sysid), planned.get(sysid)];
    const [seemsAt, plannedPad] = [standingAt(place), drone && standingAt(drone.pad)];
    const landedAt = state?.is === 'down' && state.position ? standingAt(state.position) : undefined;
    const isBeside = landedAt && (!plannedPad || groundDistance(landedAt, plannedPad) > slackM(accuracyM) / 2 + 1);
    const putAt = state?.flight ? standingAt(state.flight.pad) : isBeside ? landedAt : plannedPad;
    const at = putAt && isWander(groundDistance(seemsAt, putAt), accuracyM) ? putAt : seemsAt;
    return { sysid, at, accuracyM, plannedPad, heardMs };
  };
  const heard = fleet.vehicles().flatMap(({ sysid, state }) => {
    const { position, heartbeat } = state;
    const member = members.get(sysid);
    if (!position || (member && isAloft(member.state))) return [];
    const fix = heartbeat?.value.armed === false ? undefined : strangerFix(context, state);
    const isDown = !fix || fix.heightM < LIMITS.stoppableAboveM || isStillDown(swarm.drones.get(sysid), fix);
    return isDown ? parked(sysid, position.value, position.value.accuracyM ?? 0, position.atMs) : [];
  });
  const unheard = [...swarm.drones].flatMap(([sysid, state]) => {
    if (state.is !== 'down' || !state.position || fleet.vehicle(sysid)?.state.position) return [];
    return parked(sysid, state.position, planned.get(sysid)?.accuracyM ?? 0, Infinity);
  });
  return [...heard, ...unheard];
}

/** One that is switched off is where it last was, unless that was before this drone got its flight. */
export function parkedFor(member: Member, parked: Parked[]): Parked[] {
  return parked.filter(({ sysid, heardMs }) => sysid !== member.sysid && heardMs >= member.enlistedMs);
}

/** How far two drones may be out against each other: by what they report now, where that is clearly not the plan's. */
export function presentErrorM(site: Site, accuracyM: number, otherAccuracyM: number): number {
  const [errorM, plannedM] = [pairErrorM(accuracyM, otherAccuracyM), site.positionErrorM ?? 0];
  if (outgrowsPlan(site, errorM)) return errorM;
  return accuracyM > 0 && otherAccuracyM > 0 ? Math.min(errorM, plannedM) : plannedM;
}

/** How near a parked drone another may land. Within the nominal error it need only be off the same pad. */
export function landingRoomM(errorM: number): number {
  return errorM > NOMINAL_ERROR_M ? padSpacingM(errorM) : LIMITS.padRadiusM;
}

/** A drone that a path passes too near, and that is not parked where the plan knew it to be. */
export function parkedInWay(member: Member, path: Vec3[], parked: Parked[]): Parked | undefined {
  const { job, track, course } = member;
  return parked.find(({ sysid, at, accuracyM, plannedPad, heardMs }) => {
    const isAsPlanned = plannedPad && groundDistance(at, plannedPad) <= LIMITS.padRadiusM;
    if (isAsPlanned || sysid === member.sysid || heardMs < member.enlistedMs) return false;
    // One that stands by its pad is a matter for the landing.
    const spacingM = padSpacingM(presentErrorM(job.site, track.errors.accuracyM, accuracyM));
    if (groundDistance(at, course.touchdown) < spacingM) return false;
    // However poor the fixes, a drone at the transit height is above it.
    const keptM = Math.min(spacingM, job.rules.minTransitAltitudeM - 1, pathDistance([path[0]!], [at]) - 0.5);
    return path.some(
      (to, index) =>
        index > 0 &&
        groundDistance(path[index - 1]!, to) > LOCAL_MOVE_M &&
        pointSegmentDistance(at, path[index - 1]!, to) < keptM,
    );
  });
}

const obstacles = new WeakMap<Context, Set<number>>();

export function noteObstacle(context: Context, { sysid }: Parked): void {
  obstacles.set(context, (obstacles.get(context) ?? new Set<number>()).add(sysid));
}

/** Those that have barred someone. The planner is told of no others, since it keeps the whole clearance from each. */
export function obstaclesOf(context: Context): Parked[] {
  const sysids = obstacles.get(context);
  return sysids ? parkedDrones(context).filter(({ sysid }) => sysids.has(sysid)) : [];
}

/** Whoever stands too near a pad for a drone of this accuracy to leave it and come back, and the spacing that would do. */
export function crowderOf(
  site: Site,
  { sysid, at, accuracyM }: Pick<Parked, 'sysid' | 'at' | 'accuracyM'>,
  others: Pick<Parked, 'sysid' | 'at' | 'accuracyM'>[],
): { sysid: number; spacingM: number } | undefined {
  for (const other of others) {
    const spacingM = padSpacingM(presentErrorM(site, accuracyM, other.accuracyM));
    if (other.sysid !== sysid && groundDistance(at, other.at) < spacingM) return { sysid: other.sysid, spacingM };
  }
  return undefined;
}
