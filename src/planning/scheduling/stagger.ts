import { performanceOf } from '../../performance/types.js';
import { PadFrame } from '../../site/pad-frame.js';
import type { Site } from '../../site/site.js';
import { segmentNears } from '../../site/geometry.js';
import type { LocalFrame } from '../../site/local-frame.js';
import { trackOf, type Move, type Track } from '../../performance/track.js';
import type { Sortie } from '../types.js';

/** How early or late a drone may run against another and still be clear of it. The first that fits is taken. */
export const TIME_MARGINS_S = [12, 8, 4] as const;
const RESOLUTION_S = 1.5;

/** A way home with every gate waited out, and when it starts. */
export interface Departure {
  track: Track;
  leaveS: number;
}

type Span = [fromS: number, toS: number];

/** How much earlier `own` must run to get clear of a meeting that it has with `other`, or 0 if it has none. */
export function meetingS(own: Departure, other: Departure, clearanceM: number, marginS: number): number {
  const leadS = other.leaveS - own.leaveS;
  if (leadS >= own.track.endS + marginS || -leadS >= other.track.endS + marginS) return 0;

  const search = (a: Move, [a0, a1]: Span, b: Move, [b0, b1]: Span): number => {
    const earlierS = a1 + marginS - (b0 + leadS);
    if (earlierS <= 1e-6 || b1 + leadS + marginS - a0 <= 1e-6) return 0;
    if (!segmentNears(a.at(a0), a.at(a1), [b.at(b0), b.at(b1)], clearanceM)) return 0;
    if (Math.max(a1 - a0, b1 - b0) <= RESOLUTION_S) return earlierS;
    const [aHalf, bHalf] = [(a0 + a1) / 2, (b0 + b1) / 2];
    return a1 - a0 > b1 - b0
      ? search(a, [aHalf, a1], b, [b0, b1]) || search(a, [a0, aHalf], b, [b0, b1])
      : search(a, [a0, a1], b, [b0, bHalf]) || search(a, [a0, a1], b, [bHalf, b1]);
  };
  // Stations and gates are clear of every other route, so only drones that are both moving can meet.
  for (const a of own.track.moves) {
    for (const b of other.track.moves) {
      const earlierS = search(a, [a.startS, a.endS], b, [b.startS, b.endS]);
      if (earlierS > 0) return earlierS;
    }
  }
  return 0;
}

/** The latest time, a whole number of seconds before the one given, at which it meets none of the others. */
export function latestClearS(own: Departure, others: Departure[], clearanceM: number, marginS: number): number {
  const moved = { ...own };
  for (let index = 0, clear = 0; clear < others.length;) {
    const earlierS = meetingS(moved, others[index]!, clearanceM, marginS);
    if (earlierS > 0) [moved.leaveS, clear] = [moved.leaveS - Math.ceil(earlierS), 0];
    else [index, clear] = [(index + 1) % others.length, clear + 1];
  }
  return moved.leaveS;
}

export const lastDownFirst = (a: Departure, b: Departure): number =>
  b.leaveS + b.track.endS - (a.leaveS + a.track.endS);

/** Times to leave, none later than wished, at which the drones meet neither each other nor the fixed ones. */
export function stagger(wished: Departure[], fixed: Departure[], clearanceM: number, marginS: number): number[] {
  const placed = [...fixed];
  const times = new Map<Departure, number>();
  for (const own of wished.toSorted(lastDownFirst)) {
    const leaveS = latestClearS(own, placed, clearanceM, marginS);
    times.set(own, leaveS);
    placed.push({ track: own.track, leaveS });
  }
  return wished.map((own) => times.get(own)!);
}

export function departureOf(sortie: Sortie, leaveS: number, site: Site, frame: LocalFrame): Departure {
  const own = new PadFrame(site, frame, sortie.drone);
  const legs = sortie.homebound.map((leg) => leg.map((point) => own.toLocal(point)));
  return { track: trackOf(legs, performanceOf(sortie.drone.airframe, site, frame), sortie.gateS), leaveS };
}
