// Turns one drone's telemetry, and the time that has passed, into events. It sends nothing.
import { speedOf } from '../../separation/reach.js';
import { groundDistance } from '../../site/geometry.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { CONDUCT, isHomebound, isOnPad, isOurs, isOverdue } from './conduct.js';
import { dropOut, handOver } from './handover.js';
import type { Member } from './member.js';
import { neverLeftM, watchTouchdown } from './touchdown.js';
import { movedM, slackM, slackMps } from './uncertainty.js';

export function watch(context: Context, member: Member): void {
  const { fleet, roster } = context;
  const { sysid } = member;
  member.track.update(fleet.vehicle(sysid)?.state, roster.chargeFraction(sysid), roster.entry(sysid)?.cells);
  if (isOnPad(member.state)) return watchPad(context, member);
  if (watchTouchdown(context, member)) return;
  watchControl(context, member);
  if (CONDUCT[member.state.is].group === 'leaving') watchTakeoff(context, member);
  watchProgress(context, member);
  if (!isOurs(member.state) || !member.track.report || !member.track.heartbeat) return;
  watchObedience(context, member);
  if (member.state.is === 'settling') watchArrival(context, member);
}

const movedFromPadM = ({ job, sortie, track }: Member): number =>
  movedM(job.rules, sortie.drone.accuracyM ?? 0, track.errors.accuracyM);

/** Between the yes and the command to arm, anything that changes the drone takes it out of the plan. */
function watchPad(context: Context, member: Member): void {
  const { sysid, state, track, helm, course } = member;
  if (state.is === 'unconfirmed') return;
  const [reason] = context.roster.readiness(sysid).reasons;
  const unreadyMs = member.spells.note('unready', reason !== undefined);
  const movedMs = member.spells.note(
    'moved',
    !!track.report && groundDistance(track.report.at, course.pad) > movedFromPadM(member),
  );
  const cause =
    (track.heartbeat?.value.armed && 'someone else has armed it') ||
    (movedMs >= LIMITS.movedMs && 'it has been moved') ||
    (unreadyMs >= context.settings.flight.healAfterS * 1000 && reason) ||
    helm?.takeover?.reason ||
    (isOverdue(state, context.now()) && `it is still ${state.is}, long after it should have been done`);
  if (cause) dropOut(context, member, cause);
}

function watchControl(context: Context, member: Member): void {
  const { sysid, state, helm, track } = member;
  if (!helm || !track.heartbeat) return;
  const { takeover, control } = helm;
  if (takeover) return handOver(context, member, takeover.cause, takeover.reason);
  if (state.is !== 'ordered' || !state.before) return;
  if (control === state.order) return context.decide({ type: 'order-obeyed', sysid });
  if (context.now() - state.sinceMs < LIMITS.orderMs || helm.controls.includes(state.order)) return;
  context.decide({ type: 'order-lapsed', sysid });
  const order = state.order === 'land' ? 'LAND' : 'RTL';
  const message = `${context.roster.label(sysid)} never got the order to ${order}, and is flown as before it. Give the order again if it still applies.`;
  context.announce('command-failed', 'alert', message, { sysid });
}

function watchTakeoff(context: Context, member: Member): void {
  const { sysid, state, track, helm, course } = member;
  const { report } = track;
  if (!report || !helm || !track.heartbeat?.value.armed) return;
  // Until it arms, its height on the pad is whatever its barometer has drifted to.
  if (context.now() - report.atMs > track.spells.lastedMs('armed')) return;
  // One that is called off lands at once, unless it is found to have gone too far for that.
  const risenM = report.geo.altitudeM;
  const hasGone = risenM > LIMITS.stoppableAboveM || groundDistance(report.at, course.pad) > neverLeftM(member);
  const isRising =
    risenM > LIMITS.airborneAboveM && (report.velocity.z > LIMITS.climbingMps || risenM > LIMITS.lowestTurnM);
  const hasLeft = state.is === 'aborting' ? hasGone && helm.control !== 'land' : hasGone || isRising;
  if (hasLeft) {
    context.decide({ type: 'took-off', sysid });
    context.recordSightings([member]);
    context.announce('launched', 'info', `${context.roster.label(sysid)} has taken off.`, { sysid });
  } else if (isOverdue(state, context.now())) context.decide({ type: 'abort', sysid });
}

