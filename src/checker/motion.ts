// The timing and energy model of docs/energy.md, worked a second time.
import type { Air } from './air.js';
import { between, gap, segment, type Point, type Segment } from './geometry.js';

export const STOP_S = 1;
const SPOOL_UP_S = 4;
const SLOW_LANDING_M = 10;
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

  launchAt(releaseS: number): void {
    this.timeS = releaseS + SPOOL_UP_S;
  }

  hover(forS: number): void {
    this.add(this.position, forS, 0, () => 0);
  }

  fly(points: Point[]): void {
    for (const point of points) if (this.move(point)) this.hover(STOP_S);
  }

  land(pad: Point): void {
    const { landMps } = this.air.airframe;
    if (this.position.z > pad.z + SLOW_LANDING_M) this.move({ ...pad, z: pad.z + SLOW_LANDING_M });
    this.add(pad, gap(this.position, pad) / landMps, landMps, (sinceS) => sinceS * landMps);
  }

  /** From rest to rest. False if there was nowhere to go. */
  private move(to: Point): boolean {
    const { climbMps, descentMps, accelerationMps2, climbWhPerM } = this.air.airframe;
    const { hoverW } = this.air;
    const cruiseMps = this.air.groundMps(this.position, to);
    const from = this.position;
    const lengthM = gap(from, to);
    if (lengthM < LEAST_MOVE_M) return false;
    const levelM = Math.hypot(to.x - from.x, to.y - from.y);
    const gainedM = Math.max(0, to.z - from.z);
    const flatOutS = Math.max(levelM / cruiseMps, gainedM / climbMps, (from.z - to.z) / descentMps);
    const topMps = Math.min(lengthM / flatOutS, Math.sqrt(lengthM * accelerationMps2));
    const rampS = topMps / accelerationMps2;
    const takesS = lengthM / topMps + rampS;

    // `add` charges for a hover throughout. The time that the costs per metre already pay for is given back.
    const paidS = Math.min(takesS + STOP_S, gainedM / climbMps + levelM / cruiseMps);
    this.energyWh += gainedM * climbWhPerM + this.air.levelWh(from, to) - (paidS * hoverW) / 3600;
    this.add(to, takesS, topMps, (sinceS) => {
      if (sinceS < rampS) return (accelerationMps2 * sinceS ** 2) / 2;
      if (sinceS > takesS - rampS) return lengthM - (accelerationMps2 * (takesS - sinceS) ** 2) / 2;
      return topMps * (sinceS - rampS / 2);
    });
    return true;
  }

  private add(to: Point, takesS: number, topMps: number, doneM: (sinceS: number) => number): void {
    const { position: from, timeS: startS } = this;
    const lengthM = gap(from, to);
    const at = (timeS: number) => (lengthM > 0 ? between(from, to, doneM(timeS - startS) / lengthM) : from);
    this.phases.push({ startS, endS: startS + takesS, along: segment(from, to), topMps, at });
    this.position = to;
    this.timeS += takesS;
    this.energyWh += (takesS * this.air.hoverW) / 3600;
  }
}
