import type { Context } from './context.js';
import { isUrgent, timeLeftS } from './endurance.js';
import type { Flight } from './flight.js';
import { arbitrate, type Applicant, type Occupant } from './interlock.js';
import { LIMITS } from './limits.js';
import { hasStopped, nominalPlace, presenceOf } from './presence.js';

/** Puts every drone that is ready for its next leg before the interlock, and journals the legs that it releases. */
export function releaseLegs(context: Context): void {
  const nowMs = context.now();
  const flights = [...context.flights.values()];
  // The first launch waits for every upload, so that a drone that fails its own finds the rest still on the ground.
  const mayLaunch = context.ledger.anyArmed || flights.every((flight) => flight.verified);
  if (mayLaunch) for (const flight of flights) flight.clearedBootMs ??= flight.seen.position?.bootMs;
  const waiting = flights.filter((flight) => isWaiting(flight, nowMs) && !isEarly(flight));
  const rulings = waiting.length > 0 ? rule(context, flights, waiting) : undefined;

  for (const flight of flights) {
    const ruling = rulings?.get(flight.sysid);
    const refusal = ruling && !ruling.released ? ruling : undefined;
    flight.waitsFor = refusal ? [refusal.waitsFor] : [];
    flight.track('blocked', refusal?.parked ?? false, nowMs);
    if (ruling?.released) release(context, flight);
  }
}

/** The holds on board are staggered for the timetable, which a drone that left ahead of it would upset. */
function isEarly(flight: Flight): boolean {
  if (flight.aloft && (flight.released || flight.entry.recalled || flight.leg.index > 0)) return false;
  const waitedMs = flight.seen.position!.bootMs - (flight.clearedBootMs ?? Infinity);
  return waitedMs < (flight.keepsTimetable ? flight.sortie.timetable.releaseS * 1000 : 0);
}

function isWaiting(flight: Flight, nowMs: number): boolean {
  const { entry, seen } = flight;
  if (entry.paused || !flight.verified || !seen.at || !seen.heartbeat) return false;
  if (!flight.aloft) return flight.unarmed && !flight.released && flight.lasted('unready', nowMs) < 0;
  if (!flight.running || flight.lasted('pad-taken', nowMs) >= 0) return false;
  if (flight.held) return hasStopped(flight, nowMs);
  return !flight.released && seen.seq !== undefined && (entry.recalled || !flight.holding);
}

function rule(context: Context, flights: Flight[], waiting: Flight[]) {
  const { separationM, trackingMarginM } = context.ledger.dispatched.plan.rules;
  const occupants = flights.flatMap((flight): Occupant[] => {
    const presence = presenceOf(context, flight);
    return presence ? [{ ...presence, sysid: flight.sysid }] : [];
  });
  // Those in the air are spending charge, so they go first, the shortest of it ahead. The rest keep the plan's order.
  const inTheAir = waiting
    .filter((flight) => flight.aloft)
    .map((flight) => ({ flight, leftS: timeLeftS(flight, context.now()) }))
    .sort((a, b) => a.leftS - b.leftS)
    .map(({ flight }) => flight);
  const queue = [...inTheAir, ...waiting.filter((flight) => !flight.aloft)].map((flight): Applicant => ({
    sysid: flight.sysid,
    path: flight.aloft
      ? [nominalPlace(context, flight, flight.seen.at!), ...flight.course.ahead(flight.last.seq)]
      : flight.leg.points,
    airborne: flight.aloft,
    urgent: isUrgent(flight),
  }));
  const toleranceM = Math.min(LIMITS.clearanceToleranceM, trackingMarginM / 2);
  return arbitrate(occupants, queue, separationM + trackingMarginM - toleranceM);
}

function release(context: Context, flight: Flight): void {
  const { sysid, leg } = flight;
  flight.held = false;
  flight.track('stopped', false, context.now());
  if (flight.released) return;
  context.decide({ type: 'leg-released', sysid, leg: leg.index });
  if (leg.kind === 'homebound' && flight.course.legs[leg.index - 1]?.kind !== 'homebound') {
    context.announce('returning', 'info', `${context.roster.label(sysid)} is on its way home.`, { sysid });
  }
}
