// What the operator can tell a deployment. Without a sysid an order is for every drone that is still ours.
import { HoverlineError } from '../errors.js';
import type { Context } from './context.js';
import type { Flight } from './flight.js';
import { orderMode, recallAll, standDown } from './handover.js';

export function pause(context: Context, sysid?: number): void {
  if (sysid !== undefined) ours(context, sysid);
  context.decide({ type: 'paused', sysid: sysid ?? null, paused: true });
  const message = `${subject(context, sysid)} is paused. A braked drone does not come home by itself.`;
  context.announce('paused', 'warning', message, { sysid });
}

export function resume(context: Context, sysid?: number): void {
  if (sysid !== undefined) takeBack(context, flightOf(context, sysid));
  context.decide({ type: 'paused', sysid: sysid ?? null, paused: false });
  context.announce('unpaused', 'info', `${subject(context, sysid)} goes on.`, { sysid });
}

export function recall(context: Context, sysid?: number): void {
  if (sysid === undefined) return recallAll(context, 'Recalled');
  const flight = flightOf(context, sysid);
  takeBack(context, flight);
  // Left as a spare, it would be launched again at once to the place that it has just given up.
  if (flight.unarmed) context.decide({ type: 'grounded', sysid, phase: 'dropped-out', flew: false, home: true });
  else context.decide({ type: 'recalled', sysid });
  context.announce('recalled', 'info', `${subject(context, sysid)} is recalled.`, { sysid });
}

export function handToAutopilot(context: Context, order: 'RTL' | 'LAND', sysid?: number): void {
  if (sysid !== undefined && flightOf(context, sysid).unarmed) return recall(context, sysid);
  if (sysid === undefined) context.decide({ type: 'recalled', sysid: null });
  for (const flight of sysid === undefined ? [...context.flights.values()] : [flightOf(context, sysid)]) {
    const { handedOver } = flight.entry;
    const withItsPilot =
      handedOver && !handedOver.pending && (!handedOver.order || flight.seen.heartbeat?.value.mode !== 'RTL');
    if (flight.unarmed) standDown(context, flight);
    else if (sysid !== undefined || !withItsPilot) orderMode(context, flight, order, 'By your order');
  }
}

export function release(context: Context, sysid: number): void {
  const label = context.roster.label(sysid);
  if (!context.roster.entry(sysid)) {
    throw new HoverlineError('unknown-drone', `${label} is not in the fleet table, so it cannot be a spare.`);
  }
  if (context.flights.has(sysid)) {
    throw new HoverlineError('drone-in-flight', `${label} has not been seen to land. Release it once it has.`);
  }
  context.decide({ type: 'grounded', sysid, phase: 'idle', flew: false, home: true });
  context.announce('released', 'info', `${label} is a spare and may launch once it is ready. Stand clear.`, { sysid });
}

function takeBack(context: Context, flight: Flight): void {
  const { sysid } = flight;
  if (!flight.entry.handedOver) return;
  const mode = flight.seen.heartbeat?.value.mode;
  if (!mode || !flight.seen.at || !flight.aloft) {
    const message = `${context.roster.label(sysid)} cannot be taken back: it is not seen to be flying. Leave it to its pilot.`;
    throw new HoverlineError('drone-not-seen', message);
  }
  flight.exchanges.abort();
  flight.exchanges.last = null;
  context.decide({ type: 'modes', sysid, modes: [mode] });
  context.decide({ type: 'taken-back', sysid });
}

function flightOf(context: Context, sysid: number): Flight {
  const flight = context.flights.get(sysid);
  if (flight) return flight;
  throw new HoverlineError(
    'drone-not-flying',
    `${context.roster.label(sysid)} has no flight. See the status for those that do.`,
  );
}

function ours(context: Context, sysid: number): void {
  if (!flightOf(context, sysid).entry.handedOver) return;
  throw new HoverlineError('drone-taken-over', `${context.roster.label(sysid)} has been taken over. Resume it first.`);
}

function subject(context: Context, sysid?: number): string {
  return sysid === undefined ? 'The swarm' : context.roster.label(sysid);
}
