// Turns one drone's telemetry into decisions and events. It sends nothing.
import { fresh, isSilent } from '../autopilot/telemetry/fresh.js';
import type { VehicleState } from '../autopilot/types.js';
import { watchArrival } from './arrival.js';
import type { Context } from './context.js';
import type { Flight } from './flight.js';
import { dropOut, handOver, watchOrder } from './handover.js';
import { LIMITS } from './limits.js';
import { movedM } from './plan-check.js';

export function watch(context: Context, flight: Flight): void {
  const state = context.fleet.vehicle(flight.sysid)?.state;
  look(context, flight, state);
  watchSilence(context, flight, state);
  flight.track('unseen', !flight.seen.at, context.now());
  if (flight.unarmed) return watchPad(context, flight, state);
  if (watchTouchdown(context, flight)) return;
  watchOrder(context, flight);
  watchMode(context, flight);
  if (!flight.aloft) watchTakeoff(context, flight);
  if (flight.running) watchMission(context, flight);
  watchStop(context, flight);
  watchArrival(context, flight);
}

function look({ now, line, roster }: Context, flight: Flight, state: VehicleState | undefined): void {
  const nowMs = now();
  if (!state || state.idConflict) {
    flight.seen = {};
    return;
  }
  const position = fresh(state, 'position', nowMs);
  const at = position && line.frame.toLocal(position);
  const seqIsOfThisMission =
    flight.entry.startedBootMs !== null && (state.missionSeq?.atMs ?? 0) > flight.seqValidFromMs;
  const chargeFraction = roster.chargeFraction(flight.sysid);
  flight.seen = {
    heartbeat: fresh(state, 'heartbeat', nowMs) && state.heartbeat,
    position,
    at,
    seq: seqIsOfThisMission ? fresh(state, 'missionSeq', nowMs) : undefined,
    chargeFraction,
  };
  if (!position || !at) return;
  flight.last.at = at;
  flight.last.atMs = nowMs;
  if (flight.seen.heartbeat?.value.armed && at.z > LIMITS.airborneAboveM) flight.seenAloft = true;
  if (!flight.aloft || chargeFraction === undefined) return;
  flight.lastCharge = { fraction: chargeFraction, bootMs: position.bootMs };
  flight.drain.observe(chargeFraction, position.bootMs);
}

function watchSilence({ now, announce, roster }: Context, flight: Flight, state: VehicleState | undefined): void {
  const { sysid } = flight;
  const silent = !state || isSilent(state, now());
  if (silent && flight.entry.armSent) flight.missedSinceArming = true;
  if (silent && flight.silentSinceMs === null) {
    flight.silentSinceMs = state?.lastHeardMs ?? now();
    const outlook = flight.running && !flight.held ? ' If it is still flying, its mission will bring it home.' : '';
    if (state) announce('silent', 'alert', `${roster.label(sysid)} has fallen silent.${outlook}`, { sysid });
  } else if (!silent && flight.silentSinceMs !== null) {
    flight.silentSinceMs = null;
    announce('heard-again', 'info', `${roster.label(sysid)} is heard again.`, { sysid });
  }
}

/** Between the yes and the command to arm, anything that changes the drone takes it out of the plan. */
function watchPad(context: Context, flight: Flight, state: VehicleState | undefined): void {
  if (flight.needsYes) return;
  const { heartbeat, at } = flight.seen;
  const { pad } = flight.course;
  const [reason] = context.roster.readiness(flight.sysid).reasons;
  const unreadyMs = flight.track('unready', reason !== undefined, context.now());
  flight.bootCount ??= state?.bootCount;

  if (heartbeat?.value.armed) return dropOut(context, flight, 'someone else has armed it');
  if (state && state.bootCount !== flight.bootCount) return dropOut(context, flight, 'it has restarted');
  if (at && Math.hypot(at.x - pad.x, at.y - pad.y) > movedM(context.ledger.dispatched.plan.rules))
    return dropOut(context, flight, 'it has been moved');
  if (reason && unreadyMs >= context.settings.flight.healAfterS * 1000) return dropOut(context, flight, reason);
  watchMode(context, flight);
}

