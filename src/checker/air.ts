// The wind triangle and the power curve of docs/energy.md, worked a second time.
import type { Airframe } from '../performance/types.js';
import type { Wind } from '../site/site.js';
import { apartM, type Point } from './geometry.js';

const USUAL_AIRSPEED_MPS = 10.3;
/** A move that gains less than this cannot be made. It is timed as if it gained this. */
export const LEAST_HEADWAY_MPS = 0.5;

export const airspeedLimitOf = ({ cruiseMps, maxAirspeedMps }: Airframe): number =>
  maxAirspeedMps ?? Math.max(cruiseMps, USUAL_AIRSPEED_MPS);

/** One airframe in one steady wind. */
export class Air {
  readonly hoverW: number;
  private readonly windMps: number;
  private readonly fromRadians: number;

  constructor(
    readonly airframe: Airframe,
    wind: Wind | undefined,
  ) {
    this.windMps = wind?.speedMps ?? 0;
    this.fromRadians = ((wind?.fromDeg ?? 0) * Math.PI) / 180;
    this.hoverW = this.wattsAt(this.windMps);
  }

  /** The most that it could make over the ground, whatever it is set to cruise at. */
  headwayMps(from: Point, to: Point): number {
    const [againstMps, acrossMps] = this.windOn(from, to);
    const limitMps = airspeedLimitOf(this.airframe);
    return Math.abs(acrossMps) > limitMps ? 0 : limitMps * Math.cos(Math.asin(acrossMps / limitMps)) - againstMps;
  }

  groundMps(from: Point, to: Point): number {
    const leastMps = this.windMps > 0 ? LEAST_HEADWAY_MPS : 0;
    return Math.min(this.airframe.cruiseMps, Math.max(leastMps, this.headwayMps(from, to)));
  }

  /** The power on a straight move that takes `takesS` at a steady speed. */
  wattsOn(from: Point, to: Point, takesS: number): number {
    const { hoverW, cruiseMps, cruiseWhPerM, climbMps, climbWhPerM } = this.airframe;
    const groundMps = apartM(from, to) / takesS;
    const [againstMps, acrossMps] = this.windOn(from, to);
    const ofCruise = (groundMps / cruiseMps) ** 2;
    const levelW =
      this.windMps > 0
        ? this.wattsAt(Math.hypot(groundMps + againstMps, acrossMps))
        : ofCruise * cruiseWhPerM * cruiseMps * 3600 + (1 - ofCruise) * hoverW;

    const upMps = (to.z - from.z) / takesS;
    const liftJPerM = climbWhPerM * 3600 - hoverW / climbMps;
    const leanJPerM = (0.8 * (Math.max(levelW, hoverW) - hoverW)) / climbMps;
    const [perM, leastW] = upMps > 0 ? [liftJPerM, climbWhPerM * climbMps * 3600] : [Math.max(0, liftJPerM), hoverW];
    return Math.max(levelW + upMps * (perM + leanJPerM), Math.min(levelW, leastW));
  }

  private windOn(from: Point, to: Point): [againstMps: number, acrossMps: number] {
    const off = Math.atan2(to.x - from.x, to.y - from.y) - this.fromRadians;
    return [this.windMps * Math.cos(off), this.windMps * Math.sin(off)];
  }

  private wattsAt(airspeedMps: number): number {
    const { hoverW, cruiseMps, cruiseWhPerM } = this.airframe;
    const flownMps = Math.min(airspeedMps, airspeedLimitOf(this.airframe));
    const dearerW = Math.max(hoverW, cruiseWhPerM * cruiseMps * 3600) - hoverW;
    const upToCruiseW = dearerW * Math.min(1, flownMps / cruiseMps) ** 2;
    const beyond = Math.max(0, flownMps ** 2 - cruiseMps ** 2) / Math.max(10, cruiseMps) ** 2;
    return hoverW + upToCruiseW + beyond * Math.max(dearerW, 0.08 * hoverW);
  }
}
