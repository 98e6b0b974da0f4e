import { common, decode, type Fields } from '../../mavlink/codec.js';
import type { Frame } from '../../mavlink/types.js';
import type { Lean, Position } from '../types.js';

/** Another station may have asked for attitudes far more often than the wind needs them. */
const SHORTEST_INTERVAL_MS = 900;
/** Positions further apart than this do not tell the acceleration between them. */
const LONGEST_GAP_MS = 2500;
/** Beyond this a copter is tumbling. */
const LEAST_UPRIGHT = 0.3;

/** Pairs each attitude with the positions on either side of it, by the vehicle's clock. */
export class Leans {
  heardAtMs = -Infinity;
  private takenAtMs = -Infinity;
  private waiting: Fields<common.Attitude> | undefined;

  takeAttitude(frame: Frame, atMs: number): void {
    this.heardAtMs = atMs;
    if (atMs - this.takenAtMs < SHORTEST_INTERVAL_MS) return;
    this.takenAtMs = atMs;
    this.waiting = decode(frame, common.Attitude);
  }

  /** The lean that was reported between two positions, if one was. */
  between(before: Position | undefined, after: Position): Lean | undefined {
    const attitude = this.waiting;
    if (!attitude || attitude.timeBootMs > after.bootMs) return undefined;
    this.waiting = undefined;
    if (!before) return undefined;
    const gapMs = after.bootMs - before.bootMs;
    const sinceMs = attitude.timeBootMs - before.bootMs;
    const tilt = tiltOf(attitude);
    // An attitude that is sent with a position may be stamped just before it, and arrive just after.
    if (!tilt || gapMs <= 0 || gapMs > LONGEST_GAP_MS || sinceMs < -gapMs) return undefined;
    const rate = (key: 'eastMps' | 'northMps' | 'upMps') => ((after[key] - before[key]) * 1000) / gapMs;
    const acceleration = { x: rate('eastMps'), y: rate('northMps'), z: rate('upMps') };
    const velocity = {
      x: before.eastMps + (acceleration.x * sinceMs) / 1000,
      y: before.northMps + (acceleration.y * sinceMs) / 1000,
      z: before.upMps + (acceleration.z * sinceMs) / 1000,
    };
    return { tilt, headingRad: attitude.yaw, velocity, acceleration };
  }
}

function tiltOf({ roll, pitch, yaw }: Fields<common.Attitude>): Lean['tilt'] | undefined {
  if (!(Math.cos(roll) * Math.cos(pitch) >= LEAST_UPRIGHT) || !Number.isFinite(yaw)) return undefined;
  const [forward, right] = [-Math.tan(pitch), Math.tan(roll) / Math.cos(pitch)];
  const [sin, cos] = [Math.sin(yaw), Math.cos(yaw)];
  return { x: forward * sin + right * cos, y: forward * cos - right * sin };
}
