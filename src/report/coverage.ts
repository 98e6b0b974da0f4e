import { totalLengthM, type Line } from '../site/line.js';
import type { Vec3 } from '../site/geometry.js';
import type { Stretch } from '../site/types.js';
import type { DroneLog, Sample } from './drone-log.js';
import { round } from './round.js';
import { Series } from './series.js';
import type { CoverageReport } from './types.js';

/** A drone covers its radius only this near to its working height. */
const OFF_HEIGHT_M = 3;
/** A footprint is worked out again once its drone has moved this far. */
const MOVED_M = 0.1;
const STEP_S = 0.25;
/** Nothing is known of a longer time between two looks. */
const UNSEEN_S = 3;

/** A drone's radio, and the height at which it works: above the ground, and at its station above the site's datum. */
export interface Work {
  radiusM: number;
  altitudeM: number;
  stationElevationM: number;
}

/** On a slope, a fix that wanders finds other ground under it than the station's, so either height will do. */
function isAtHeight({ position, aboveGroundM }: Sample, work: Work): boolean {
  return (
    Math.min(Math.abs(aboveGroundM - work.altitudeM), Math.abs(position.z - work.stationElevationM)) <= OFF_HEIGHT_M
  );
}

/** How much of the line was covered, from where the drones were. */
export class CoverageLog {
  private readonly series = new Series();
  private readonly footprints = new Map<number, { from: Vec3; stretches: Stretch[] }>();
  private last = { atS: -Infinity, whole: false };
  private greatestM = 0;
  private whole: { firstAtS: number; forS: number } | undefined;
  private dutyEndS = 0;

  constructor(
    private readonly line: Line,
    /** Undefined for a drone that is only passing by, which the station does not count either. */
    private readonly atWork: (sysid: number) => Work | undefined,
  ) {}

  /** `onDuty` is whether the swarm is meant to cover the line. */
  look(atS: number, drones: DroneLog[], onDuty: () => boolean): void {
    const sinceS = atS - this.last.atS;
    if (sinceS < STEP_S) return;
    const darkM = totalLengthM(this.line.darkStretches(drones.flatMap((drone) => this.footprint(drone, atS))));
    const coveredM = Math.max(0, this.line.lengthM - darkM);
    this.series.add(atS, coveredM);
    this.greatestM = Math.max(this.greatestM, coveredM);

    const whole = darkM < 0.01;
    if (onDuty()) {
      this.dutyEndS = atS;
      if (whole) {
        this.whole ??= { firstAtS: atS, forS: 0 };
        if (this.last.whole && sinceS <= UNSEEN_S) this.whole.forS += sinceS;
      }
    }
    this.last = { atS, whole };
  }

  private footprint(drone: DroneLog, atS: number): Stretch[] {
    const radio = this.atWork(drone.sysid);
    const sample = drone.aloft(atS);
    if (!radio || !sample || !isAtHeight(sample, radio)) return [];
    const at = sample.position;
    const known = this.footprints.get(drone.sysid);
    if (known && Math.hypot(known.from.x - at.x, known.from.y - at.y) < MOVED_M) return known.stretches;
    const stretches = this.line.coveredBy(this.line.frame.toGeo(at), radio.radiusM);
    this.footprints.set(drone.sysid, { from: at, stretches });
    return stretches;
  }

  report(): CoverageReport {
    const { whole } = this;
    const spanS = whole && this.dutyEndS - whole.firstAtS;
    return {
      greatestM: round(this.greatestM, 2),
      firstAtS: round(whole?.firstAtS, 2),
      spanS: round(spanS, 2),
      coveredFraction: whole && spanS ? round(whole.forS / spanS, 5) : null,
      series: this.series.points(),
    };
  }
}
