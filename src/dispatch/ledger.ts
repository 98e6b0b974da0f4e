import type { Sortie } from '../planning/types.js';
import type { Decision, Dispatched, GroundPhase, Handover, JournalRecord, Outcome } from './types.js';

/** What has been decided about one sortie. */
export interface SortieEntry {
  sortie: Sortie;
  /** When the drone was last known to be on this sortie, for guessing where it is once it is silent. */
  knownAtMs: number;
  /** When it began to spend the charge that its sortie states. */
  startedAtMs: number;
  modes: string[];
  armSent: boolean;
  /** The vehicle's clock when it began this mission. Null until then. */
  startedBootMs: number | null;
  releasedLegs: number;
  holdSince: { bootMs: number; atMs: number } | null;
  stopping: boolean;
  paused: boolean;
  recalled: boolean;
  replaced: boolean;
  handedOver: Handover | null;
}

/** Every decision of a deployment, folded together. A restart rebuilds it from the journal by the same steps. */
export interface Ledger {
  dispatched: Dispatched;
  sorties: Map<number, SortieEntry>;
  /** Only an `idle` drone may be launched. One that is absent was not part of the yes. */
  grounded: Map<number, GroundPhase>;
  notHome: Set<number>;
  /** The sorties of those that were still silent at the end. */
  givenUp: Map<number, SortieEntry>;
  anyArmed: boolean;
  covered: boolean;
  holdFromMs: number | null;
  paused: boolean;
  recalled: boolean;
  outcome: Outcome | null;
}

export function openLedger(dispatched: Dispatched): Ledger {
  return {
    dispatched,
    sorties: new Map(),
    grounded: new Map(dispatched.spareSysids.map((sysid) => [sysid, 'idle'])),
    notHome: new Set(),
    givenUp: new Map(),
    anyArmed: false,
    covered: false,
    holdFromMs: null,
    paused: false,
    recalled: false,
    outcome: null,
  };
}

/** Null where the journal ends before its dispatch. */
export function replay(records: JournalRecord[]): Ledger | null {
  let ledger: Ledger | null = null;
  for (const record of records) {
    if (record.type === 'dispatched') ledger = openLedger(record);
    else if (ledger && record.type !== 'event') apply(ledger, record, record.atMs);
  }
  return ledger;
}

export function apply(ledger: Ledger, decision: Decision, atMs: number): void {
  switch (decision.type) {
    case 'dispatched':
      return;
    case 'assigned':
      return assign(ledger, decision.sortie, atMs);
    case 'grounded':
      if (decision.givenUp)
        for (const entry of named(ledger, decision.sysid)) ledger.givenUp.set(decision.sysid, entry);
      ledger.sorties.delete(decision.sysid);
      ledger.grounded.set(decision.sysid, decision.phase);
      if (decision.flew && !decision.home) ledger.notHome.add(decision.sysid);
      if (decision.flew && decision.home) ledger.notHome.delete(decision.sysid);
      return;
    case 'paused':
      if (decision.sysid === null) ledger.paused = decision.paused;
      for (const entry of named(ledger, decision.sysid)) entry.paused = decision.paused;
      return;
    case 'recalled':
      if (decision.sysid === null) Object.assign(ledger, { recalled: true, paused: false });
      for (const entry of named(ledger, decision.sysid)) Object.assign(entry, { recalled: true, paused: false });
      return;
    case 'covered':
      // A line that is whole at last gets its full hold, even where a broken one had begun to count.
      if (!ledger.covered) ledger.holdFromMs = atMs;
      ledger.covered = true;
      return;
    case 'settled':
      ledger.holdFromMs ??= atMs;
      return;
    case 'finished':
      ledger.outcome = decision.outcome;
      return;
    case 'reopened':
      return reopen(ledger);
    default: {
      if (decision.type === 'launching') ledger.anyArmed = true;
      const entry = ledger.sorties.get(decision.sysid);
      if (entry) Object.assign(entry, changes(decision, atMs));
    }
  }
}

type SortieDecision = Exclude<Extract<Decision, { sysid: number }>, { type: 'grounded' }>;

function changes(decision: SortieDecision, atMs: number): Partial<SortieEntry> {
  switch (decision.type) {
    case 'modes':
      return { modes: decision.modes };
    case 'launching':
      return { armSent: true, knownAtMs: atMs, startedAtMs: atMs };
    case 'launched':
    case 'retasked':
      return { startedBootMs: decision.bootMs, knownAtMs: atMs };
    case 'leg-released':
      return { releasedLegs: decision.leg + 1, knownAtMs: atMs };
    case 'holding':
      return { holdSince: { bootMs: decision.sinceBootMs, atMs }, knownAtMs: atMs };
    case 'stopping':
      return { stopping: true };
    case 'replaced':
      return { replaced: true };
    case 'handed-over':
      return { handedOver: { reason: decision.reason, order: decision.order, pending: decision.pending } };
    case 'order-lapsed':
      return { handedOver: null };
    case 'taken-back':
      return { handedOver: null, stopping: true, paused: false };
  }
}

function assign(ledger: Ledger, sortie: Sortie, atMs: number): void {
  const before = ledger.sorties.get(sortie.sysid);
  ledger.grounded.delete(sortie.sysid);
  // Deleted first, so that the map stays in order of assignment.
  ledger.sorties.delete(sortie.sysid);
  ledger.sorties.set(sortie.sysid, {
    sortie,
    knownAtMs: atMs,
    startedAtMs: atMs,
    modes: before?.modes ?? [],
    armSent: false,
    startedBootMs: null,
    releasedLegs: 0,
    holdSince: null,
    stopping: false,
    paused: before?.paused ?? ledger.paused,
    recalled: ledger.recalled || sortie.station === null || (before?.recalled ?? false),
    replaced: false,
    handedOver: null,
  });
}

function reopen(ledger: Ledger): void {
  for (const [sysid, entry] of ledger.givenUp) {
    ledger.grounded.delete(sysid);
    ledger.sorties.set(sysid, { ...entry, recalled: true, paused: false });
  }
  ledger.givenUp.clear();
  Object.assign(ledger, { outcome: null, recalled: true, paused: false });
}

function named(ledger: Ledger, sysid: number | null): SortieEntry[] {
  return [...ledger.sorties.values()].filter((entry) => sysid === null || entry.sortie.sysid === sysid);
}
