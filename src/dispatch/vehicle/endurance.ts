// How long a drone can stay, by its battery and by the hold on board.
import { hoverPowerW } from '../../performance/airspeed.js';
import { flightCost, hoverS, type FlightCost } from '../../performance/energy.js';
import type { Performance } from '../../performance/types.js';
import { speedOf } from '../../separation/reach.js';
import { atHeight, distance, groundDistance } from '../../site/geometry.js';
import { LIMITS } from '../limits.js';
import { CALM_MPS } from '../wind/air.js';
import { estimateOf, ownPerformance } from '../wind/own-wind.js';
import { isAloft, isHolding, isHomebound, isOurs } from './conduct.js';
import type { Member } from './member.js';

function drainWhPerS(member: Member): number {
  const { fractionPerS } = member.track.drain;
  if (fractionPerS === undefined) return hoverPowerW(ownPerformance(member)) / 3600;
  return fractionPerS * member.sortie.drone.airframe.capacityWh;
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

/** Of the legs home that it has not finished. */
function homeCost({ course, flight }: Member, performance: Performance): FlightCost {
  const total = { timeS: 0, energyWh: 0 };
  for (const { kind, points } of course.legs.slice(flight.leg)) {
    if (kind !== 'homebound') continue;
    const { timeS, energyWh } = flightCost(points, performance);
    total.timeS += timeS;
    total.energyWh += energyWh;
  }
  return total;
}

/** Asked many times a tick, of figures that change once a second at most. */
const BUDGETS = new WeakMap<Member, { basis: unknown[]; performance: Performance; home: FlightCost }>();

function budgetOf(member: Member): { performance: Performance; home: FlightCost } {
  const basis = [member.course, member.flight.leg, estimateOf(member)];
  const known = BUDGETS.get(member);
  if (known?.basis.every((each, index) => each === basis[index])) return known;
  const performance = ownPerformance(member, 1);
  return BUDGETS.set(member, { basis, performance, home: homeCost(member, performance) }).get(member)!;
}

/** The time of the legs home that it has not finished. */
export const homeLeftS = (member: Member): number => budgetOf(member).home.timeS;

/**
 * Seconds of hover after which even a way home with no waiting would land it below its reserve. One that is on its way
 * out has only what it will have at its station, so it turns back as soon as the wind shows that to be too little.
 */
export function spareS(member: Member, nowMs: number): number | null {
  const nowWh = chargeWh(member, nowMs);
  if (nowWh === null) return null;
  const { flight, track, sortie, progress } = member;
  const { performance, home } = budgetOf(member);
  const estimate = estimateOf(member);
  const whPerS = drainWhPerS(member);
  const thirst = Math.max(1, (3600 * whPerS) / hoverPowerW(performance));
  const goesOn = sortie.station !== null && flight.leg === 0 && flight.aim !== 'home';
  // In its first climb it has not yet had the time to show the wind.
  const showsNone = estimate ? estimate.basis === 'headway' : !(goesOn && progress.toward <= 1);
  const homeWh = home.energyWh * thirst * (showsNone ? LIMITS.unknownWindFactor : LIMITS.homeCostFactor);
  const report = goesOn && estimate && estimate.wind.speedMps >= CALM_MPS ? track.report : undefined;
  const outWh = report ? flightCost(member.legFrom(report.at), performance).energyWh : 0;
  return (nowWh - sortie.reserveWh - Math.max(homeWh, outWh + home.energyWh)) / whPerS;
}

/** The seconds within which the hold on board must have it leave, to keep its reserve with every gate waited out. */
export function unattendedLeftS(member: Member, nowWh: number, performance: Performance): number {
  const { reserveWh, homebound, gateS } = member.sortie;
  const spareWh = nowWh - reserveWh - homeCost(member, performance).energyWh;
  return hoverS(spareWh, performance) - (homebound.length - 1) * gateS;
}

/** Whether one that has not left could fly out and home in this wind, and keep its reserve. */
export function keepsReserveFromPad(member: Member, performance: Performance): boolean {
  const { course, sortie } = member;
  const arrivalWh = sortie.drone.chargeWh - flightCost(course.legs[0]!.points, performance).energyWh;
  return unattendedLeftS(member, arrivalWh, performance) >= sortie.gateS;
}

/** Seconds of hover before it must start for home, with time kept for waiting its turn. */
export function batteryLeftS(member: Member, nowMs: number): number | null {
  const seconds = spareS(member, nowMs);
  return seconds === null ? null : seconds - Math.max(member.sortie.gateS, member.landingQueueS, member.forecastWaitS);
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

/** The charge that it would land on its pad with, in the wind that it meets. Null while unknown. */
export function chargeAtHomeWh(member: Member, nowMs: number): number | null {
  const [nowWh, fix] = [chargeWh(member, nowMs), member.track.report];
  if (nowWh === null || !fix) return null;
  const { course, progress } = member;
  const path =
    isOurs(member.state) && (isHomebound(member.state) || isHolding(member.state))
      ? [...member.legFrom(fix.at), ...course.after(progress.leg)]
      : [fix.at, atHeight(course.pad, Math.max(fix.at.z, course.pad.z)), course.pad];
  const moves = path.filter((point, index) => index === 0 || distance(path[index - 1]!, point) > 0);
  return nowWh - flightCost(moves, ownPerformance(member)).timeS * drainWhPerS(member);
}

/** The least that a drone which cannot get home should still land with. */
export function leastChargeWh({ sortie }: Member): number {
  return Math.max(sortie.reserveWh / 2, LIMITS.leastChargeFraction * sortie.drone.airframe.capacityWh);
}

/** The charge that it would have after landing where it is. Null while unknown. */
export function chargeLandedHereWh(member: Member, nowMs: number): number | null {
  const [nowWh, fix] = [chargeWh(member, nowMs), member.track.report];
  if (nowWh === null || !fix) return null;
  const { airframe } = member.course.flyer;
  return nowWh - flightCost([fix.at, airframe.ground.under(fix.at)], airframe).timeS * drainWhPerS(member);
}
