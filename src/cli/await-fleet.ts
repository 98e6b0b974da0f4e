import { firstValueFrom, timer } from 'rxjs';
import { named } from '../dispatch/named.js';
import type { StationEvent } from '../dispatch/types.js';
import { HoverlineError } from '../errors.js';
import { Line } from '../site/line.js';
import type { FleetEntry } from '../planning/types.js';
import type { LatLon } from '../site/types.js';
import type { Settings } from '../settings.js';
import type { Connection } from '../station/connection.js';
import { describeUnready } from '../station/plan-request.js';

const POLL_MS = 250;
const REPORT_EVERY_MS = 10_000;

/** Refuses at once a fleet that no amount of waiting would make large enough. */
export function assertFleetSpansLine(
  line: LatLon[],
  fleet: FleetEntry[],
  { rules, planning, ...files }: Settings,
): void {
  const { lengthM } = new Line(line);
  const spanM = fleet.reduce((sum, { radiusM }) => sum + 2 * Math.max(0, radiusM - rules.overlapM), 0);
  if (spanM >= lengthM || planning.partial) return;
  throw new HoverlineError(
    'fleet-too-small',
    `${files.fleet}: the fleet is ${Math.ceil(lengthM - spanM)} m short: it covers ${Math.floor(spanM)} m of the ${lengthM.toFixed(0)} m line. Add drones, shorten the line, or pass --partial.`,
  );
}

/** Resolves once every listed drone is ready. Rejects after the wait, naming each that is not and why. */
export async function awaitFleet(
  { network, fleet, roster, scheduler }: Connection,
  waitS: number,
  report: (event: StationEvent) => void,
  signal?: AbortSignal,
): Promise<void> {
  const say = (type: 'waiting' | 'ready', level: StationEvent['level'], message: string, about = {}) =>
    report({ atMs: Math.round(scheduler.now()), type, level, message, ...about });
  const startedMs = scheduler.now();
  let reportedMs = startedMs - REPORT_EVERY_MS + 2000;
  await network.opened();
  while (!roster.entries.every(({ sysid }) => roster.readyDrone(sysid))) {
    signal?.throwIfAborted();
    if (scheduler.now() - startedMs >= waitS * 1000) {
      const linkErrors = network.links().flatMap(({ state }) => (state.kind === 'down' ? state.error.message : []));
      throw new HoverlineError(
        'fleet-not-ready',
        [`Not ready after ${waitS} s.`, ...linkErrors, describeUnready(roster)].join(' '),
      );
    }
    if (scheduler.now() - reportedMs >= REPORT_EVERY_MS) {
      reportedMs = scheduler.now();
      say('waiting', 'info', `Waiting. ${describeUnready(roster)}`);
    }
    await firstValueFrom(timer(POLL_MS, scheduler));
  }

  const warned = new Map<string, number[]>();
  for (const { sysid } of roster.entries) {
    for (const warning of roster.readiness(sysid).warnings)
      warned.set(warning, [...(warned.get(warning) ?? []), sysid]);
  }
  for (const [warning, sysids] of warned) {
    say('ready', 'warning', `${named('Drone', sysids)}: ${warning}`);
  }
  const firmware = [...new Set(roster.entries.flatMap(({ sysid }) => fleet.vehicle(sysid)?.state.firmware ?? []))];
  const versions = firmware.length > 0 ? ` (${firmware.join(', ')})` : '';
  say('ready', 'info', `Every listed drone is ready${versions}.`, { data: { firmware } });
}
