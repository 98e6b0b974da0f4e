import type { Lean, Reading, VehicleState } from '../../autopilot/types.js';
import { groundDistance } from '../../site/geometry.js';
import type { Wind } from '../../site/site.js';
import { LIMITS } from '../limits.js';
import { isAloft, isOurs } from '../vehicle/conduct.js';
import { headway } from '../vehicle/endurance.js';
import type { Member } from '../vehicle/member.js';
import { minus, sizeOf } from './air.js';
import type { WindMeter } from './wind-meter.js';

/** An autopilot eases into its cruising speed, which takes this much longer than its acceleration alone would. */
const EASING_S = 6;
/** A drone that is this near over its pad on its last leg is landing. */
const LANDING_WITHIN_M = 5;

/** Gives one drone's meter whatever of its telemetry speaks of the wind, each reading once. */
export class Readings {
  private lean: Reading<Lean> | undefined;
  private wind: Reading<Wind> | undefined;
  private stretch = { name: '', sinceMs: 0 };

  constructor(
    private readonly member: Member,
    readonly meter: WindMeter,
  ) {}

  take({ lean, wind }: VehicleState, nowMs: number): void {
    const { meter } = this;
    if (this.isInFreeAir()) {
      if (lean && lean !== this.lean) meter.takeLean(lean.value, lean.atMs);
      if (wind && wind !== this.wind) meter.takeReport(wind.value, wind.atMs);
    }
    [this.lean, this.wind] = [lean, wind];
    this.takePace(nowMs);
    meter.conclude(nowMs);
  }

  /** Near the ground the wind is weaker than where the others fly, and a drone that stands on it does not lean. */
  private isInFreeAir(): boolean {
    const { state, track, course, flight } = this.member;
    const { report } = track;
    if (!isAloft(state) || state.is === 'falling' || !report || !track.heartbeat?.value.armed) return false;
    const isOnLastLeg = isOurs(state) && flight.leg === course.legs.length - 1;
    const isLanding = isOnLastLeg && groundDistance(report.at, course.touchdown) < LANDING_WITHIN_M;
    return !isLanding && report.heightM > LIMITS.stoppableAboveM;
  }

  private takePace(nowMs: number): void {
    const { member, meter } = this;
    const { state, progress, track, sortie, course, job } = member;
    const share = track.seen ? headway(member) : undefined;
    const name = share !== undefined ? `${state.sinceMs} ${progress.toward}` : '';
    if (name !== this.stretch.name) this.stretch = { name, sinceMs: nowMs };
    const { cruiseMps, accelerationMps2 } = sortie.drone.airframe;
    if (!name || nowMs - this.stretch.sinceMs < 1000 * (cruiseMps / accelerationMps2 + EASING_S))
      return meter.endPace();
    const ahead = minus(course.legs[progress.leg]!.points[progress.toward]!, track.last!.at);
    const along = { x: ahead.x / sizeOf(ahead), y: ahead.y / sizeOf(ahead) };
    meter.takePace(along, share! * cruiseMps, job.site.wind, nowMs);
  }
}
