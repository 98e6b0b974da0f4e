import {
  boxesNear,
  boxOf,
  conflictWith,
  occupancyOf,
  type Certainty,
  type Occupancy,
} from '../../separation/occupancy.js';
import type { Vec3 } from '../../site/geometry.js';
import type { Uncertainty } from '../vehicle/uncertainty.js';

export interface Holder {
  sysid?: number;
  occupancy: Occupancy;
  uncertainty?: Uncertainty;
}

export interface Applicant {
  sysid: number;
  /** What it asks to fly, from where it is. */
  path: Vec3[];
  /** By then it should have flown it. What cannot be reached before does not stand in its way, unless it is sure. */
  byMs: number;
  heeds: Certainty;
  airborne: boolean;
  /** Its battery calls it home, so none that has more to spare may pass it in the queue. */
  isDue: boolean;
  uncertainty: Uncertainty;
  /** How much further than planned it keeps from this one. */
  wideningM(holder: Holder): number;
}

export type Ruling =
  { cleared: true } | { cleared: false; waitsFor: number | undefined; lasting: boolean; widened: boolean };

export const waitingWillNotClear = (ruling: Ruling): boolean => !ruling.cleared && ruling.lasting;

/** What stands in the applicant's way, a lasting thing before any other. */
export function rule(holders: readonly Holder[], applicant: Applicant, plannedM: number, nowMs: number): Ruling {
  const { sysid, path, byMs, heeds, airborne } = applicant;
  const box = boxOf(path);
  let ruling: Ruling = { cleared: true };
  for (const holder of holders) {
    const apartM = plannedM + applicant.wideningM(holder);
    if (holder.sysid === sysid || !boxesNear(box, holder.occupancy.box, apartM + holder.occupancy.marginM)) continue;
    const refusal = { cleared: false, waitsFor: holder.sysid, widened: apartM > plannedM } as const;
    const queries = [
      { path, apartM, nowMs, byMs: Infinity, heeds: 'sure' as const },
      { path, apartM, nowMs, byMs, heeds },
    ];
    for (const query of queries) {
      const way = conflictWith(holder.occupancy, query, box, airborne);
      if (way?.lasting) return { ...refusal, lasting: true };
      if (way && ruling.cleared) ruling = { ...refusal, lasting: false };
    }
  }
  return ruling;
}

/**
 * Clears each path that keeps `apartM` from all occupied space, and from the paths cleared before it. Two cleared
 * legs therefore never meet, at whatever speeds they are flown.
 */
export function arbitrate(occupants: readonly Holder[], queue: Applicant[], apartM: number, nowMs: number): Ruling[] {
  const holders = [...occupants];
  return queue.map((applicant) => {
    const { sysid, path, airborne, isDue, heeds, uncertainty } = applicant;
    const ruling = rule(holders, applicant, apartM, nowMs);
    // Launches keep their planned order and a drone that is short of charge its turn. Behind something lasting that could deadlock.
    if (ruling.cleared || (!ruling.lasting && (!airborne || isDue || heeds === 'sure'))) {
      const claim = { path, soonestMs: path.map(() => nowMs), untilMs: Infinity, lasting: false, box: boxOf(path) };
      holders.push({ sysid, uncertainty, occupancy: occupancyOf([{ ...claim, certainty: 'sure' }]) });
    }
    return ruling;
  });
}
