// Every decision of a deployment, folded together. The live station, a restart and the report all get it from here.
import type { Plan } from '../../planning/types.js';
import type { GeoPoint, LatLon } from '../../site/types.js';
import { closing, covering, NO_HOLD, shiftedHold, type Hold } from '../coverage/hold.js';
import type { Job } from '../job.js';
import type { Outcome } from '../types.js';
import { isAloft } from '../vehicle/conduct.js';
import type { DroneEvent, End, State } from '../vehicle/state.js';
import { transition } from '../vehicle/transition.js';
import type { Dispatched, JournalRecord, Sighted } from './records.js';

export interface Landing {
  sysid: number;
  end: End;
  position: GeoPoint | null;
  pad: LatLon;
}

export interface Swarm {
  readonly job: Job;
  /** The plan that the operator said yes to. */
  readonly plan: Plan;
  /** In order of assignment. One that is absent was not part of the yes. */
  readonly drones: ReadonlyMap<number, State>;
  readonly sighted: ReadonlyMap<number, Sighted>;
  /** One for each flight that has ended. */
  readonly landings: readonly Landing[];
  /** Time outside missions that has come to an end. */
  readonly outsideMs: ReadonlyMap<number, number>;
  /** The wind of the job's site is an estimate, and no longer the plan's. */
  readonly windIsEstimated: boolean;
  readonly topAirspeedsMps: ReadonlyMap<number, number>;
  readonly hold: Hold;
  readonly anyArmed: boolean;
  readonly paused: boolean;
  readonly recalled: boolean;
  readonly outcome: Outcome | null;
  readonly lastRecordMs: number;
}

export function openSwarm({ job, plan, spareSysids }: Dispatched, atMs: number): Swarm {
  const sysids = [...spareSysids, ...plan.sorties.map(({ sysid }) => sysid)];
  return {
    job,
    plan,
    drones: new Map(sysids.map((sysid) => [sysid, { is: 'spare', sinceMs: atMs }])),
    sighted: new Map(),
    landings: [],
    outsideMs: new Map(),
    windIsEstimated: false,
    topAirspeedsMps: new Map(),
    hold: NO_HOLD,
    anyArmed: false,
    paused: false,
    recalled: false,
    outcome: null,
    lastRecordMs: atMs,
  };
}

/** Null where the journal ends before its dispatch. */
export function replay(records: readonly JournalRecord[]): Swarm | null {
  return records.reduce(fold, null);
}

/** The swarm after one more record. Neither argument is changed. */
export function fold(swarm: Swarm, record: JournalRecord): Swarm;
export function fold(swarm: Swarm | null, record: JournalRecord): Swarm | null;
export function fold(swarm: Swarm | null, record: JournalRecord): Swarm | null {
  if (record.type === 'dispatched') return openSwarm(record, record.atMs);
  if (!swarm || record.type === 'event' || record.type === 'damaged') return swarm;
  return { ...changed(swarm, record), lastRecordMs: record.atMs };
}

function changed(swarm: Swarm, record: Exclude<JournalRecord, { type: 'dispatched' | 'event' | 'damaged' }>): Swarm {
  const { atMs } = record;
  const { hold, job } = swarm;
  const toAll = (from: Swarm, event: DroneEvent) =>
    [...from.drones.keys()].reduce((it, sysid) => told(it, sysid, event, atMs), from);
  const recalled = (from: Swarm): Swarm => ({
    ...toAll(from, { type: 'aimed', aim: 'home', cause: 'operator' }),
    recalled: true,
    paused: false,
    hold: { ...hold, endedMs: hold.endedMs ?? atMs },
  });
  switch (record.type) {
    case 'order-given':
      return swarm;
    case 'swarm-paused':
      return { ...toAll(swarm, { type: 'paused', paused: record.paused }), paused: record.paused };
    case 'swarm-recalled':
      return recalled(swarm);
    case 'cover':
      return { ...swarm, hold: covering(hold, job, record.cover, record.confirmed, atMs) };
    case 'settled':
      return { ...swarm, hold: { ...hold, fromMs: hold.fromMs ?? atMs } };
    case 'sighted':
      return { ...swarm, sighted: new Map([...swarm.sighted, ...record.drones.map((it) => [it.sysid, it] as const)]) };
    case 'wind-estimated':
      return { ...swarm, job: { ...job, site: { ...job.site, wind: record.wind } }, windIsEstimated: true };
    case 'drag-measured':
      return { ...swarm, topAirspeedsMps: new Map(swarm.topAirspeedsMps).set(record.sysid, record.topAirspeedMps) };
    case 'restarted': {
      const unwatched = hold.cover === 'whole' ? covering(hold, job, 'unseen', undefined, swarm.lastRecordMs) : hold;
      return { ...toAll(swarm, record), hold: unwatched };
    }
    case 'clock-stepped': {
      const sighted = new Map([...swarm.sighted].map(([sysid, it]) => [sysid, { ...it, atMs: it.atMs + record.byMs }]));
      return { ...toAll(swarm, record), sighted, hold: shiftedHold(hold, record.byMs) };
    }
    case 'finished':
      return { ...swarm, outcome: record.outcome };
    case 'reopened':
      return { ...recalled(toAll(swarm, { type: 'found' })), outcome: null };
    default:
      return afterDroneEvent(told(swarm, record.sysid, record, atMs), record, atMs);
  }
}

