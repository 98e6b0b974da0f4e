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

  /** For the distance over the ground, at a steady speed. */
  levelWh(from: Point, to: Point): number {
    if (this.windMps === 0) return apartM(from, to) * this.airframe.cruiseWhPerM;
    const [againstMps, acrossMps] = this.windOn(from, to);
    const groundMps = this.groundMps(from, to);
    return (this.wattsAt(Math.hypot(groundMps + againstMps, acrossMps)) * apartM(from, to)) / groundMps / 3600;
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
