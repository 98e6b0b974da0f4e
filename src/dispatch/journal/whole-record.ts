import type { Site } from '../../site/site.js';
import type { LatLon } from '../../site/types.js';
import type { JournalRecord } from './records.js';
import type { Version1Record } from './version-1.js';

/** The compiler holds this to the types of records.ts and state.ts. */
const WRITTEN: Record<Exclude<JournalRecord['type'], 'damaged'>, true> = {
  assigned: true,
  loaded: true,
  cleared: true,
  'clearance-lapsed': true,
  arming: true,
  abort: true,
  'took-off': true,
  'leg-started': true,
  'gate-reached': true,
  arrived: true,
  paused: true,
  aimed: true,
  stop: true,
  'give-way': true,
  halted: true,
  'stop-lapsed': true,
  'back-on-mission': true,
  'no-route': true,
  ordered: true,
  'order-obeyed': true,
  'order-lapsed': true,
  'taken-over': true,
  'taken-back': true,
  falling: true,
  down: true,
  'stood-down': true,
  'dropped-out': true,
  released: true,
  'given-up': true,
  found: true,
  restarted: true,
  'clock-stepped': true,
  dispatched: true,
  'order-given': true,
  'swarm-paused': true,
  'swarm-recalled': true,
  cover: true,
  settled: true,
  sighted: true,
  'wind-estimated': true,
  'drag-measured': true,
  finished: true,
  reopened: true,
  event: true,
};

const WRITTEN_IN_VERSION_1: Record<Version1Record['type'], true> = {
  dispatched: true,
  assigned: true,
  modes: true,
  launching: true,
  launched: true,
  retasked: true,
  'leg-released': true,
  holding: true,
  stopping: true,
  replaced: true,
  'handed-over': true,
  'order-lapsed': true,
  'taken-back': true,
  grounded: true,
  paused: true,
  recalled: true,
  covered: true,
  settled: true,
  reopened: true,
  finished: true,
  event: true,
};

export const isKnownType = (type: unknown, version: unknown): boolean =>
  typeof type === 'string' && Object.hasOwn(version === 1 ? WRITTEN_IN_VERSION_1 : WRITTEN, type);

const isPlace = ({ lat, lon }: LatLon): boolean =>
  Number.isFinite(lat) && Number.isFinite(lon) && Math.abs(lat) <= 90 && Math.abs(lon) <= 180;

const isGround = (ground: Site['ground']): boolean =>
  ground.kind === 'level' ||
  [ground.elevations, ground.tops ?? ground.elevations].every(
    ({ counts }) => Buffer.from(counts, 'base64').length === 2 * ground.columns * ground.rows,
  );

/** What the fold takes on trust, and a flight would later trip over. It may also throw. */
export function isWhole(record: JournalRecord): boolean {
  if (record.type === 'event') return typeof record.event.message === 'string';
  if (record.type === 'sighted') {
    return record.drones.every(
      ({ position, heightBasis: basis }) =>
        isPlace(position) &&
        (!basis || [basis.pad.elevationM, basis.pad.accuracyM, basis.driftM].every(Number.isFinite)),
    );
  }
  if (record.type === 'order-given')
    return typeof record.order === 'string' && (record.unmoved ?? []).every((it) => typeof it.message === 'string');
  if (record.type === 'wind-estimated') return Number.isFinite(record.wind.fromDeg) && record.wind.speedMps >= 0;
  if (record.type === 'drag-measured') return record.topAirspeedMps > 0;
  if (record.type === 'dispatched') {
    const { job, plan } = record;
    const isLine = (line: LatLon[]) => line.length > 1 && line.every(isPlace);
    return (
      isLine(job.line) &&
      isLine(plan.line) &&
      Array.isArray(job.fleet) &&
      job.rules.separationM > 0 &&
      isGround(job.site.ground)
    );
  }
  if (record.type !== 'assigned' && record.type !== 'arming') return true;
  const { sortie, mission } = record;
  const legs = sortie.homebound.length + (sortie.station ? 1 : 0);
  return sortie.drone.airframe.hoverW > 0 && mission.items.length > 0 && mission.legs.length === legs;
}