function afterDroneEvent(swarm: Swarm, event: DroneEvent & { sysid: number }, atMs: number): Swarm {
  const flights = () => [...swarm.drones.values()].flatMap(({ flight }) => flight ?? []);
  switch (event.type) {
    case 'assigned':
      if (swarm.recalled) return told(swarm, event.sysid, { type: 'aimed', aim: 'home', cause: 'operator' }, atMs);
      return swarm.paused && !event.sortie.drone.airborne
        ? told(swarm, event.sysid, { type: 'paused', paused: true }, atMs)
        : swarm;
    case 'arming':
      return { ...swarm, anyArmed: true };
    case 'paused':
      // A swarm whose drones have all been resumed, one by one, is paused no longer.
      return { ...swarm, paused: swarm.paused && flights().some((flight) => flight.paused) };
    case 'aimed': {
      if (event.aim !== 'home') return swarm;
      const isLast = [...swarm.drones.values()].every((state) => !isAloft(state) || state.flight!.aim === 'home');
      const { hold, job, plan } = swarm;
      if (event.cause === 'operator') return isLast ? { ...swarm, hold: closing(hold, atMs) } : swarm;
      if (event.cause !== 'time-up' || job.holdS !== null) return swarm;
      // A hold with no set length ends when the batteries do, but one that fails before the rest does not shorten it.
      const promisedMs = (hold.fromMs ?? atMs) + 1000 * plan.endurance.coveredS;
      return { ...swarm, hold: closing(hold, isLast ? atMs : Math.max(atMs, promisedMs)) };
    }
    default:
      return swarm;
  }
}

function told(swarm: Swarm, sysid: number, event: DroneEvent, atMs: number): Swarm {
  const before: State = swarm.drones.get(sysid) ?? { is: 'grounded', sinceMs: atMs };
  const after = transition(before, event, atMs);
  if (after === before) return swarm;
  const drones = new Map(swarm.drones);
  if (!before.flight && after.flight) drones.delete(sysid);
  drones.set(sysid, after);

  let { landings, outsideMs, sighted } = swarm;
  const outsideSinceMs = before.flight?.outsideSinceMs ?? null;
  if (outsideSinceMs !== null && (after.flight?.outsideSinceMs ?? null) === null) {
    outsideMs = new Map(outsideMs).set(sysid, (outsideMs.get(sysid) ?? 0) + Math.max(0, atMs - outsideSinceMs));
  }
  if (after.is === 'down') {
    const learned = before.flight ? undefined : landings.findLast((it) => it.sysid === sysid);
    const pad = before.flight?.pad ?? learned!.pad;
    landings = [...landings.filter((it) => it !== learned), { sysid, end: after.end, position: after.position, pad }];
  }
  const last = sighted.get(sysid);
  if (last && before.flight?.sortie !== after.flight?.sortie) {
    // Its progress was along the mission that it no longer has.
    const others = [...sighted].filter(([other]) => other !== sysid);
    sighted = new Map(before.flight ? [...others, [sysid, { ...last, progress: undefined }]] : others);
  }
  return { ...swarm, drones, landings, outsideMs, sighted };
}
