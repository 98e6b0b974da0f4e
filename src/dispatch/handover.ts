// The ways in which a drone leaves our hands.
import { messageOf } from '../errors.js';
import type { Context } from './context.js';
import type { Flight } from './flight.js';

export function handOver(context: Context, flight: Flight, reason: string): void {
  const { sysid } = flight;
  if (flight.entry.handedOver && !flight.entry.handedOver.order) return;
  if (flight.unarmed) return dropOut(context, flight, reason);
  flight.exchanges.abort();
  context.decide({ type: 'handed-over', sysid, reason });
  const message = `${context.roster.label(sysid)} was taken over: ${reason}. It gets no commands until you resume or recall it by its id.`;
  context.announce('taken-over', 'alert', message, { sysid });
}

/** For a drone that is known to be on the ground. What the others do next is decided here too. */
export function dropOut(context: Context, flight: Flight, reason: string): void {
  const { sysid } = flight;
  const { ledger, decide, announce } = context;
  decide({ type: 'grounded', sysid, phase: 'dropped-out', flew: false, home: true });
  announce('dropped-out', 'alert', `${context.roster.label(sysid)} will not launch: ${reason.replace(/\.$/, '')}.`, {
    sysid,
  });
  if (ledger.recalled || ledger.holdFromMs !== null) return;
  if (context.settings.flight.onDropout === 'recall') {
    recallAll(context, 'A drone dropped out before the line was covered');
  } else if (!ledger.anyArmed) {
    // With everyone still on the ground, a whole new plan is better than a patched one.
    for (const other of [...context.flights.values()]) standDown(context, other);
  }
}

/** Cancels a sortie that has not begun. The drone stays a spare. */
export function standDown(context: Context, flight: Flight): void {
  context.decide({ type: 'grounded', sysid: flight.sysid, phase: 'idle', flew: false, home: true });
}

export function recallAll(context: Context, why: string): void {
  if (context.ledger.recalled && ![...context.flights.values()].some((flight) => flight.entry.paused)) return;
  context.decide({ type: 'recalled', sysid: null });
  context.announce(
    'recalled',
    'info',
    `${why}: ${context.ledger.anyArmed ? 'the swarm is coming home' : 'nothing will launch'}.`,
  );
}

/** An order that a drone never obeyed must not leave it with nobody to bring it home. */
export function watchOrder(context: Context, flight: Flight): void {
  const { sysid, entry, seen, exchanges } = flight;
  const { handedOver } = entry;
  if (!handedOver?.pending || !seen.heartbeat) return;
  if (!entry.modes.includes(seen.heartbeat.value.mode)) {
    context.decide({ type: 'handed-over', sysid, ...handedOver, pending: false });
  } else if (exchanges.settledBy(seen.heartbeat.atMs)) {
    context.decide({ type: 'order-lapsed', sysid });
    const message = `${context.roster.label(sysid)} never got the order to ${handedOver.order}, and is flown as before it. Give the order again if it still applies.`;
    context.announce('command-failed', 'alert', message, { sysid });
  }
}

/** Leaves the drone to its autopilot's own RTL or LAND. Sent once: a restart must not repeat it over a pilot. */
export function orderMode(context: Context, flight: Flight, order: 'RTL' | 'LAND', why: string): void {
  const { sysid, exchanges } = flight;
  const label = context.roster.label(sysid);
  const vehicle = context.fleet.vehicle(sysid);
  const failed = (cause: string) =>
    context.announce('command-failed', 'alert', `${label} did not switch to ${order}: ${cause}`, { sysid });
  if (!vehicle) return failed('it has not been heard.');
  exchanges.abort();
  const pending = flight.entry.handedOver?.pending ?? flight.entry.handedOver === null;
  context.decide({ type: 'handed-over', sysid, reason: why, order, pending });
  const warning = `${why}: ${label} is told to ${order === 'RTL' ? 'return by RTL' : 'land where it is'}. This gives up separation.`;
  context.announce('separation', 'warning', warning, { sysid });
  exchanges.start(
    'mode',
    (signal) => vehicle.setMode(order, signal),
    (error) => failed(messageOf(error)),
  );
}
