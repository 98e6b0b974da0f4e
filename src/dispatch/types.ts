import type { Plan, Sortie, Stretch } from '../planning/types.js';

export type DronePhase =
  /** On the ground with no flight: a spare, if it is ready. */
  | 'idle'
  | 'uploading'
  /** Its mission is verified, and it waits on the pad for its release. */
  | 'queued'
  | 'launching'
  | 'outbound'
  | 'on-station'
  /** Stopped in the air while it is given a new mission. */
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
  | 'battery'
  | 'healing'
  | 'relief'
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
  /** The line was covered, and every drone that flew came home. */
  success: boolean;
  covered: boolean;
  notHome: number[];
  message: string;
}

/** Written before it is acted on. A sortie's own records follow its `assigned`, until the drone's next one. */
export type Decision =
  | { type: 'dispatched'; plan: Plan; holdS: number | null; spareSysids: number[] }
  | { type: 'assigned'; sortie: Sortie }
  | { type: 'launching'; sysid: number }
  | { type: 'leg-released'; sysid: number; leg: number }
  | { type: 'holding'; sysid: number; sinceBootMs: number }
  | { type: 'stopping'; sysid: number }
  | { type: 'retasked'; sysid: number }
  | { type: 'braking'; sysid: number; braking: boolean }
  | { type: 'paused'; sysid: number; paused: boolean }
  | { type: 'recalled'; sysid: number | null }
  | { type: 'handed-over'; sysid: number; reason: string }
  | { type: 'taken-back'; sysid: number }
  | { type: 'grounded'; sysid: number; phase: 'idle' | 'landed' | 'dropped-out'; flew: boolean; home: boolean }
  | { type: 'covered' }
  | { type: 'finished'; outcome: Outcome };

/** One line of a journal, after the header `{"format": "hoverline-journal", "version": 1}`. */
export type JournalRecord = { atMs: number } & (Decision | { type: 'event'; event: StationEvent });
