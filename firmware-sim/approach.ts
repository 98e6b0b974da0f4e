import type { Approach } from './types.js';
import { assign, clamp, distance, dot, length, minus, zero, type Vec3 } from './vector.js';

export interface Flyer {
  readonly sysid: number;
  /** Undefined unless it is flying. */
  readonly flyingAt: Vec3 | undefined;
}

interface Track {
  flyer: Flyer;
  from: Vec3;
  to: Vec3;
  flying: boolean;
  sweepM: number;
}

/** By insertion, since the order seldom changes from one sample to the next. */
function restoreOrder(tracks: Track[]): void {
  for (let next = 1; next < tracks.length; next++) {
    const track = tracks[next] as Track;
    let at = next;
    for (; at > 0 && (tracks[at - 1] as Track).sweepM > track.sweepM; at--) tracks[at] = tracks[at - 1] as Track;
    tracks[at] = track;
  }
}

/** Keeps the closest approach so far. Between two samples it takes each copter to have flown straight. */
export class ApproachWatch {
  closest: Approach | undefined;
  private readonly tracks: Track[];

  constructor(flyers: readonly Flyer[]) {
    this.tracks = flyers.map((flyer) => ({ flyer, from: zero(), to: zero(), flying: false, sweepM: 0 }));
  }

  sample(nowMs: number): void {
    const { tracks } = this;
    let longestStepM = 0;
    for (const track of tracks) {
      const at = track.flyer.flyingAt;
      if (at) {
        const from = track.flying ? track.to : at;
        assign(track.from, from.x, from.y, from.z);
        assign(track.to, at.x, at.y, at.z);
        // A slanted axis keeps copters apart whether their line runs east or north.
        track.sweepM = 0.8 * at.x + 0.6 * at.y;
        longestStepM = Math.max(longestStepM, distance(track.from, at));
      }
      track.flying = at !== undefined;
    }
    restoreOrder(tracks);
    for (let first = 0; first < tracks.length; first++) {
      const a = tracks[first] as Track;
      for (let second = first + 1; a.flying && second < tracks.length; second++) {
        const b = tracks[second] as Track;
        if (b.sweepM - a.sweepM - 2 * longestStepM > (this.closest?.distanceM ?? Infinity)) break;
        if (b.flying) this.compare(a, b, nowMs);
      }
    }
  }

  private compare(a: Track, b: Track, atMs: number): void {
    const before = minus(a.from, b.from);
    const change = minus(minus(a.to, b.to), before);
    const share = clamp(-dot(before, change) / (dot(change, change) || 1), 0, 1);
    const distanceM = length({
      x: before.x + change.x * share,
      y: before.y + change.y * share,
      z: before.z + change.z * share,
    });
    if (this.closest && distanceM >= this.closest.distanceM) return;
    const [one, other] = [a.flyer.sysid, b.flyer.sysid];
    this.closest = { distanceM, sysids: [Math.min(one, other), Math.max(one, other)], atMs };
  }
}
