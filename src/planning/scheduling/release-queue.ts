import { pathNears, segmentNears, type Vec3 } from '../../site/geometry.js';
import type { Track } from '../../performance/track.js';

/** From one drone getting clear until the next is under way: a position report, and a command or three. */
const RELEASE_LAG_S = 2;
export const RESOLUTION_S = 0.25;

interface QueuedLeg {
  sysid: number;
  path: Vec3[];
  track: Track;
  releaseS: number;
}

/** A model of how legs are released in flight: in turn, each once it is clear of what remains of those before it. */
export class ReleaseQueue {
  /** The last to end comes first. */
  private readonly legs: QueuedLeg[] = [];

  constructor(private readonly clearanceM: number) {}

  /** When a leg that joined the queue now would be released. Past `giveUpS`, the answer is only known to be later. */
  releaseS(sysid: number, path: Vec3[], readyS = 0, giveUpS = Infinity): number {
    let releaseS = readyS;
    for (const leg of this.legs) {
      const seenS = leg.releaseS + RELEASE_LAG_S;
      if (seenS + leg.track.endS <= releaseS || releaseS >= giveUpS) break;
      if (leg.sysid !== sysid) releaseS = Math.max(releaseS, seenS + this.clearS(leg.track, path, releaseS - seenS));
    }
    return releaseS;
  }

  inTheWayOf(path: Vec3[]): number[] {
    return this.legs.filter((leg) => pathNears(leg.path, path, this.clearanceM)).map(({ sysid }) => sysid);
  }

  add(leg: QueuedLeg): void {
    const endS = ({ releaseS, track }: QueuedLeg): number => releaseS + track.endS;
    const place = this.legs.findIndex((other) => endS(other) < endS(leg));
    this.legs.splice(place < 0 ? this.legs.length : place, 0, leg);
  }

  /** When the rest of a track is clear of a path, or -Infinity if that is so by `afterS`. */
  private clearS({ moves }: Track, path: Vec3[], afterS: number): number {
    for (let index = moves.length - 1; index >= 0 && moves[index]!.endS > afterS; index--) {
      const move = moves[index]!;
      let [nearS, clearS] = [Math.max(move.startS, afterS), move.endS];
      if (!segmentNears(nearS > move.startS ? move.at(nearS) : move.from, move.to, path, this.clearanceM)) continue;
      while (clearS - nearS > RESOLUTION_S) {
        const middleS = (nearS + clearS) / 2;
        if (segmentNears(move.at(middleS), move.to, path, this.clearanceM)) nearS = middleS;
        else clearS = middleS;
      }
      return clearS;
    }
    return -Infinity;
  }
}
