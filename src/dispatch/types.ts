import type { FleetEntry, Plan, Sortie } from '../planning/types.js';
import type { Stretch } from '../site/types.js';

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
  | 'retimed'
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

export type GroundPhase = Extract<DronePhase, 'idle' | 'landed' | 'dropped-out'>;

export interface Handover {
  reason: string;
  /** The mode that we ordered. Absent where someone else took it. */
  order?: 'RTL' | 'LAND';
  /** It was ours until the order, and has not yet been seen to obey. */
  pending?: boolean;
}

export interface Dispatched {
  type: 'dispatched';
  plan: Plan;
  fleet: FleetEntry[];
  holdS: number | null;
  /** Those that the yes allows to launch later. */
  spareSysids: number[];
  authority: 'automatic' | 'propose';
}

/** Written before it is acted on. A sortie's own records follow its `assigned`, until the drone's next one. */
export type Decision =
  | Dispatched
  | { type: 'assigned'; sortie: Sortie }
  /** The modes that we have asked for, or found it in. Any other is a takeover. */
  | { type: 'modes'; sysid: number; modes: string[] }
  /** The next thing sent is the command to arm. */
  | { type: 'launching'; sysid: number }
  | { type: 'launched'; sysid: number; bootMs: number }
  | { type: 'leg-released'; sysid: number; leg: number }
  | { type: 'holding'; sysid: number; sinceBootMs: number }
  /** It is to stop where it is and be given a new route. */
  | { type: 'stopping'; sysid: number }
  /** The new mission of an airborne drone is verified, and its first item is current. */
  | { type: 'retasked'; sysid: number; bootMs: number }
  | { type: 'paused'; sysid: number | null; paused: boolean }
  | { type: 'recalled'; sysid: number | null }
  /** Others have been sent to do its work. It goes home once they do. */
  | { type: 'replaced'; sysid: number }
  | ({ type: 'handed-over'; sysid: number } & Handover)
  /** The order never reached it, so it is ours again. */
  | { type: 'order-lapsed'; sysid: number }
  | { type: 'taken-back'; sysid: number }
  | { type: 'grounded'; sysid: number; phase: GroundPhase; flew: boolean; home: boolean; givenUp?: boolean }
  | { type: 'covered' }
  /** All who can have arrived, and the line is not whole. The hold counts from here. */
  | { type: 'settled' }
  | { type: 'finished'; outcome: Outcome }
  /** A drone that was given up is heard in the air. */
  | { type: 'reopened' };

/** One line of a journal, after the header `{"format": "hoverline-journal", "version": 1}`. */
export type JournalRecord = { atMs: number } & (Decision | { type: 'event'; event: StationEvent });