function watchMode(context: Context, flight: Flight): void {
  const { heartbeat } = flight.seen;
  const { sysid, entry, exchanges } = flight;
  if (!heartbeat || entry.handedOver) return;
  const { mode, failsafe } = heartbeat.value;
  const asked = entry.modes.at(-1);
  if (asked === undefined) return context.decide({ type: 'modes', sysid, modes: [mode] });

  if (entry.modes.length > 1 && !exchanges.running) {
    const succeeded = exchanges.last?.succeeded ?? false;
    const settled = exchanges.settledBy(heartbeat.atMs);
    // Once our change has taken, a return to the mode before it is somebody else's doing.
    if (mode === asked ? succeeded || settled : succeeded && settled && flight.aloft) {
      context.decide({ type: 'modes', sysid, modes: [asked] });
    }
  }
  if (!entry.modes.includes(mode)) {
    handOver(context, flight, `${failsafe ? 'a failsafe' : 'its pilot or another station'} switched it to ${mode}`);
  }
}

function watchStop(context: Context, flight: Flight): void {
  const mode = flight.seen.heartbeat?.value.mode;
  const halting = (mode === 'BRAKE' && flight.held) || (mode === 'GUIDED' && flight.entry.stopping);
  flight.track('stopped', halting && (flight.speedMps ?? Infinity) <= LIMITS.stoppedMps, context.now());
}

function watchTakeoff(context: Context, flight: Flight): void {
  const { position } = flight.seen;
  const { sysid } = flight;
  if (!position || !flight.seenAloft) return;
  context.decide({ type: 'launched', sysid, bootMs: position.bootMs });
  context.announce('launched', 'info', `${context.roster.label(sysid)} has taken off.`, { sysid });
}

function watchTouchdown(context: Context, flight: Flight): boolean {
  const { heartbeat, at } = flight.seen;
  const { sysid } = flight;
  if (!heartbeat || heartbeat.value.armed) return false;
  if (!flight.aloft && !flight.exchanges.settledBy(heartbeat.atMs)) return false;
  const mayHaveFlown = flight.aloft || flight.missedSinceArming;
  // After a restart of the station the heartbeat comes before any position, and the position says whether it is home.
  const place = at ?? (flight.seenAloft ? flight.last.at : undefined);
  const waitedMs = flight.track('disarmed', true, context.now());
  if (mayHaveFlown && !place && waitedMs < context.settings.flight.healAfterS * 1000) return true;

  const { pad } = flight.course;
  const fromPadM = place ? Math.hypot(place.x - pad.x, place.y - pad.y) : null;
  const home = fromPadM !== null && fromPadM <= LIMITS.homeWithinM;
  if (!flight.aloft && (home || !mayHaveFlown)) {
    dropOut(context, flight, 'it is disarmed and was not seen to take off');
    return true;
  }
  const away = fromPadM === null ? 'is down, at an unknown place' : `is down ${fromPadM.toFixed(0)} m from its pad`;
  context.decide({ type: 'grounded', sysid, phase: 'landed', flew: true, home });
  context.announce(
    'landed',
    home ? 'info' : 'alert',
    `${context.roster.label(sysid)} ${home ? 'has landed on its pad' : away}.`,
    { sysid, data: { home, fromPadM } },
  );
  return true;
}

function watchMission(context: Context, flight: Flight): void {
  const { seq, position } = flight.seen;
  const { sysid, course, entry } = flight;
  if (seq === undefined || !position) return;

  // A finished mission reports its first item again, so only one that does so in the air has been tampered with.
  const offMission = seq < flight.leg.waitSeq || seq >= course.mission.items.length;
  const tampered = offMission && position.altitudeM > LIMITS.stoppableAboveM;
  if (flight.track('off-mission', tampered, context.now()) > 2 * LIMITS.settleMs) {
    return handOver(context, flight, `something else moved its mission to item ${seq}`);
  }
  if (offMission) {
    flight.seen.seq = undefined;
    return;
  }

  const watchedOnItsWay = flight.verified;
  if (seq !== flight.last.seq) flight.gateSinceBootMs = watchedOnItsWay ? position.bootMs : null;
  flight.last.seq = seq;

  const { holdSeq } = course.mission;
  if (holdSeq !== null && seq >= holdSeq && !entry.holdSince) {
    const dueBootMs = (entry.startedBootMs ?? 0) + course.legs[0]!.nominalS * 1000;
    const sinceBootMs = watchedOnItsWay ? position.bootMs : Math.min(position.bootMs, dueBootMs);
    context.decide({ type: 'holding', sysid, sinceBootMs });
  }
  if (seq >= flight.leg.firstSeq && !flight.released) {
    context.decide({ type: 'leg-released', sysid, leg: flight.leg.index });
    if (!flight.homebound) return;
    context.decide({ type: 'recalled', sysid });
    const message = `${context.roster.label(sysid)} is on its way home by its own timer.`;
    context.announce('returning', 'warning', message, { sysid });
  }
}
