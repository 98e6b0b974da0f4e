// The swarm as the planner needs to see it when it plans in flight.
import type { Drone, Traffic } from '../../planning/types.js';
import { lengthM, reachedBy, type Occupancy } from '../../separation/occupancy.js';
import { distance, type Vec3 } from '../../site/geometry.js';
import { airspace } from '../clearance/airspace.js';
import { obstaclesOf } from '../clearance/parked.js';
import type { Context } from '../context.js';
import { CONDUCT, isAloft, isHolding, isHomebound, isOnPad } from '../vehicle/conduct.js';
import { Course } from '../vehicle/course.js';
import { chargeWh, slotLeftS } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { stationServed } from './cover.js';

/** A new route is flown within about this time. */
const PLANNED_AHEAD_MS = 60_000;
/** A drone that fell silent on its way may be on any of hundreds of paths. These stand for the rest. */
const MOST_PATHS = 40;
/** An answer no longer stands for a drone that has moved this far since it was asked for. */
const MOVED_M = 2;

export function trafficOf(context: Context, serving: Member[]): Traffic[] {
  const nowMs = context.now();
  const geo = (path: Vec3[]) => path.map((point) => context.line.frame.toGeo(point));
  const occupants = airspace(context);
  const ours = [...context.members.values()].flatMap((member): Traffic | [] => {
    const { sysid, state, flight, track, nextSortie: sortie } = member;
    const occupancy = occupants.find((it) => it.member === member)?.occupancy;
    if (!isOnPad(state) && !occupancy?.ways.some(({ untilMs }) => untilMs > nowMs)) return [];
    const isNext = sortie !== flight.sortie;
    const followsMission =
      CONDUCT[state.is].group !== 'not-ours' && (flight.onBoard || isOnPad(state) || state.is === 'reloading');
    const course = isNext ? new Course(sortie, context.swarm.job.site, context.line.frame) : member.course;
    const gatesAhead = followsMission
      ? course.legs.slice(isNext ? 1 : flight.leg + 1).map(({ points }) => points[0]!)
      : [];
    const parked = (occupancy?.ways ?? [])
      .filter(({ lasting, certainty, untilMs }) => lasting && certainty === 'sure' && untilMs > nowMs)
      .map(({ path }) => path);
    const hoversAt = parked.map((path) => path.at(-1)!);
    const route = isNext ? [...course.legs[0]!.points, ...course.after(0)] : followsMission ? member.route : [];
    const willHold = followsMission && !isHomebound(state) && flight.aim !== 'home';
    const leavesInS = isNext
      ? sortie.timetable.leaveS
      : (isAloft(state) ? 0 : sortie.timetable.releaseS) + slotLeftS(member, nowMs);
    const isTraffic = isAloft(state) && !(member.commandable && track.seen);
    // One that is held off its place, as by a gale, blocks all the way back to it.
    const displaced = CONDUCT[state.is].occupies === 'gate' ? parked.filter((path) => lengthM(path) > MOVED_M) : [];
    const occupies = isTraffic && occupancy ? pathsOf(occupancy, nowMs) : displaced;
    const serves = serving.includes(member) && stationServed(context, member);
    return {
      sysid,
      parksAt: geo([...hoversAt, ...gatesAhead]),
      route: geo(route.length > 0 ? route : (occupancy?.ways[0]?.path ?? [])),
      silent: isAloft(state) && !track.reported,
      ...(occupies.length > 0 && { occupies: occupies.map(geo) }),
      ...(serves && { serves }),
      ...(willHold && { due: { sortie, leavesInS } }),
    };
  });
  const others = occupants.flatMap((stranger): Traffic | [] => {
    if (stranger.member || stranger.sysid === undefined || context.members.has(stranger.sysid)) return [];
    const occupies = pathsOf(stranger.occupancy, nowMs).map(geo);
    return { sysid: stranger.sysid, parksAt: [], route: occupies[0]!, silent: false, occupies };
  });
  const parked = obstaclesOf(context)
    .filter(({ sysid }) => ![...ours, ...others].some((it) => it.sysid === sysid))
    .map(({ sysid, at }): Traffic => ({ sysid, parksAt: geo([at]), route: geo([at]), silent: false }));
  return [...ours, ...others, ...parked];
}

function pathsOf({ ways }: Occupancy, nowMs: number): Vec3[][] {
  const live = ways.filter(({ untilMs, soonestMs }) => untilMs > nowMs && soonestMs[0]! < nowMs + PLANNED_AHEAD_MS);
  // Those that last longest matter most, and the rest are thinned evenly.
  const lastMs = Math.max(...live.map(({ untilMs }) => untilMs));
  const every = Math.ceil(live.length / MOST_PATHS);
  const few = live.filter((way) => way.untilMs === lastMs).length <= MOST_PATHS;
  return live
    .filter((way, index) => way.certainty !== 'possible' || (few && way.untilMs === lastMs) || index % every === 0)
    .map((way) => (way.certainty === 'expected' ? reachedBy(way, nowMs + PLANNED_AHEAD_MS) : way.path));
}

/** An airborne drone as it is now. Undefined while its position is unknown. */
export function droneAloft(context: Context, member: Member): Drone | undefined {
  const { track, state, sortie } = member;
  if (!track.report) return undefined;
  const seenAt = track.report.at;
  const at = isHolding(state) ? member.nominalPlace(seenAt, context.swarm.job.rules.trackingMarginM) : seenAt;
  const { capacityWh } = sortie.drone.airframe;
  const nowWh =
    track.chargeFraction === undefined ? chargeWh(member, context.now())! : track.chargeFraction * capacityWh;
  return { ...sortie.drone, position: member.course.padFrame.toGeo(at), airborne: true, chargeWh: Math.max(0, nowWh) };
}

/** Returns the test of whether this drone is still as it is now, so that what is planned for it now still stands. */
export function stillAsNow(context: Context, member: Member): () => boolean {
  const { sysid, state, track } = member;
  const at = track.last!.at;
  return () =>
    context.members.get(sysid) === member &&
    member.state === state &&
    member.commandable &&
    distance(at, track.last!.at) <= MOVED_M;
}
