import { firstValueFrom, timer } from 'rxjs';
import { holdsAnotherFence, parametersToSet } from '../../autopilot/fence/upload.js';
import { fresh } from '../../autopilot/telemetry/fresh.js';
import type { Position } from '../../autopilot/types.js';
import { realTimeScheduler } from '../../clock.js';
import { named } from '../../dispatch/named.js';
import { HoverlineError, messageOf } from '../../errors.js';
import { readFleetFile } from '../../formats/fleet.js';
import { counted } from '../../formats/refusal.js';
import { readZones, type ZoneFile } from '../../formats/zones/read.js';
import type { Settings } from '../../settings.js';
import { connect, type Connection } from '../../station/connection.js';
import { fenceFrom } from '../fence-zones.js';
import { missing, warnOfUnreadConfig } from '../inputs.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { noteLine, plainText } from '../plain-text.js';
import { addSettingsFlags, settingsFrom } from '../settings-flags.js';

const POLL_MS = 250;

interface Result {
  items: number;
  notes: string[];
  drones: { sysid: number; uploaded: boolean; set: Record<string, number>; error?: string }[];
}

/** Where each listed drone stands. They need not be ready, since a wrong fence may be what keeps them from it. */
async function awaitPads({ network, fleet, roster, scheduler }: Connection, waitS: number): Promise<Position[]> {
  await network.opened();
  for (const untilMs = scheduler.now() + waitS * 1000; ; await firstValueFrom(timer(POLL_MS, scheduler))) {
    const pads = roster.entries.map(({ sysid }) => {
      const state = fleet.vehicle(sysid)?.state;
      const isKnown = state && !state.unsupported && !state.idConflict && fresh(state, 'heartbeat', scheduler.now());
      return isKnown && fresh(state, 'position', scheduler.now());
    });
    const absent = roster.entries.find((_, index) => !pads[index])?.sysid;
    if (absent === undefined) return pads.flatMap((pad) => pad || []);
    if (scheduler.now() < untilMs) continue;
    const cause = `${roster.label(absent)}: ${roster.readiness(absent).reasons[0] ?? 'it has no position'}`;
    throw new HoverlineError('fleet-not-ready', `Not ready after ${waitS} s. ${cause}. Nothing was uploaded.`);
  }
}

export async function fenceFleet(
  connection: Connection,
  files: ZoneFile[],
  settings: Settings,
  replace: boolean,
): Promise<Result> {
  const { network, roster } = connection;
  const pads = await awaitPads(connection, settings.waitS);
  const sysids = roster.entries.map(({ sysid }) => sysid);
  const standing = pads.map(({ lat, lon, elevationM, altitudeM }, index) => {
    const sysid = sysids[index]!;
    const climbedM = roster.isArmed(sysid) ? altitudeM : 0;
    return { sysid, pad: { lat, lon }, padElevationM: elevationM === null ? undefined : elevationM - climbedM };
  });
  const disarmed = standing.filter(({ sysid }) => !roster.isArmed(sysid));
  const { fence, notes } = await fenceFrom(files, standing, settings, disarmed);

  const holding: number[] = [];
  for (const sysid of replace ? [] : sysids) if (await holdsAnotherFence(network, sysid, fence)) holding.push(sysid);
  if (holding.length > 0) {
    const message = `${named('Drone', holding)}: another fence is on board. Pass --replace to overwrite it. Nothing was uploaded.`;
    throw new HoverlineError('fence-on-board', message);
  }

  const drones: Result['drones'] = [];
  for (const sysid of sysids) {
    const drone: Result['drones'][number] = { sysid, uploaded: false, set: {} };
    drones.push(drone);
    try {
      // A new fence under a flying drone could start its breach action.
      if (roster.isArmed(sysid)) throw new Error(`Drone ${sysid} is armed. Land and disarm it.`);
      await network.uploadFence(sysid, fence.items);
      drone.uploaded = true;
      drone.set = await parametersToSet(network, sysid, fence);
    } catch (error) {
      drone.error = messageOf(error);
    }
  }
  return { items: fence.items.length, notes: [...notes, ...fence.notes], drones };
}

function describe({ items, notes, drones }: Result): string {
  const lines = drones.map(({ sysid, uploaded, set, error }) => {
    const changes = Object.entries(set).map(([name, value]) => `${name} to ${value}`);
    const done = uploaded ? `Drone ${sysid} holds the fence (${counted(items, 'item')}, read back).` : 'Not uploaded.';
    return `${done} ${error ?? (changes.length > 0 ? `For it to act, set ${changes.join(', then ')}.` : 'It is on.')}`;
  });
  return [...lines.map(plainText), ...notes.map(noteLine)].join('\n');
}

async function run(options: CommonOptions & { replace?: boolean }): Promise<void> {
  const settings = settingsFrom(options);
  warnOfUnreadConfig(options);
  if (settings.noFly.length === 0) throw missing('file of zones', '--no-fly FILE');
  if (settings.fleet === undefined) throw missing('fleet', '--fleet FILE');
  if (settings.links.length === 0) throw missing('link', '--link ADDRESS');
  const [files, fleet] = [readZones(settings.noFly), readFleetFile(settings.fleet)];
  const connection = connect({ ...settings, out: [] }, realTimeScheduler());
  try {
    connection.roster.entries = fleet;
    const result = await fenceFleet(connection, files, settings, options.replace ?? false);
    process.stdout.write(`${options.json ? JSON.stringify(result) : describe(result)}\n`);
    if (result.drones.some(({ error }) => error !== undefined)) process.exitCode = 1;
  } finally {
    await connection.close();
  }
}

export const register: RegisterCommand = (program) => {
  const command = addCommand(program, 'fence', "upload the zones as each drone's fence; it sets no parameter");
  addSettingsFlags(command, ['no-fly', 'terrain', 'link', 'fleet', 'wait', 'max-range'])
    .option('--replace', 'overwrite a different fence that is on board')
    .action(run);
};
