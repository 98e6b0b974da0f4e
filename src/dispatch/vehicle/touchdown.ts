// How a flight ends: on its pad, elsewhere, in a crash, or unseen.
import { groundDistance, type Vec3 } from '../../site/geometry.js';
import type { GeoPoint } from '../../site/types.js';
import { allowanceAt } from '../clearance/terrain.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { CONDUCT, isAloft, isOurs, isOverdue } from './conduct.js';
import { dropOut, handOver, recallAll } from './handover.js';
import type { Member } from './member.js';
import { hasStruckGround, hasStruckUnknown } from './strike.js';
import type { End } from './state.js';
import type { Sighting } from './track.js';
import { homeWithinM, slackM, unseenDriftM } from './uncertainty.js';

/** No autopilot comes down this much faster than it is set to, and no pilot this fast near the ground. */
const FALLING_FACTOR = 2;
const LEAST_FALLING_MPS = 4;
const PILOT_FALLING_MPS = 7;
/** A drone that disarms above its pad's height is watched this long, to tell a hilltop from a fall. */
const SETTLING_MS = 2000;
/** An autopilot that is handed a fast descent has slowed it by then. */
const ARRESTED_MS = 8000;
/** A drone that seemed to fall has recovered once it has flown for this long. */
const RECOVERED_MS = 3000;
/** Twice as long as an autopilot takes to disarm on the ground. */
const GROUNDED_MS = 20_000;
/** Only a drone that was heard for the last of its descent is known to have landed, and not fallen. */
const WATCHED_DOWN_MS = 5000;
const GRAVITY_MPS2 = 9.81;

/** True where the drone is down or falling, so that nothing else about it needs watching. */
export function watchTouchdown(context: Context, member: Member): boolean {
  const { sysid, state, track, helm } = member;
  const { heartbeat, report } = track;
  const disarmed = heartbeat?.value.armed === false;
  const disarmedMs = member.spells.note('disarmed', disarmed);

  if (state.is === 'falling') {
    // The ground may be metres from where the site has it, so a wreck is known by lying still and drawing nothing.
    const isUp = (report?.heightM ?? 0) > LIMITS.lowestTurnM || (!member.course.ground.isLevel && !track.isAtRest);
    const liesStill = track.isAtRest && track.isIdling;
    const isHeldUp = !!report && !disarmed && isUp && !liesStill && report.velocity.z > -LEAST_FALLING_MPS;
    const hasHit = disarmed ? track.isAtRest : isOverdue(state, context.now()) && !isHeldUp && !isFalling(member);
    if (member.spells.note('held-up', isHeldUp) >= RECOVERED_MS)
      handOver(context, member, 'pilot', 'it fell, and has recovered');
    else if (hasHit || (disarmed && isOverdue(state, context.now()))) endFlight(context, member, 'crashed');
    return true;
  }
  member.spells.note('held-up', false);
  member.spells.note('autopilot-flown', helm?.control !== 'manual');
  const hasFallen = isFalling(member);
  if (hasFallen || hasStruckGround(member)) {
    context.decide({ type: 'falling', sysid });
    const message = `${context.roster.label(sysid)} ${hasFallen ? 'is falling' : 'seems to have hit the ground'}, ${describePlace(report!.geo)}.`;
    context.announce('contingency', 'alert', message, { sysid, data: { fault: 'falling', position: report!.geo } });
    return true;
  }
  if (hasStruckUnknown(member)) {
    const message = `${context.roster.label(sysid)} stopped dead on its route and has not moved since, so it seems to have hit something, ${describePlace(report!.geo)}.`;
    context.announce('contingency', 'alert', message, { sysid, data: { fault: 'falling', position: report!.geo } });
    endFlight(context, member, 'crashed');
    // Whatever it hit may be on the others' routes too, and on those of any spare that would replace it.
    recallAll(context, 'A drone has hit something that the site does not show');
    return true;
  }
  if (!disarmed) return watchGrounding(context, member);

  const leaving = CONDUCT[state.is].group === 'leaving';
  if (leaving && (!helm?.settledBy(heartbeat.atMs) || context.now() - state.sinceMs < SETTLING_MS)) return false;
  // After a restart of the station the heartbeat comes before any position, and the position says whether it is home.
  const isPlaced = report && (report.heightM < LIMITS.downM || disarmedMs >= SETTLING_MS);
  if (!isPlaced && disarmedMs < context.settings.flight.healAfterS * 1000) return true;

  const end = isPlaced ? endAt(report, member.course.pad) : 'unknown';
  // One that never left may have wandered further than a landing may miss by.
  const hasStayed = leaving && isPlaced && groundDistance(report.at, member.course.pad) <= neverLeftM(member);
  if (!hasStayed) endFlight(context, member, end);
  else if (state.is === 'launching') dropOut(context, member, 'it is disarmed and was not seen to take off');
  else {
    // Left as a spare, one that the operator called off would be launched again at once.
    const again = state.flight.aim !== 'home' || context.swarm.recalled;
    context.decide({ type: again ? 'stood-down' : 'dropped-out', sysid });
    const message = `${context.roster.label(sysid)} is on its pad and disarmed: its launch was called off.`;
    context.announce('recalled', 'info', message, { sysid });
  }
  return true;
}

