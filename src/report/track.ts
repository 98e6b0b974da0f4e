import type { Vec3 } from '../site/geometry.js';
import type { Sample } from './drone-log.js';

export interface TimedPoint extends Vec3 {
  atS: number;
  /** Above the drone's pad, whereas `z` is above the site's datum. */
  altitudeM: number;
}

const MOST_POINTS = 800;
const FIRST_TOLERANCE_M = 0.25;

export function trackPointOf({ position: { x, y, z }, atS, place }: Sample): TimedPoint {
  return { x, y, z, atS, altitudeM: place.altitudeM };
}

/** A flown path in bounded memory. Once it fills, it drops the points that steady flight between the others explains. */
export class Track {
  private toleranceM = FIRST_TOLERANCE_M;
  private kept: TimedPoint[] = [];
  private recent: TimedPoint[] = [];

  add(point: TimedPoint): void {
    if (this.recent.push(point) >= MOST_POINTS / 4) this.settle();
  }

  points(): TimedPoint[] {
    this.settle();
    return this.kept;
  }

  /** For a track that is finished. Its two ends always stay. */
  keepTo(mostPoints: number): void {
    this.settle();
    while (this.kept.length > Math.max(2, mostPoints)) this.kept = thin(this.kept, (this.toleranceM *= 2));
  }

  private settle(): void {
    this.kept.push(...thin(this.recent, this.toleranceM));
    this.recent = [];
    if (this.kept.length <= MOST_POINTS) return;
    while ((this.kept = thin(this.kept, this.toleranceM)).length > MOST_POINTS / 2) this.toleranceM *= 2;
  }
}

/** Douglas–Peucker, measured at equal times so that a stop survives as well as a corner. */
function thin(points: TimedPoint[], toleranceM: number): TimedPoint[] {
  if (points.length < 3) return points;
  const kept = [points[0]!];
  const keepUpTo = (first: number, last: number): void => {
    const [a, b] = [points[first]!, points[last]!];
    let worst = -1;
    let worstSquared = toleranceM ** 2;
    for (let index = first + 1; index < last; index++) {
      const { x, y, z, atS } = points[index]!;
      const share = b.atS > a.atS ? (atS - a.atS) / (b.atS - a.atS) : 0;
      const squared =
        (a.x + (b.x - a.x) * share - x) ** 2 +
        (a.y + (b.y - a.y) * share - y) ** 2 +
        (a.z + (b.z - a.z) * share - z) ** 2;
      if (squared > worstSquared) [worst, worstSquared] = [index, squared];
    }
    if (worst < 0) return void kept.push(b);
    keepUpTo(first, worst);
    keepUpTo(worst, last);
  };
  keepUpTo(0, points.length - 1);
  return kept;
}
