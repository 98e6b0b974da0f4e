// The timing and energy model of docs/energy.md, worked a second time.
import type { Air } from './air.js';
import { apartM, between, gap, segment, type Point, type Segment } from './geometry.js';
import { SCurve } from './s-curve.js';

export const STOP_S = 1;
const SPOOL_UP_S = 4;
const SLOW_LANDING_M = 10;
const SETTLE_S = 0.6;
const JERK_MPS3 = 1;
const VERTICAL_MPS2 = 1;
/** At flying power on the pad, before a take-off and after a landing. */
const RUN_UP_S = 1;
const RUN_DOWN_S = 0.5;
/** A step shorter than this is a repeated point. */
const LEAST_MOVE_M = 0.001;

/** A time in the air, spent on one straight line or at one spot. */
export interface Phase {
  startS: number;
  endS: number;
  along: Segment;
  topMps: number;
  at(timeS: number): Point;
}

/** Keeps the clock, the energy and the whereabouts of one drone as it is put through its flight. */
export class Timeline {
  readonly phases: Phase[] = [];
  energyWh = 0;

  constructor(
    private readonly air: Air,
    private position: Point,
    public timeS = 0,
  ) {}

  takeOff(releaseS: number, top: Point): void {
    this.timeS = releaseS + SPOOL_UP_S;
    this.spend(RUN_UP_S);
    this.move(top, Infinity);
  }

  hover(forS: number): void {
    this.add(this.position, forS, 0, () => 0);
  }

  fly(points: Point[]): void {
    for (const point of points) {
      if (gap(this.position, point) < LEAST_MOVE_M) continue;
      this.hover(SETTLE_S / 2);
      this.move(point, JERK_MPS3);
      this.hover(SETTLE_S / 2 + STOP_S);
    }
  }

  land(pad: Point): void {
    const { landMps } = this.air.airframe;
    const { timeS, energyWh } = this;
    this.hover(SETTLE_S);
    if (this.position.z > pad.z + SLOW_LANDING_M) this.move({ ...pad, z: pad.z + SLOW_LANDING_M }, Infinity);
    this.add(pad, gap(this.position, pad) / landMps, landMps, (sinceS) => sinceS * landMps);
    // All of a landing is charged as a hover.
    this.energyWh = energyWh;
    this.spend(this.timeS - timeS + RUN_DOWN_S);
  }

  /** From rest to rest. */
  private move(to: Point, jerkMps3: number): void {
    const { air, position: from } = this;
    const { climbMps, descentMps, accelerationMps2 } = air.airframe;
    const lengthM = gap(from, to);
    if (lengthM < LEAST_MOVE_M) return;
    const [levelM, upM] = [apartM(from, to), to.z - from.z];
    const flatOutS = Math.max(levelM / air.groundMps(from, to), upM / climbMps, -upM / descentMps);
    const mostMps2 = lengthM * Math.min(accelerationMps2 / levelM, VERTICAL_MPS2 / Math.abs(upM));
    const curve = new SCurve(lengthM, lengthM / flatOutS, mostMps2, jerkMps3);

    // `add` charges for a hover throughout.
    this.energyWh += ((air.wattsOn(from, to, flatOutS) - air.hoverW) * flatOutS) / 3600;
    this.add(to, curve.takesS, curve.topMps, (sinceS) => curve.doneM(sinceS));
  }

  private spend(hoverS: number): void {
    this.energyWh += (hoverS * this.air.hoverW) / 3600;
  }

  private add(to: Point, takesS: number, topMps: number, doneM: (sinceS: number) => number): void {
    const { position: from, timeS: startS } = this;
    const lengthM = gap(from, to);
    const at = (timeS: number) => (lengthM > 0 ? between(from, to, doneM(timeS - startS) / lengthM) : from);
    this.phases.push({ startS, endS: startS + takesS, along: segment(from, to), topMps, at });
    this.position = to;
    this.timeS += takesS;
    this.spend(takesS);
  }
}
