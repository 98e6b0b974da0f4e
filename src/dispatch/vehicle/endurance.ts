// How long a drone can stay, by its battery and by the hold on board.
import { flightCost } from '../../performance/energy.js';
import { speedOf } from '../../separation/reach.js';
import { atHeight, distance, groundDistance } from '../../site/geometry.js';
import { LIMITS } from '../limits.js';
import { isAloft, isHomebound, isOurs } from './conduct.js';
import type { Member } from './member.js';

function drainWhPerS({ sortie, track }: Member): number {
  const { capacityWh, hoverW } = sortie.drone.airframe;
  return track.drain.fractionPerS === undefined ? hoverW / 3600 : track.drain.fractionPerS * capacityWh;
}

/** A battery that has stopped reporting is counted down from its last reading. Null while the drone is not heard. */
export function chargeWh(member: Member, nowMs: number): number | null {
  const { track, flight } = member;
  const { drone } = flight.sortie;
  const whOf = (fraction: number) => (fraction - LIMITS.batteryStepFraction) * drone.airframe.capacityWh;
  if (track.chargeFraction !== undefined) return whOf(track.chargeFraction);
  if (!track.report) return null;
  const { lastCharge } = track;
  const sinceMs = lastCharge ? track.report.bootMs - lastCharge.bootMs : nowMs - flight.startedAtMs;
  return (lastCharge ? whOf(lastCharge.fraction) : drone.chargeWh) - (drainWhPerS(member) * sinceMs) / 1000;
}

/** By then its battery is flat, whatever it has been doing. */
export function flatAtMs({ flight }: Member): number {
  const { chargeWh: startWh, airframe } = flight.sortie.drone;
  return flight.startedAtMs + (3_600_000 * startWh) / airframe.hoverW;
}

/** The nominal time of the legs home that it has not finished. */
export function homeLeftS({ course, flight }: Member): number {
  const left = course.legs.slice(flight.leg).filter(({ kind }) => kind === 'homebound');
  return left.reduce((sum, { nominalS }) => sum + nominalS, 0);
}

/** Seconds of hover after which even a way home with no waiting would land it below its reserve. */
export function spareS(member: Member, nowMs: number): number | null {
  const nowWh = chargeWh(member, nowMs);
  if (nowWh === null) return null;
  const { drone, homeS, homeWh, reserveWh } = member.sortie;
  const whPerS = drainWhPerS(member);
  const costFactor = Math.max(1, whPerS / (drone.airframe.hoverW / 3600)) * LIMITS.homeCostFactor;
  return (nowWh - reserveWh - ((homeWh * homeLeftS(member)) / homeS) * costFactor) / whPerS;
}

/** Seconds of hover before it must start for home, with time kept for waiting its turn. */
export function batteryLeftS(member: Member, nowMs: number): number | null {
  const seconds = spareS(member, nowMs);
  return seconds === null ? null : seconds - Math.max(member.sortie.gateS, member.landingQueueS);
}

/** Seconds before its sortie has it start for home. */
export function slotLeftS({ flight, state, course, track }: Member, nowMs: number): number {
  const { holdS, gateS } = flight.sortie;
  const since = flight.holdSince;
  if (!since) return holdS + gateS + (isHomebound(state) ? 0 : course.legs[0]!.nominalS);
  const { last } = track;
  const heldMs = last ? last.bootMs - since.bootMs + nowMs - last.atMs : nowMs - since.atMs;
  return holdS + gateS - heldMs / 1000;
}

/** It leaves by its slot even with charge to spare, since the slots are what separates a swarm whose station dies. */
export function timeLeftS(member: Member, nowMs: number): number {
  return Math.min(slotLeftS(member, nowMs), batteryLeftS(member, nowMs) ?? Infinity);
}

/** It has used up what was kept for waiting. */
export function isUrgent(member: Member, nowMs: number): boolean {
  return isAloft(member.state) && (spareS(member, nowMs) ?? 0) < 0;
}

/** Its share of its cruising speed, where it is in the middle of a long level stretch and should have all of it. */
export function headway({ state, track, course, progress, sortie }: Member): number | undefined {
  const fix = track.report;
  if (!fix || state.is !== 'en-route' || progress.stage !== 'flying' || !track.heartbeat) return undefined;
  const { cruiseMps, accelerationMps2, climbMps, descentMps } = sortie.drone.airframe;
  const { points } = course.legs[progress.leg]!;
  const to = points[progress.toward]!;
  const levelM = groundDistance(fix.at, to);
  const isLevel = levelM / cruiseMps > Math.abs(to.z - fix.at.z) / Math.min(climbMps, descentMps);
  if (!isLevel || levelM < (cruiseMps * cruiseMps) / accelerationMps2) return undefined;
  const towardMps = (fix.velocity.x * (to.x - fix.at.x) + fix.velocity.y * (to.y - fix.at.y)) / levelM;
  return Math.min(speedOf(fix.velocity), towardMps) / cruiseMps;
}

/** The charge that it would land on its pad with, at the headway that it has been making. Null while unknown. */
export function chargeAtHomeWh(member: Member, nowMs: number, headwayShare = 1): number | null {
  const [nowWh, fix] = [chargeWh(member, nowMs), member.track.report];
  if (nowWh === null || !fix) return null;
  const { course, progress, sortie } = member;
  const { airframe } = sortie.drone;
  const path =
    isOurs(member.state) && isHomebound(member.state)
      ? [...member.legFrom(fix.at), ...course.after(progress.leg)]
      : [fix.at, atHeight(course.pad, fix.at.z), course.pad];
  const levelM = path.reduce((sum, point, index) => sum + groundDistance(path[Math.max(0, index - 1)]!, point), 0);
  const delayS = (levelM / airframe.cruiseMps) * (1 / Math.max(LIMITS.leastHeadway, Math.min(1, headwayShare)) - 1);
  const moves = path.filter((point, index) => index === 0 || distance(path[index - 1]!, point) > 0);
  return nowWh - (flightCost(moves, course.flyer.airframe).timeS + delayS) * drainWhPerS(member);
}

/** The least that a drone which cannot get home should still land with. */
export function leastChargeWh({ sortie }: Member): number {
  return Math.max(sortie.reserveWh / 2, LIMITS.leastChargeFraction * sortie.drone.airframe.capacityWh);
}

/** The charge that it would have after landing where it is. Null while unknown. */
export function chargeLandedHereWh(member: Member, nowMs: number): number | null {
  const [nowWh, fix] = [chargeWh(member, nowMs), member.track.report];
  if (nowWh === null || !fix) return null;
  return nowWh - flightCost([fix.at, atHeight(fix.at, 0)], member.course.flyer.airframe).timeS * drainWhPerS(member);
}
