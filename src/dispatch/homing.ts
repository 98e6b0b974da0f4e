// Decides when each drone stops what it is doing: paused, recalled, relieved or short of charge.
import { flightCost } from '../performance/energy.js';
import { hold, isHoldable } from './breach.js';
import type { Context } from './context.js';
import { darkWithM, isServing } from './coverage.js';
import { batteryLeftS, slotLeftS } from './endurance.js';
import type { Flight } from './flight.js';
import { standDown } from './handover.js';
import { LIMITS } from './limits.js';

/** Turns a pause or a recall into what it means for a drone in its present state. */
export function obeyOrders(context: Context, flight: Flight): void {
  const { entry, sysid, seen } = flight;
  if (entry.handedOver) return;
  if (flight.unarmed && (entry.recalled || !context.isRecording())) return standDown(context, flight);
  if (!flight.aloft) {
    // Left unstarted, an armed drone disarms by itself.
    if (entry.recalled) flight.exchanges.abort();
    return;
  }
  if (entry.paused && isHoldable(flight)) hold(flight);
  if (!entry.recalled || !flight.running || flight.leg.kind !== 'outbound' || !seen.at) return;
  const leftS = flightCost([seen.at, ...flight.course.ahead(flight.last.seq)], flight.sortie.drone.airframe).timeS;
  const worthTurning = leftS > LIMITS.turnRoundAboveS || flight.held || !flight.released;
  if (worthTurning && seen.at.z > LIMITS.stoppableAboveM) context.decide({ type: 'stopping', sysid });
}

export function sendHomeWhoIsDone(context: Context): void {
  const flights = [...context.flights.values()];
  for (const flight of flights) {
    const { entry, sysid, seen } = flight;
    if (!flight.aloft || entry.handedOver || !seen.at) continue;
    const label = context.roster.label(sysid);
    if (flight.track('no-battery', seen.chargeFraction === undefined, context.now()) === 0) {
      const message = `${label} reports no battery level. It will leave by an estimate of its charge.`;
      context.announce('battery', 'warning', message, { sysid });
    }

    // One that is already coming home may be paused for a gate's time more.
    const graceS = entry.recalled ? (entry.paused ? flight.sortie.gateS : Infinity) : 0;
    if ((batteryLeftS(flight) ?? Infinity) + graceS <= 0) {
      context.decide({ type: 'recalled', sysid });
      context.announce('battery', 'warning', `${label} must come home to land above its reserve.`, { sysid });
    } else if (flight.holding && !entry.recalled && !entry.paused) {
      const why = reasonToLeave(context, flight, flights);
      if (!why) continue;
      context.decide({ type: 'recalled', sysid });
      context.announce('relief', 'info', `${label} ${why}.`, { sysid });
    }
  }
}

function reasonToLeave(context: Context, flight: Flight, flights: Flight[]): string | undefined {
  const slotOver = slotLeftS(flight, context.now()) <= 0;
  if (!flight.entry.replaced) return slotOver ? 'has come to the end of its time on station' : undefined;
  const others = flights.filter((other) => other !== flight && isServing(context, other));
  const neededBeside = (those: Flight[]) => darkWithM(context, those) > darkWithM(context, [...those, flight]) + 0.01;
  if (!neededBeside(others.filter((other) => other.arrived && other.seen.at))) return 'has been relieved';
  // With its relief on the way, it stays past its slot for as long as its battery allows.
  const reliefComing = !neededBeside(others) && flight.seen.chargeFraction !== undefined;
  return slotOver && !reliefComing ? 'has come to the end of its time on station' : undefined;
}
