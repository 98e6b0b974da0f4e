// Where each drone is, or may come to be, as the others must reckon with it.
import { atHeight, distance, type Vec3 } from '../site/geometry.js';
import type { Context } from './context.js';
import { slotLeftS } from './endurance.js';
import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';

export interface Presence {
  path: Vec3[];
  /** Waiting will not clear this path. */
  parked: boolean;
  /** It rests on a timetable, since the drone is not seen. */
  guessed: boolean;
  /** The guess is too weak to spend another drone's reserve on. */
  doubtful?: boolean;
}

/** ArduCopter's default least height for RTL. */
const RTL_HEIGHT_M = 15;

/** Null for a drone that is on the ground and stays there. */
export function presenceOf(context: Context, flight: Flight): Presence | null {
  const { entry, course, seen } = flight;
  if (!flight.aloft && !entry.handedOver) {
    const cleared = entry.armSent || (flight.released && !flight.needsYes && !entry.paused);
    if (!cleared) return null;
    if (seen.at || flight.unarmed) return { path: flight.leg.points, parked: false, guessed: false };
  }
  if (!seen.at) return guess(flight, context.now());
  if (entry.handedOver) return { path: foreignPath(flight, seen.at), parked: true, guessed: false };

  const at = nominalPlace(context, flight, seen.at);
  const moving = flight.released && entry.startedBootMs !== null && !hasStopped(flight, context.now());
  return { path: moving ? [at, ...course.ahead(flight.last.seq)] : [at], parked: !moving, guessed: false };
}

export function hasStopped(flight: Flight, nowMs: number): boolean {
  return flight.lasted('stopped', nowMs) >= LIMITS.stoppedMs;
}

/** Its half of the tracking margin is already in the clearance, so within that it counts as on its track. */
export function nominalPlace({ ledger }: Context, flight: Flight, at: Vec3): Vec3 {
  const onTrack = flight.course.onTrack(flight.last.seq, at);
  return distance(at, onTrack) <= ledger.dispatched.plan.rules.trackingMarginM / 2 ? onTrack : at;
}

export function coast(flight: Flight, at: Vec3, seconds: number): Vec3 {
  const { eastMps = 0, northMps = 0, upMps = 0 } = flight.seen.position ?? {};
  return { x: at.x + eastMps * seconds, y: at.y + northMps * seconds, z: Math.max(0, at.z + upMps * seconds) };
}

function foreignPath(flight: Flight, at: Vec3): Vec3[] {
  const { pad } = flight.course;
  const mode = flight.seen.heartbeat?.value.mode;
  if (mode === 'LAND') return [at, atHeight(at, 0)];
  if (mode !== 'RTL') return [at, coast(flight, at, LIMITS.lookAheadS)];
  const heightM = Math.max(at.z, RTL_HEIGHT_M);
  return [at, atHeight(at, heightM), atHeight(pad, heightM), pad];
}

/** Seconds from now until an unseen drone's mission has surely landed it. */
export function surelyDownInS(flight: Flight, nowMs: number): number {
  const { gateS, homeS, homebound } = flight.sortie;
  const unseenS = (nowMs - flight.last.atMs) / 1000;
  // Out of AUTO it has no mission to end its flight, only a battery.
  const { chargeWh, airframe } = flight.sortie.drone;
  const offMission =
    flight.aloft && (flight.entry.handedOver !== null || flight.entry.modes.some((it) => it !== 'AUTO'));
  if (offMission) return (3600 * chargeWh) / airframe.hoverW - (nowMs - flight.entry.startedAtMs) / 1000;
  const wayHomeS = homebound.length * gateS + LIMITS.silentSlowness * homeS;
  if (flight.homebound) return wayHomeS - unseenS;
  return Math.max(leavesInS(flight, nowMs), -unseenS) + LIMITS.silentSlowness * outboundLeftS(flight) + wayHomeS;
}

/** By its mission alone. */
export function leavesInS(flight: Flight, nowMs: number): number {
  const unseenS = flight.entry.holdSince || flight.seen.at ? 0 : (nowMs - flight.last.atMs) / 1000;
  return slotLeftS(flight, nowMs) - unseenS;
}

function outboundLeftS(flight: Flight): number {
  if (flight.leg.kind !== 'outbound') return 0;
  return flight.leg.nominalS + (flight.released ? 0 : flight.sortie.gateS);
}

/** All that is left of its mission, from where it was last seen. */
export function remainingRoute(flight: Flight): Vec3[] {
  const { course, leg, last } = flight;
  const from = (flight.aloft && last.at) || leg.points[0]!;
  return [
    from,
    ...course.ahead(last.seq),
    ...course.legs.slice(leg.index + 1).flatMap((later) => later.points.slice(1)),
  ];
}

function guess(flight: Flight, nowMs: number): Presence | null {
  if (surelyDownInS(flight, nowMs) < 0) return null;
  const { course, last, entry } = flight;
  const route = remainingRoute(flight);
  const guessed = (path: Vec3[], parked: boolean) => ({
    path,
    parked,
    guessed: true,
    doubtful: !parked || entry.handedOver !== null,
  });
  // Without a position it is still heard, as when it has lost its GPS.
  if (flight.seen.heartbeat?.value.mode === 'LAND') return guessed([route[0]!, atHeight(route[0]!, 0)], true);
  if (entry.handedOver || flight.lasted('stopped', nowMs) >= 0 || (flight.aloft && entry.startedBootMs === null)) {
    return guessed([route[0]!], true);
  }
  if (flight.homebound || !course.station || leavesInS(flight, nowMs) * 1000 < LIMITS.silentEarlyMs) {
    return guessed(route, false);
  }
  if ((nowMs - last.atMs) / 1000 < LIMITS.silentSlowness * outboundLeftS(flight)) {
    return guessed([route[0]!, ...course.ahead(last.seq)], false);
  }
  return guessed([course.station], true);
}
