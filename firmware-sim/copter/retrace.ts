import { atHeight, copy, distance, distanceToSegmentM, type Vec3 } from '../vector.js';
import type { Navigator } from './navigator.js';

/** The stock SRTL_ACCURACY. */
const SPACING_M = 2;
const ABOVE_START_M = 2;

/** Where it has flown since it was armed. */
export class Trail {
  private readonly points: Vec3[] = [];

  note(place: Vec3): void {
    const last = this.points.at(-1);
    if (!last || distance(last, place) >= SPACING_M) this.points.push(copy(place));
  }

  /** The corners of the way back, nearest first. It leaves out a loop. */
  wayBack(): Vec3[] {
    const way: Vec3[] = [];
    for (let index = this.points.length - 1; index >= 0; index--) {
      const point = this.points[index]!;
      way.push(point);
      index = this.points.findIndex((earlier) => distance(earlier, point) < SPACING_M);
    }
    return cornersOf(way);
  }
}

function cornersOf(path: Vec3[]): Vec3[] {
  if (path.length < 3) return path;
  const [first, last] = [path[0]!, path.at(-1)!];
  const offM = path.map((point) => distanceToSegmentM(point, first, last));
  const corner = offM.indexOf(Math.max(...offM));
  if (offM[corner]! < SPACING_M / 2) return [first, last];
  return [...cornersOf(path.slice(0, corner + 1)), ...cornersOf(path.slice(corner)).slice(1)];
}

/** SmartRTL: stop, fly back the way it came, land. */
export class Retrace {
  private readonly ahead: Vec3[];

  constructor(
    private readonly navigator: Navigator,
    trail: Trail,
  ) {
    this.ahead = trail.wayBack();
    const start = this.ahead.pop();
    if (start) this.ahead.push(atHeight(start, start.z + ABOVE_START_M));
    navigator.flyTo(navigator.stoppingPoint());
  }

  step(): void {
    const { navigator, ahead } = this;
    if (!navigator.arrived) return;
    const point = ahead.shift();
    if (point) navigator.flyTo(point, ahead[0]);
    else navigator.land();
  }
}
