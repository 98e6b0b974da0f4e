// What stands between a drone and its pad: the queue for it, and anything parked on it.
import { fresh } from '../autopilot/telemetry/fresh.js';
import { groundDistance, pathDistance } from '../site/geometry.js';
import { hold, isHoldable } from './breach.js';
import type { Context } from './context.js';
import { homeLeftS, spareS } from './endurance.js';
import type { Flight } from './flight.js';
import { LIMITS } from './limits.js';

/** Drones that would run low together cannot land together. Gives each the time by which it must leave earlier. */
export function budgetLandingQueues({ flights, ledger }: Context): void {
  const { separationM, trackingMarginM } = ledger.dispatched.plan.rules;
  const clearanceM = separationM + trackingMarginM;
  const landings = [...flights.values()].flatMap((flight) => {
    const hoverS = flight.aloft && !flight.entry.handedOver ? spareS(flight) : null;
    if (hoverS === null) return [];
    const { points: path, nominalS } = flight.course.legs.at(-1)!;
    const takesS = nominalS + LIMITS.turnOverS;
    const reachM = groundDistance(path[0]!, flight.course.pad);
    return { flight, path, reachM, takesS, downByS: hoverS + homeLeftS(flight) };
  });
  landings.sort((a, b) => b.downByS - a.downByS);
  for (const [index, own] of landings.entries()) {
    const latestS = own.downByS;
    for (const later of landings.slice(0, index)) {
      const startsS = later.downByS - later.takesS;
      const apartM = groundDistance(own.flight.course.pad, later.flight.course.pad) - own.reachM - later.reachM;
      if (startsS < own.downByS && apartM < clearanceM && pathDistance(own.path, later.path) < clearanceM) {
        own.downByS = startsS;
      }
    }
    own.flight.landingQueueS = latestS - own.downByS;
  }
}

/** Holds a drone short of a pad on which another has been put down. */
export function guardPad(context: Context, flight: Flight): void {
  const { at } = flight.seen;
  const { sysid, course } = flight;
  const nearing = flight.running && flight.leg === course.legs.at(-1) && (flight.entry.recalled || flight.released);
  const near = nearing && at && groundDistance(at, course.pad) <= LIMITS.padWatchM;
  const squatter = near ? parkedOn(context, flight) : undefined;
  const takenMs = flight.track('pad-taken', squatter !== undefined, context.now());
  if (squatter === undefined) return;
  if (isHoldable(flight)) hold(flight);
  if (takenMs > 0) return;
  const message = `${context.roster.label(squatter)} stands on the pad of drone ${sysid}, which waits in the air. Move it.`;
  context.announce('separation', 'alert', message, { sysid });
}

function parkedOn({ fleet, flights, ledger, line, now }: Context, { course }: Flight): number | undefined {
  const { sorties, spares } = ledger.dispatched.plan;
  const isOnPad = (place: { lat: number; lon: number }) =>
    groundDistance(line.frame.toLocal({ ...place, altitudeM: 0 }), course.pad) < LIMITS.padRadiusM;
  return fleet.vehicles().find(({ sysid, state }) => {
    const position = fresh(state, 'position', now());
    if (!position || flights.get(sysid)?.aloft || !isOnPad(position)) return false;
    // Pads that were this close when the operator said yes are the operator's choice.
    const planned = sorties.find((sortie) => sortie.sysid === sysid)?.drone ?? spares.find((it) => it.sysid === sysid);
    return !planned || !isOnPad(planned.pad);
  })?.sysid;
}
