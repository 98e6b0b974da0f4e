// The hold, and the share of it for which the whole line was covered.
import type { Job } from '../job.js';

/** `unseen` would be whole, if the drones that are not heard are still where they were. */
export type Cover = 'whole' | 'unseen' | 'dark';

export interface Hold {
  /** From the first moment that the line was whole, or that all who could had arrived. */
  readonly fromMs: number | null;
  readonly everWhole: boolean;
  readonly cover: Cover;
  readonly coverSinceMs: number;
  /** Up to `coverSinceMs`. */
  readonly wholeMs: number;
  /** Counts as whole only if those who were not heard are found still at their stations. */
  readonly unseenMs: number;
  /** When the swarm was recalled. */
  readonly endedMs: number | null;
  /** Set once the drones begin to leave for good. The hold ends there, unless the line is ever whole again. */
  readonly closingMs: number | null;
}

export const NO_HOLD: Hold = {
  fromMs: null,
  everWhole: false,
  cover: 'dark',
  coverSinceMs: 0,
  wholeMs: 0,
  unseenMs: 0,
  endedMs: null,
  closingMs: null,
};

function lastMs({ fromMs, endedMs }: Hold, { holdS }: Job): number {
  return Math.min(endedMs ?? Infinity, holdS === null || fromMs === null ? Infinity : fromMs + holdS * 1000);
}

function lastedMs(hold: Hold, job: Job, cover: Cover, atMs: number): number {
  return hold.cover !== cover ? 0 : Math.max(0, Math.min(atMs, lastMs(hold, job)) - hold.coverSinceMs);
}

/** `confirmed` settles the time that was unseen, one way or the other. */
export function covering(hold: Hold, job: Job, cover: Cover, confirmed: boolean | undefined, atMs: number): Hold {
  // A line that is whole at last gets its full hold, even where a broken one had begun to count.
  if (cover === 'whole' && !hold.everWhole)
    return { ...NO_HOLD, endedMs: hold.endedMs, fromMs: atMs, everWhole: true, cover, coverSinceMs: atMs };
  const unseenMs = hold.unseenMs + lastedMs(hold, job, 'unseen', atMs);
  return {
    ...hold,
    cover,
    coverSinceMs: atMs,
    wholeMs: hold.wholeMs + lastedMs(hold, job, 'whole', atMs) + (confirmed ? unseenMs : 0),
    unseenMs: confirmed === undefined ? unseenMs : 0,
    closingMs: cover === 'whole' ? null : hold.closingMs,
  };
}

export function closing(hold: Hold, atMs: number): Hold {
  return { ...hold, closingMs: Math.min(hold.closingMs ?? Infinity, atMs) };
}

export function shiftedHold(hold: Hold, byMs: number): Hold {
  const shift = (atMs: number | null) => (atMs === null ? null : atMs + byMs);
  const { fromMs, coverSinceMs, endedMs, closingMs } = hold;
  return {
    ...hold,
    fromMs: shift(fromMs),
    coverSinceMs: coverSinceMs + byMs,
    endedMs: shift(endedMs),
    closingMs: shift(closingMs),
  };
}

/** Null until the hold has begun, and where it has no end. */
export function holdLeftS({ fromMs }: Hold, { holdS }: Job, nowMs: number): number | null {
  return fromMs === null || holdS === null ? null : Math.max(0, holdS - (nowMs - fromMs) / 1000);
}

/** Of the hold so far. Once `over`, what was left of a hold with a set length counts as dark. */
export function coveredFraction(hold: Hold, job: Job, nowMs: number, over = false): number {
  if (!hold.everWhole) return 0;
  const isWhole = hold.cover === 'whole';
  const closedMs = hold.closingMs === null || isWhole ? Infinity : Math.max(hold.closingMs, hold.coverSinceMs);
  const untilMs = Math.min(
    lastMs(hold, job),
    closedMs,
    over && (job.holdS !== null || closedMs < Infinity) ? Infinity : nowMs,
  );
  const wholeMs = hold.wholeMs + lastedMs(hold, job, 'whole', nowMs);
  return untilMs > hold.fromMs! ? Math.min(1, wholeMs / (untilMs - hold.fromMs!)) : 1;
}
