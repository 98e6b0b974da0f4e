import type { Progress } from '../../autopilot/mission.js';
import type { Plan } from '../../planning/types.js';
import type { Wind } from '../../site/site.js';
import type { GeoPoint } from '../../site/types.js';
import type { Cover } from '../coverage/hold.js';
import type { Job } from '../job.js';
import type { OrderResult, Outcome, StationEvent } from '../types.js';
import type { HeightBasis } from '../vehicle/error-meter.js';
import type { DroneEvent } from '../vehicle/state.js';

export interface Dispatched {
  type: 'dispatched';
  job: Job;
  plan: Plan;
  /** Those that the yes allows to launch later. */
  spareSysids: number[];
}

/** Where a drone was, for a restart that does not hear it, and to set the journal's clock against the vehicle's. */
export interface Sighted {
  sysid: number;
  position: GeoPoint;
  /** When the position was true. */
  atMs: number;
  bootMs: number;
  progress?: Progress;
  heightBasis?: HeightBasis;
}

/** An operator's order as it was given, for the flight log. It follows the decisions that it led to, and changes nothing. */
export interface OrderGiven {
  type: 'order-given';
  order: 'pause' | 'resume' | 'recall' | 'land' | 'rtl' | 'release' | 'accept' | 'decline';
  /** Absent for an order to all. */
  to?: number;
  proposalId?: string;
  /** The drones that it did not reach, or that were left to their pilots. */
  unmoved?: OrderResult[];
}

/** What concerns the whole swarm. */
export type SwarmEvent =
  | OrderGiven
  | { type: 'swarm-paused'; paused: boolean }
  | { type: 'swarm-recalled' }
  /** `confirmed` says whether all who were unseen have been found still at their stations, once that is known. */
  | { type: 'cover'; cover: Cover; confirmed?: boolean }
  /** All who can have arrived, and the line is not whole. The hold counts from here. */
  | { type: 'settled' }
  | { type: 'sighted'; drones: Sighted[] }
  /** It replaces the wind of the job's site. */
  | { type: 'wind-estimated'; wind: Wind }
  /** What 30° of lean gives this airframe, as its legs have shown. */
  | { type: 'drag-measured'; sysid: number; topAirspeedMps: number }
  | { type: 'restarted' }
  | { type: 'clock-stepped'; byMs: number }
  | { type: 'finished'; outcome: Outcome }
  /** A drone that was given up is heard in the air. */
  | { type: 'reopened' };

/** Written before it is acted on. */
export type Decision =
  Dispatched | SwarmEvent | (Exclude<DroneEvent, { type: 'restarted' | 'clock-stepped' }> & { sysid: number });

/** One line of a journal, after its header. `damaged` stands for a line that could not be read, and is never written. */
export type JournalRecord = { atMs: number } & (
  Decision | { type: 'event'; event: StationEvent } | { type: 'damaged'; line: number }
);
