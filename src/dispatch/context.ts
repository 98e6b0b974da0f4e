import type { Fleet } from '../autopilot/types.js';
import type {
  AmendRequest,
  Amendment,
  Plan,
  PlanRequest,
  RetimeRequest,
  Retiming,
  ReturnRequest,
  Sortie,
} from '../planning/types.js';
import type { Settings } from '../settings.js';
import type { Line } from '../site/line.js';
import type { Swarm } from './journal/fold.js';
import type { Decision, JournalRecord } from './journal/records.js';
import type { Roster } from './roster.js';
import type { EventType, StationEvent } from './types.js';
import type { Member } from './vehicle/member.js';

/** Plans away from the thread that flies. Whatever it returns has passed the checker. A signal stops the work. */
export interface Planner {
  plan(request: PlanRequest, signal?: AbortSignal): Promise<Plan>;
  amend(request: AmendRequest, signal?: AbortSignal): Promise<Amendment>;
  planReturn(request: ReturnRequest, signal?: AbortSignal): Promise<Sortie>;
  retime(request: RetimeRequest, signal?: AbortSignal): Promise<Retiming>;
}

export type Announce = (
  type: EventType,
  level: StationEvent['level'],
  message: string,
  about?: Pick<StationEvent, 'sysid' | 'data'>,
) => void;

/** What a deployment needs from outside. */
export interface Services {
  settings: Settings;
  fleet: Fleet;
  roster: Roster;
  planner: Planner;
  now: () => number;
  announce: Announce;
  /** Never throws: a full disk must not stop a recall. */
  write: (record: JournalRecord) => void;
  /** Resolves once what has been written would survive a power cut, or has failed to. */
  synced: () => Promise<void>;
  /** False once anything has failed to be recorded. */
  isRecording: () => boolean;
}

/** What the parts of one deployment share. */
export interface Context extends Services {
  /** A new value after each decision, so read it afresh. */
  readonly swarm: Swarm;
  readonly line: Line;
  /** Each drone that has a flight, in order of assignment. */
  readonly members: ReadonlyMap<number, Member>;
  /** Journals the decision, and folds it into the swarm. Nothing else changes a state. */
  decide: (decision: Decision) => void;
  assign: (sortie: Sortie) => void;
  /** Journals where these drones were last seen. */
  recordSightings: (members: Iterable<Member>) => void;
}
