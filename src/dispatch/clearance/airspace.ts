// Who occupies what at this moment. Planning, clearances and giving way all ask this one picture.
import type { Certainty, Occupancy } from '../../separation/occupancy.js';
import type { Context } from '../context.js';
import { LIMITS } from '../limits.js';
import { isAloft } from '../vehicle/conduct.js';
import { batteryLeftS, isUrgent } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import type { Uncertainty } from '../vehicle/uncertainty.js';
import { strangers, type Stranger } from './strangers.js';
import { whereabouts } from './whereabouts.js';

export type Occupant =
  | { member: Member; sysid: number; occupancy: Occupancy; uncertainty: Uncertainty }
  | (Stranger & { member?: undefined });

export function airspace(context: Context): Occupant[] {
  const ours = [...context.members.values()].flatMap((member): Occupant | [] => {
    const occupancy = whereabouts(context, member);
    return occupancy ? { member, sysid: member.sysid, occupancy, uncertainty: member.track.errors } : [];
  });
  return [...ours, ...strangers(context)];
}

/** The least certain space that it keeps clear of. A drone's own reserve is not spent on a guess about another. */
export function heedsOf(member: Member, nowMs: number): Certainty {
  if (!isAloft(member.state) || member.flight.aim !== 'home') return 'possible';
  if (isUrgent(member, nowMs)) return 'sure';
  return (batteryLeftS(member, nowMs) ?? 0) <= LIMITS.guessMarginS ? 'expected' : 'possible';
}
