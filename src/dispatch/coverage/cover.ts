// What is covered, by where the drones are and by where they are going.
import type { Sortie, Station } from '../../planning/types.js';
import { totalLengthM } from '../../site/line.js';
import { extraAcrossM } from '../../site/margins.js';
import type { Stretch } from '../../site/types.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { CONDUCT, isHomebound, isOurs } from '../vehicle/conduct.js';
import type { Member } from '../vehicle/member.js';
import { slackM } from '../vehicle/uncertainty.js';

/** It has been at its station, or is only shifting from one, and has not left for home. */
function isAtWork({ state }: Member): boolean {
  const { sortie, holdSince } = state.flight;
  const hasArrived =
    state.is === 'on-station' || (holdSince !== null && (state.is !== 'settling' || state.sinceMs > holdSince.atMs));
  return isOurs(state) && !isHomebound(state) && (hasArrived || sortie.drone.airborne);
}

/** What its worsened accuracy takes off its radius. The plan's overlap already holds the error that it had then. */
function unplannedErrorM(member: Member): number {
  const { job, track } = member;
  const { accuracyM } = track.errors;
  if (!member.isLessAccurateThanPlanned) return 0;
  // In whole metres, so that the search for more cover is not begun again at each report.
  return Math.ceil(slackM(accuracyM) - extraAcrossM(job.site) / 2);
}

/** What it covers from where it was last seen. One that is only passing by, or off its height, covers nothing. */
function coveredLast({ line, settings }: Context, member: Member): Stretch[] {
  const { drone } = member.sortie;
  const { last } = member.track;
  if (!last || !isAtWork(member)) return [];
  // On a slope, a fix that wanders finds other ground under it than the station's.
  const offsM = [last.heightM - drone.altitudeM, last.at.z - (member.course.station?.z ?? Infinity)];
  if (offsM.every((offM) => Math.abs(offM) > 2 * settings.flight.arrivalHeightM)) return [];
  return line.coveredBy(last.geo, drone.radiusM - unplannedErrorM(member));
}

export function coveredNow(context: Context, member: Member): Stretch[] {
  return member.track.reported ? coveredLast(context, member) : [];
}

export function darkNow(context: Context): Stretch[] {
  return context.line.darkStretches([...context.members.values()].flatMap((member) => coveredNow(context, member)));
}

/** Those who are not heard, where the line would be whole if they are still as they were. */
export function presumedAtWork(context: Context): Member[] | undefined {
  const members = [...context.members.values()];
  const unheard = members.filter((member) => !member.track.reported && isAtWork(member));
  if (unheard.length === 0) return undefined;
  return context.line.darkStretches(members.flatMap((member) => coveredLast(context, member))).length === 0
    ? unheard
    : undefined;
}

/** It is at its station or on its way there, and can be counted on. A short dropout does not change that. */
export function isServing({ settings }: Context, member: Member): boolean {
  const { state, track, spells } = member;
  const isLost = CONDUCT[state.is].group === 'not-ours' || state.is === 'aborting';
  const hasNoRoute = (state.is === 'stopped' || state.is === 'stopping') && !state.flight.onBoard;
  if (isLost || hasNoRoute || state.flight.aim === 'home' || !member.nextSortie.station) return false;
  const patienceMs = settings.flight.healAfterS * 1000;
  return track.spells.lastedMs('unreported') < patienceMs && spells.lastedMs('off-station') < patienceMs;
}

const stationCover = new WeakMap<Sortie, { lessM: number; covers: Stretch[] }>();

/** What it can be counted on to cover once it is at its station. */
function coveredAtStation({ line, swarm: { job } }: Context, member: Member): Stretch[] {
  const sortie = member.nextSortie;
  const { station } = sortie;
  if (!station) return [];
  const unplannedM = unplannedErrorM(member);
  const lessM = Math.min(LIMITS.leastOverlapM, job.rules.overlapM) + extraAcrossM(job.site) / 2 + unplannedM;
  if (stationCover.get(sortie)?.lessM !== lessM) {
    // The planner may have made do with a thinner margin, and would not plan again for what it holds to be covered.
    const answersFor = unplannedM === 0 && extraAcrossM(job.site) > 0 ? [station.covers] : [];
    stationCover.set(sortie, { lessM, covers: [...line.coveredBy(station, station.radiusM - lessM), ...answersFor] });
  }
  return stationCover.get(sortie)!.covers;
}

/** Its station, answering for no more than its present accuracy lets it. */
export function stationServed(context: Context, member: Member): Station | undefined {
  const { station } = member.nextSortie;
  if (!station || unplannedErrorM(member) === 0) return station ?? undefined;
  const covers = coveredAtStation(context, member)
    .map(({ fromM, toM }) => ({ fromM: Math.max(fromM, station.covers.fromM), toM: Math.min(toM, station.covers.toM) }))
    .find(({ fromM, toM }) => fromM < toM);
  return covers && { ...station, covers };
}

/** The metres that these drones leave dark once each is at its station. */
export function darkWithM(context: Context, members: Member[]): number {
  return totalLengthM(context.line.darkStretches(members.flatMap((member) => coveredAtStation(context, member))));
}
