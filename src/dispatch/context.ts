import type { Fleet } from '../autopilot/types.js';
import type { Line } from '../site/line.js';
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
import type { Flight } from './flight.js';
import type { Ledger } from './ledger.js';
import type { Roster } from './roster.js';
import type { Decision, EventType, StationEvent } from './types.js';

/** Plans away from the thread that flies. Whatever it returns has passed the checker. */
export interface Planner {
  plan(request: PlanRequest): Promise<Plan>;
  amend(request: AmendRequest): Promise<Amendment>;
  planReturn(request: ReturnRequest): Promise<Sortie>;
  retime(request: RetimeRequest): Promise<Retiming>;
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
  write: (decision: Decision) => void;
  /** Resolves once what has been written would survive a power cut, or has failed to. */
  synced: () => Promise<void>;
  /** False once anything has failed to be recorded. */
  isRecording: () => boolean;
}

/** What the parts of one deployment share. */
export interface Context extends Services {
  ledger: Ledger;
  line: Line;
  /** One for each sortie in the ledger. */
  flights: Map<number, Flight>;
  /** Journals the decision, then applies it to the ledger and the flights. */
  decide: (decision: Decision) => void;
}