/** A wreck stays armed, and so does a drone that the wind leans on, since neither autopilot notices the ground. */
function watchGrounding(context: Context, member: Member): boolean {
  const { sysid, state, track, course } = member;
  const { report } = track;
  const isGrounded = isAloft(state) && !!track.heartbeat && !!report && standsOnGround(member, report);
  const groundedMs = member.spells.note('grounded', isGrounded);
  if (groundedMs < GROUNDED_MS) return false;
  const message = `${context.roster.label(sysid)} is on the ground and still armed, so its motors may be running. Keep clear of it, and have its pilot hold the throttle down or stop the motors.`;
  context.announce('contingency', 'alert', message, { sysid, data: { fault: 'down-armed', position: report!.geo } });
  const wasWatchedDown = track.spells.lastedMs('reported') > groundedMs + WATCHED_DOWN_MS;
  endFlight(context, member, wasWatchedDown ? endAt(report!, course.pad) : 'unknown');
  return true;
}

/** Its height alone cannot tell where the ground or its barometer is out. It must also have no reason to hover. */
function standsOnGround(member: Member, { at, heightM, velocity }: Sighting): boolean {
  const { state, track, course, helm, progress, sortie } = member;
  const allowanceM = allowanceAt(member, at);
  if (!track.isAtRest || heightM >= LIMITS.downM + allowanceM + unseenDriftM(member.job)) return false;
  if (heightM < LIMITS.downM && course.ground.isLevel) return true;
  if (velocity.z < -sortie.drone.airframe.landMps / 2) return false;
  const isAtLastPoint =
    progress.leg === course.legs.length - 1 && progress.toward === course.legs.at(-1)!.points.length - 1;
  const isLanding =
    helm?.control === 'land' ||
    (helm?.control === 'straight-home' && groundDistance(at, course.pad) <= homeWithinM(track.errors.accuracyM)) ||
    ((helm?.control === 'mission' || helm?.control === 'return-path') && isAtLastPoint);
  const isUnderground = heightM < LIMITS.downM - allowanceM && course.ground.isKnownAt(at);
  return isLanding || (track.isIdling && !isOurs(state)) || isUnderground;
}

/** Further than this from its pad, a drone that was told to arm has flown. */
export function neverLeftM({ track: { errors } }: Member): number {
  return homeWithinM(errors.accuracyM) + slackM(errors.accuracyM);
}

export function endAt({ at, accuracyM }: Sighting, pad: Vec3): End {
  return groundDistance(at, pad) <= homeWithinM(accuracyM ?? 0) ? 'home' : 'elsewhere';
}

/** By its speed, or by having lost more height than it could have flown down while it was not seen. */
function isFalling({ track, spells, sortie }: Member): boolean {
  const { report, previous } = track;
  if (!report || !previous) return false;
  const flownMps = Math.max(LEAST_FALLING_MPS, FALLING_FACTOR * sortie.drone.airframe.descentMps);
  const limitMps = spells.lastedMs('autopilot-flown') < ARRESTED_MS ? Math.max(PILOT_FALLING_MPS, flownMps) : flownMps;
  return report.velocity.z < -limitMps || hasDropped(previous, report, limitMps);
}

function hasDropped(before: Sighting, after: Sighting, limitMps: number): boolean {
  const lostM = before.at.z - after.at.z;
  const seconds = (after.bootMs - before.bootMs) / 1000;
  // More than any fall could lose is an estimate that has jumped.
  const mostM = LIMITS.downM + seconds * ((GRAVITY_MPS2 * seconds) / 2 - before.velocity.z);
  return seconds > 0 && lostM > LIMITS.stoppableAboveM && lostM > limitMps * seconds && lostM <= mostM;
}

export function endFlight(context: Context, member: Member, end: End): void {
  const { sysid, track, course } = member;
  announceEnd(context, sysid, end, track.last, course.pad);
}

export function announceEnd(context: Context, sysid: number, end: End, last: Sighting | undefined, pad: Vec3): void {
  const position = last?.geo ?? null;
  const fromPadM = last && end !== 'unknown' ? groundDistance(last.at, pad) : null;
  const where = position ? describePlace(position) : 'at no known place';
  const away = `${fromPadM?.toFixed(0)} m from its pad, ${where}`;
  const story = {
    home: 'has landed on its pad',
    elsewhere: `is down ${away}`,
    crashed: `has crashed ${away}`,
    unknown: `is down, at an unknown place. It was last seen ${where}`,
  }[end];
  context.decide({ type: 'down', sysid, end, position });
  context.announce('landed', end === 'home' ? 'info' : 'alert', `${context.roster.label(sysid)} ${story}.`, {
    sysid,
    data: { home: end === 'home', fromPadM, end, position },
  });
}

export function describePlace({ lat, lon }: GeoPoint): string {
  return `at ${lat.toFixed(6)}, ${lon.toFixed(6)}`;
}
