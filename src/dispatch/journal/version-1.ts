// Reads version 1 of the journal as version 2. It held neither the job, the missions nor any position.
import { buildMission } from '../../autopilot/mission.js';
import type { FleetEntry, Plan, Sortie } from '../../planning/types.js';
import { DEFAULT_SETTINGS } from '../../settings.js';
import { jobOf } from '../job.js';
import { outcomeOf } from '../outcome.js';
import type { Outcome, StationEvent } from '../types.js';
import { CONDUCT, isOnPad, isOurs } from '../vehicle/conduct.js';
import type { DroneEvent, FlightState } from '../vehicle/state.js';
import type { Swarm } from './fold.js';
import type { Decision, JournalRecord } from './records.js';

type OfOneDrone = { sysid: number } & (
  | { type: 'modes'; modes: string[] }
  | { type: 'launching' | 'stopping' | 'replaced' | 'order-lapsed' | 'taken-back' }
  | { type: 'launched' | 'retasked'; bootMs: number }
  | { type: 'leg-released'; leg: number }
  | { type: 'holding'; sinceBootMs: number }
  | { type: 'handed-over'; reason: string; order?: 'RTL' | 'LAND'; pending?: boolean }
  | { type: 'grounded'; phase: 'idle' | 'landed' | 'dropped-out'; flew: boolean; home: boolean; givenUp?: boolean }
);

export type Version1Record = { atMs: number } & (
  | OfOneDrone
  | {
      type: 'dispatched';
      plan: Plan;
      fleet: FleetEntry[];
      holdS: number | null;
      spareSysids: number[];
      authority: 'automatic' | 'propose';
    }
  | { type: 'assigned'; sortie: Sortie }
  | { type: 'paused'; sysid: number | null; paused: boolean }
  | { type: 'recalled'; sysid: number | null }
  | { type: 'covered' | 'settled' | 'reopened' }
  | { type: 'finished'; outcome: Pick<Outcome, 'success' | 'covered' | 'notHome' | 'message'> }
  | { type: 'event'; event: StationEvent }
);

/** `swarm` is the fold of all that came before. */
export function fromVersion1(record: Version1Record, swarm: Swarm | null): JournalRecord[] {
  const { atMs } = record;
  if (record.type === 'event')
    return [...(swarm ? impliedBy(record.event, swarm) : []).map((it) => ({ atMs, ...it })), record];
  if (record.type !== 'dispatched') return swarm ? decisionsOf(record, swarm).map((it) => ({ atMs, ...it })) : [];
  const { plan, fleet, holdS, spareSysids, authority } = record;
  const job = { ...jobOf(plan, fleet, holdS, DEFAULT_SETTINGS), authority };
  return [{ atMs, type: 'dispatched', job, plan, spareSysids }];
}

/** What version 1 said only in its events. */
function impliedBy({ type, sysid }: StationEvent, { hold }: Swarm): Decision[] {
  if (type === 'arrived' && sysid !== undefined) return [{ type: 'arrived', sysid }];
  if (type === 'covered' && hold.cover !== 'whole') return [{ type: 'cover', cover: 'whole' }];
  return type === 'uncovered' && hold.cover === 'whole' ? [{ type: 'cover', cover: 'dark' }] : [];
}

function decisionsOf(record: Exclude<Version1Record, { type: 'event' | 'dispatched' }>, swarm: Swarm): Decision[] {
  switch (record.type) {
    case 'assigned': {
      const { sortie } = record;
      const { sysid } = sortie;
      const assigned: Decision = { type: 'assigned', sysid, sortie, mission: buildMission(sortie) };
      return sortie.drone.airborne
        ? [{ type: 'stop', sysid }, { type: 'halted', sysid }, { type: 'no-route', sysid }, assigned]
        : [assigned];
    }
    case 'paused': {
      const { sysid, paused } = record;
      return [sysid === null ? { type: 'swarm-paused', paused } : { type: 'paused', sysid, paused }];
    }
    case 'recalled': {
      const { sysid } = record;
      return [sysid === null ? { type: 'swarm-recalled' } : { type: 'aimed', sysid, aim: 'home', cause: 'time-up' }];
    }
    case 'covered':
      return [{ type: 'cover', cover: 'whole' }];
    case 'settled':
    case 'reopened':
      return [{ type: record.type }];
    case 'finished':
      return [{ type: 'finished', outcome: { ...outcomeOf(swarm, record.atMs), ...record.outcome } }];
    default: {
      const { sysid } = record;
      const state = swarm.drones.get(sysid);
      const events = state?.flight ? eventsOf(record, state) : groundEventsOf(record);
      return [
        ...events.map((event) => ({ ...event, sysid }) as Decision),
        ...(state?.flight ? anchorOf(record, state) : []),
      ];
    }
  }
}

function groundEventsOf(record: OfOneDrone): DroneEvent[] {
  return record.type === 'grounded' ? [{ type: record.phase === 'idle' ? 'released' : 'dropped-out' }] : [];
}

function eventsOf(record: OfOneDrone, state: FlightState): DroneEvent[] {
  const { sortie, mission, leg } = state.flight;
  switch (record.type) {
    case 'modes': {
      if (!isOurs(state)) return [];
      if (record.modes.at(-1) !== 'AUTO') return [{ type: 'stop' }];
      const wasStopped = CONDUCT[state.is].group === 'off-mission';
      if (wasStopped) return record.modes.length === 1 ? [{ type: 'stop-lapsed', flying: true }] : [];
      return record.modes.length === 1 ? [{ type: 'back-on-mission' }] : [];
    }
    case 'launching':
      return [{ type: 'arming', sortie, mission }];
    case 'launched':
      return [{ type: 'took-off' }];
    case 'retasked':
      return [{ type: 'loaded' }];
    case 'leg-released':
      return isOnPad(state)
        ? [{ type: 'loaded' }, { type: 'cleared', flying: true }]
        : [{ type: 'leg-started', leg: Math.max(leg, record.leg) }];
    case 'holding':
      return [{ type: 'gate-reached', leg: 1, bootMs: record.sinceBootMs }];
    case 'stopping':
      return [{ type: 'stop' }];
    case 'replaced':
      return [{ type: 'aimed', aim: 'await-relief', cause: 'relief' }];
    case 'handed-over': {
      const { reason, order, pending } = record;
      if (!order)
        return [{ type: 'taken-over', cause: reason.startsWith('a failsafe') ? 'failsafe' : 'pilot', reason }];
      const ordered: DroneEvent = { type: 'ordered', order: order === 'RTL' ? 'straight-home' : 'land', reason };
      return pending ? [ordered] : [ordered, { type: 'order-obeyed' }];
    }
    case 'order-lapsed':
    case 'taken-back':
      return [{ type: record.type }];
    case 'grounded':
      if (record.givenUp) return [{ type: 'given-up' }];
      if (record.flew) return [{ type: 'down', end: record.home ? 'home' : 'elsewhere', position: null }];
      return [{ type: record.phase === 'idle' ? 'stood-down' : 'dropped-out' }];
  }
}

/** The records that gave the vehicle's clock were written as the drone left the start of its sortie. */
function anchorOf(record: OfOneDrone & { atMs: number }, { flight }: FlightState): Decision[] {
  if (record.type !== 'launched' && record.type !== 'retasked') return [];
  const { sysid, atMs, bootMs } = record;
  return [{ type: 'sighted', drones: [{ sysid, position: flight.sortie.drone.position, atMs, bootMs }] }];
}
