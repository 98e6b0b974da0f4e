import { groundDistance } from '../../site/geometry.js';
import { Track, type TimedPoint } from '../track.js';

/** A sortie's track, and the figures that thinning it would spoil. */
export class Path {
  readonly track = new Track();
  first: TimedPoint | undefined;
  last: TimedPoint | undefined;
  /** From the first. */
  farthest: TimedPoint | undefined;
  flownM = 0;
  highestM = -Infinity;
  highestOverGroundM = -Infinity;
  /** Some of it was over ground that no terrain holds. */
  leftTerrain = false;

  /** `aboveGroundM` is undefined where no terrain tells. */
  add(point: TimedPoint, aboveGroundM: number | undefined): void {
    const first = (this.first ??= point);
    this.flownM += groundDistance(this.last ?? point, point);
    this.last = point;
    if (groundDistance(first, point) >= groundDistance(first, this.farthest ?? first)) this.farthest = point;
    this.highestM = Math.max(this.highestM, point.altitudeM);
    if (aboveGroundM === undefined) this.leftTerrain = true;
    else this.highestOverGroundM = Math.max(this.highestOverGroundM, aboveGroundM);
    this.track.add(point);
  }
}
