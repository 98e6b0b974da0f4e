import type { DroneView, Snapshot } from '../station/types.js';

const HEADINGS = ['ID', 'NAME', 'PHASE', 'MODE', 'HEIGHT', 'BATT', 'LEFT', 'LOSS', 'LAG', 'NOTES'];

const known = (value: number | null | undefined, show: (value: number) => string) =>
  value === null || value === undefined ? '?' : show(value);
const percent = (fraction: number) => `${Math.round(fraction * 100)}%`;
const metres = (lengthM: number) => `${Math.round(lengthM)} m`;

function clock(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

function notes(drone: DroneView): string[] {
  if (drone.phase === 'idle') return [drone.ready ? 'ready' : 'not ready'];
  return [
    ...(drone.heard ? [] : ['silent']),
    ...(drone.paused ? ['paused'] : []),
    ...(drone.waitsFor.length > 0 ? [`waits for ${drone.waitsFor.join(', ')}`] : []),
  ];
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
  const rows = [
    HEADINGS,
    ...drones.map((drone) => [
      String(drone.sysid),
      drone.name,
      drone.phase,
      drone.mode ?? '?',
      known(drone.position?.altitudeM, metres),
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

/** What `hoverline status` prints. The lines hold users' text as it came. */
export function statusLines(snapshot: Snapshot): string[] {
  const { stage, lengthM, coveredM, dark, holdLeftS, outcome, links, proposals, drones } = snapshot;
  const lines = [
    `Stage: ${stage}`,
    lengthM === null ? 'Line: none' : `Line: ${metres(coveredM)} of ${metres(lengthM)} covered`,
  ];
  if (stage === 'holding' && dark.length > 0) {
    lines.push(`Dark: ${dark.map(({ fromM, toM }) => `${Math.floor(fromM)} to ${Math.ceil(toM)} m`).join(', ')}`);
  }
  if (holdLeftS !== null) lines.push(`Hold: ${clock(holdLeftS)} left`);
  if (outcome) lines.push(`Outcome: ${outcome.message}`);
  return [
    ...lines,
    ...links.map(({ name, open, error }) => `Link ${name}: ${open ? 'open' : `down${error ? ` (${error})` : ''}`}`),
    ...proposals.map(({ id, message }) => `Proposal ${id}: ${message}`),
    '',
    ...(drones.length > 0 ? droneTable(drones) : ['No drone has been heard.']),
    ...remarks(drones),
  ];
}
