// A daemon of the first release sends no state, faults, end, last position or share, so nothing here counts on them.
import type { Outcome } from '../dispatch/types.js';
import type { DroneView, Snapshot } from '../station/types.js';
import { describeWind } from '../station/wind.js';

const HEADINGS = ['ID', 'NAME', 'PHASE', 'MODE', 'HEIGHT', 'BATT', 'LEFT', 'LOSS', 'LAG', 'NOTES'];
/** The states that say more than their phase does. */
const TELLING_STATES: DroneView['state'][] = [
  'unconfirmed',
  'aborting',
  'stopping',
  'stopped',
  'giving-way',
  'reloading',
  'ordered',
  'traffic',
  'falling',
  'missing',
];
const MISHAPS = { home: null, elsewhere: 'down away from its pad', crashed: 'crashed', unknown: 'end unknown' };

const known = (value: number | null | undefined, show: (value: number) => string) =>
  value === null || value === undefined ? '?' : show(value);
const percent = (fraction: number) => `${Math.round(fraction * 100)}%`;
const metres = (lengthM: number) => `${Math.round(lengthM)} m`;

function clock(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

function notes(drone: DroneView): string[] {
  const { phase, state, end, faults = [], waitsFor } = drone;
  const all = [
    TELLING_STATES.includes(state) && state,
    end && MISHAPS[end],
    phase === 'idle' ? (drone.ready ? 'ready' : 'not ready') : !drone.heard && 'silent',
    drone.paused && 'paused',
    ...faults.map(({ code }) => code),
    waitsFor.length > 0 && `waits for ${waitsFor.join(', ')}`,
  ];
  return [...new Set(all.filter((note) => typeof note === 'string'))];
}

export function describeLastPosition({ lat, lon, altitudeM, ageS }: NonNullable<DroneView['lastPosition']>): string {
  return `last at ${lat.toFixed(6)}, ${lon.toFixed(6)}, ${altitudeM < -1 ? `${metres(-altitudeM)} below its pad` : `${metres(altitudeM)} up`}, ${clock(ageS)} ago`;
}

/** What is wrong with a drone, where to look for it, and whether it needs the station to get home. */
function troubles(drone: DroneView): string[] {
  const { sysid, phase, state, end, faults = [], position, lastPosition } = drone;
  const isSought = (end && MISHAPS[end]) ?? (!position && phase !== 'idle');
  const isOffMission = ['stopping', 'stopped', 'giving-way', 'reloading'].includes(state);
  return [
    ...faults.map(({ message }) => message),
    ...(isSought && lastPosition ? [describeLastPosition(lastPosition)] : []),
    ...(isOffMission ? [`If it hears nothing more: ${drone.ifUnheard}`] : []),
  ].map((text) => `${sysid}: ${text}`);
}

/** Too long for a column, and often the same for many drones. */
function remarks(drones: DroneView[]): string[] {
  const sysidsBy = new Map<string, number[]>();
  for (const { sysid, phase, reasons, warnings } of drones) {
    const shown =
      phase === 'idle' ? [...reasons, ...warnings] : ['dropped-out', 'taken-over'].includes(phase) ? reasons : [];
    for (const remark of shown) sysidsBy.set(remark, [...(sysidsBy.get(remark) ?? []), sysid]);
  }
  return [...sysidsBy].map(([remark, sysids]) => `${sysids.join(', ')}: ${remark}`);
}

function droneTable(drones: DroneView[]): string[] {
  const isOverTerrain = drones.some(({ aboveGroundM }) => aboveGroundM !== undefined);
  const rows = [
    HEADINGS.map((heading) => (heading === 'HEIGHT' && isOverTerrain ? 'ABOVE GROUND' : heading)),
    ...drones.map((drone) => [
      String(drone.sysid),
      drone.name,
      drone.phase === 'landed' && drone.end && MISHAPS[drone.end] ? 'down' : drone.phase,
      drone.mode ?? '?',
      known(isOverTerrain ? drone.aboveGroundM : drone.position?.altitudeM, metres),
      known(drone.batteryFraction, percent),
      drone.phase === 'on-station' ? known(drone.timeLeftS, clock) : '',
      known(drone.lossFraction, percent),
      known(drone.latencyMs, (latencyMs) => `${Math.round(latencyMs)} ms`),
      notes(drone).join('; '),
    ]),
  ];
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('  ')
      .trimEnd(),
  );
}

/** What the outcome's own message leaves out. */
export function outcomeLines({ outsideMissionS = [] }: Outcome): string[] {
  const times = outsideMissionS.map(({ sysid, seconds }) => `drone ${sysid} for ${clock(Math.ceil(seconds))}`);
  return times.length > 0 ? [`Outside a mission: ${times.join(', ')}.`] : [];
}

function rtkLine({ source, state, problem, links }: NonNullable<Snapshot['rtk']>): string {
  const overloads = links.filter(({ overloaded }) => overloaded).map(({ name }) => `; too much for link ${name}`);
  return `RTK from ${source}: ${state}${problem ? ` (${problem})` : ''}${overloads.join('')}`;
}

/** What `hoverline status` prints. The lines hold users' text as it came. */
export function statusLines(snapshot: Snapshot): string[] {
  const { stage, lengthM, coveredM, dark, holdLeftS, coveredFraction, paused, outcome, links, proposals, drones } =
    snapshot;
  const lines = [
    `Stage: ${stage}${paused ? ', PAUSED. Nothing launches or heals, and the hold does not end.' : ''}`,
    lengthM === null ? 'Line: none' : `Line: ${metres(coveredM)} of ${metres(lengthM)} covered`,
  ];
  if (stage === 'holding' && dark.length > 0) {
    lines.push(`Dark: ${dark.map(({ fromM, toM }) => `${Math.floor(fromM)} to ${Math.ceil(toM)} m`).join(', ')}`);
  }
  if (holdLeftS !== null) lines.push(`Hold: ${clock(holdLeftS)} left`);
  // Rounded down, so that it never claims more.
  if (typeof coveredFraction === 'number' && !outcome)
    lines.push(`Kept covered: ${Math.floor(coveredFraction * 100 + 1e-9)}% of the hold so far`);
  if (snapshot.wind) lines.push(`Wind: ${describeWind(snapshot.wind)} (${snapshot.wind.source})`);
  if (outcome) lines.push(`Outcome: ${outcome.message}`, ...outcomeLines(outcome));
  return [
    ...lines,
    ...links.map(({ name, open, error }) => `Link ${name}: ${open ? 'open' : `down${error ? ` (${error})` : ''}`}`),
    ...(snapshot.rtk ? [rtkLine(snapshot.rtk)] : []),
    ...proposals.map(({ id, message }) => `Proposal ${id}: ${message}`),
    '',
    ...(drones.length > 0 ? droneTable(drones) : ['No drone has been heard.']),
    ...drones.flatMap(troubles),
    ...remarks(drones),
  ];
}