function watchProgress(context: Context, member: Member): void {
  const { sysid, flight, track, helm, course } = member;
  const progress = helm?.progress;
  const fix = track.report;
  if (progress === undefined || !fix || !flight.onBoard) return;
  const ours = isOurs(member.state);

  // A finished mission reports its first item again, so only one that does so in the air has been tampered with.
  const isHigh = fix.heightM > LIMITS.stoppableAboveM;
  const isAmiss = progress === null || (progress.leg < flight.leg && (ours || !isHigh));
  const tampered = ours && isAmiss && isHigh;
  if (member.spells.note('tampered', tampered) > LIMITS.tamperedMs) {
    return handOver(context, member, 'station', 'something else moved its mission to another item');
  }
  if (isAmiss) return;
  member.progress = progress;
  if (!ours) return;

  const { leg, stage } = progress;
  if (leg > flight.leg && (stage !== 'flying' || !flight.holdSince)) {
    // One that was not watched on its way may have been there for long.
    const dueBootMs = fix.bootMs - (fix.atMs - flight.startedAtMs) + course.legs[0]!.nominalS * 1000;
    const watched = track.previous !== undefined && fix.bootMs - track.previous.bootMs < LIMITS.oldestFixMs;
    const bootMs = watched && helm!.verified ? fix.bootMs : Math.min(fix.bootMs, dueBootMs);
    context.decide({ type: 'gate-reached', sysid, leg, bootMs });
  }
  const { state } = member;
  const wasWaiting = CONDUCT[state.is].occupies === 'gate';
  if (stage !== 'flying' || (leg === state.flight.leg && !wasWaiting)) return;
  const wasHomebound = isHomebound(state);
  context.decide({ type: 'leg-started', sysid, leg });
  if (wasHomebound || !isHomebound(member.state)) return;
  const message = `${context.roster.label(sysid)} is on its way home by its own timer.`;
  context.announce('returning', 'warning', message, { sysid });
}

/** A decision that the drone has not obeyed is taken back, so that the others do not wait on it. */
function watchObedience(context: Context, member: Member): void {
  const { sysid, state, track, progress } = member;
  const { control, controls } = member.helm!;
  const nowMs = context.now();
  const onMission = CONDUCT[state.is].group === 'mission';
  const hasNotLeft = state.is === 'en-route' && progress.stage !== 'flying';
  const unobeyed = onMission ? control !== 'mission' || hasNotLeft : control !== 'guided';
  const unobeyedMs = Math.min(member.spells.note('unobeyed', unobeyed), nowMs - state.sinceMs);
  const hasLapsed = unobeyedMs > LIMITS.obeyMs + (nowMs - track.last!.atMs);

  if (onMission) {
    const isBack = state.flight.outsideSinceMs !== null && control === 'mission' && !controls.includes('guided');
    if (isBack) context.decide({ type: 'back-on-mission', sysid });
    if (hasLapsed) context.decide({ type: 'clearance-lapsed', sysid });
  } else if (unobeyed) {
    if (hasLapsed) context.decide({ type: 'stop-lapsed', sysid, flying: progress.stage === 'flying' });
  } else if (state.is === 'reloading') {
    if (isOverdue(state, nowMs)) context.decide({ type: 'no-route', sysid });
  } else if (isOverdue(state, nowMs) || (state.is === 'stopping' && track.isAtRest)) {
    // One that the wind never lets come to rest gets its route all the same.
    context.decide({ type: 'halted', sysid });
  }
}

export function stationError({ track, course }: Member): { errorM: number; heightErrorM: number } | undefined {
  const at = track.report?.at;
  if (!at || !course.station) return undefined;
  return { errorM: groundDistance(at, course.station), heightErrorM: at.z - course.station.z };
}

/** Whether it is within this many times the limits of arrival, which grow with the error of its fix. */
export function isNearStation(member: Member, limits: Context['settings']['flight'], times: number): boolean {
  const error = stationError(member);
  const extraM = slackM(member.track.errors.accuracyM);
  return (
    error !== undefined &&
    error.errorM <= times * limits.arrivalRadiusM + extraM &&
    Math.abs(error.heightErrorM) <= times * limits.arrivalHeightM + extraM / 4
  );
}

/** Arrival rests on position, height, speed and dwell. What the mission says it has reached is not enough. */
function watchArrival(context: Context, member: Member): void {
  const { sysid, track } = member;
  const rules = context.settings.flight;
  const data = stationError(member)!;
  const isSlow = speedOf(track.last!.velocity) <= rules.arrivalSpeedMps + slackMps(track.errors.accuracyM);
  const steady = isSlow && isNearStation(member, rules, 1);
  if (member.spells.note('steady', steady) < rules.arrivalDwellS * 1000) return;
  member.spells.note('steady', false);
  context.decide({ type: 'arrived', sysid });
  const errors = `${data.errorM.toFixed(2)} m off, ${Math.abs(data.heightErrorM).toFixed(2)} m in height`;
  context.announce('arrived', 'info', `${context.roster.label(sysid)} is on station (${errors}).`, { sysid, data });
}
