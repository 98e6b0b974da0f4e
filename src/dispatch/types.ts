import type { GeoPoint, Stretch } from '../site/types.js';
import type { End } from './vehicle/state.js';

export type DronePhase =
  /** On the ground with no flight: a spare, if it is ready. */
  | 'idle'
  | 'uploading'
  /** Its mission is verified, and it waits on the pad for its release. */
  | 'queued'
  | 'launching'
  | 'outbound'
  | 'on-station'
  /** Outside its mission, while it gives way or is given a new one. */
  | 'retasking'
  | 'homebound'
  /** Down again. It launches no more until the operator releases it. */
  | 'landed'
  /** Flown by its pilot, a failsafe or another station, and so sent nothing. */
  | 'taken-over'
  /** It failed before it left the ground. It launches no more until the operator releases it. */
  | 'dropped-out';

export type EventType =
  | 'waiting'
  | 'ready'
  | 'link'
  | 'status-text'
  | 'plan'
  | 'dispatched'
  | 'resumed'
  | 'verified'
  | 'launched'
  | 'arrived'
  | 'covered'
  | 'uncovered'
  | 'recalled'
  | 'returning'
  | 'landed'
  | 'released'
  | 'paused'
  | 'unpaused'
  | 'silent'
  | 'heard-again'
  | 'off-station'
  | 'taken-over'
  | 'dropped-out'
  | 'command-failed'
  | 'separation'
  | 'giving-way'
  | 'rejoined'
  | 'traffic'
  | 'contingency'
  | 'battery'
  | 'healing'
  | 'relief'
  | 'retimed'
  | 'wind'
  | 'proposal'
  | 'storage'
  | 'error'
  | 'finished';

export interface StationEvent {
  /** Milliseconds since 1970. */
  atMs: number;
  type: EventType;
  level: 'info' | 'warning' | 'alert';
  message: string;
  sysid?: number;
  /** Figures that go with the type, such as `errorM` and `heightErrorM` for `arrived`. */
  data?: Record<string, unknown>;
}

/** A change that waits for the operator's yes. */
export interface Proposal {
  id: string;
  kind: 'heal' | 'relief' | 'resume-launch';
  message: string;
  sysids: number[];
  dark: Stretch[];
}

export interface Outcome {
  /** The line was covered for enough of the hold, and every flight ended on its pad. */
  success: boolean;
  /** The whole line was covered at some moment. */
  covered: boolean;
  /** The share of the hold for which the whole line was seen to be covered. */
  coveredFraction: number;
  notHome: number[];
  /** How each flight ended, and the drone's last known position. */
  ends: { sysid: number; end: End; position: GeoPoint | null }[];
  /** The time that each drone spent where it would not have come home by itself. */
  outsideMissionS: { sysid: number; seconds: number }[];
  message: string;
}

/** What one drone made of an operator's order. */
export interface OrderResult {
  sysid: number;
  outcome: 'done' | 'not-heard' | 'left-to-pilot';
  message: string;
}

/** The rows of the table of contingencies. */
export type FaultCode =
  | 'silent'
  | 'no-position'
  | 'deaf'
  | 'battery-exhausted'
  | 'voltage-collapsed'
  | 'too-low'
  | 'home-in-doubt'
  | 'voltage-low'
  | 'autopilot-critical'
  | 'leg-overrun'
  | 'battery-due'
  | 'off-station'
  | 'ground-ahead'
  | 'way-blocked'
  | 'position-degraded'
  | 'height-drift'
  | 'late'
  | 'id-clash'
  | 'battery-unknown';
