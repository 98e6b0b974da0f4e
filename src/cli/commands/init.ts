import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { realTimeScheduler } from '../../clock.js';
import { HoverlineError, messageOf } from '../../errors.js';
import { configTemplate } from '../../formats/config-template.js';
import { fleetCsv } from '../../formats/fleet.js';
import type { Settings } from '../../settings.js';
import { connect } from '../../station/connection.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { plainText } from '../plain-text.js';
import { rollCall, type RollCall } from '../roll-call.js';
import { addSettingsFlags, settingsFrom, settingsOption } from '../settings-flags.js';

const LISTEN_S = 10;
/** No telemetry says how far a payload's radio reaches, or from what height. */
const PLACEHOLDERS = { radiusM: 40, altitudeM: 20 };

interface InitOptions extends CommonOptions {
  wait?: number;
}

export const register: RegisterCommand = (program) => {
  const command = addCommand(program, 'init', 'write a commented config, and a fleet file from the drones on the link');
  addSettingsFlags(command, ['link'])
    .addOption(settingsOption('fleet', 'where to write the fleet (default: fleet.csv beside the config)'))
    .addOption(settingsOption('wait', `the longest time to listen for drones (default: ${LISTEN_S})`))
    .action(run);
};

async function listen(settings: Settings, waitS: number): Promise<RollCall> {
  const connection = connect({ ...settings, out: [], rtk: undefined }, realTimeScheduler());
  try {
    process.stderr.write(`Listening for up to ${waitS} s.\n`);
    return await rollCall(connection, waitS);
  } finally {
    await connection.close();
  }
}

function create(path: string, content: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: 'wx' });
  } catch (error) {
    throw new HoverlineError('cannot-write', `${path}: cannot be written (${messageOf(error)}); choose another place.`);
  }
}

async function run(options: InitOptions): Promise<void> {
  const config = options.config ?? 'hoverline.yaml';
  const hasConfig = existsSync(config);
  const settings = settingsFrom({ ...options, config: hasConfig ? options.config : undefined });
  const fleet = settings.fleet ?? join(dirname(config), 'fleet.csv');
  const hasFleet = existsSync(fleet);
  if (hasConfig && hasFleet) {
    throw new HoverlineError(
      'file-exists',
      `${config} and ${fleet} exist already, and are left alone; name a new file with --config or --fleet.`,
    );
  }
  if (!hasFleet && (/\.(?:json|ya?ml)$/i.test(fleet) || resolve(fleet) === resolve(config))) {
    throw new HoverlineError('bad-flag', `${fleet}: the fleet is written as CSV; name a .csv file with --fleet.`);
  }

  const listens = !hasFleet && settings.links.length > 0;
  const { drones, notes } = listens ? await listen(settings, options.wait ?? LISTEN_S) : { drones: [], notes: [] };
  const lines: string[] = [];
  if (hasFleet) lines.push(`Kept ${fleet}.`);
  else {
    create(fleet, fleetCsv((listens ? drones : [{ sysid: 1 }]).map((drone) => ({ ...drone, ...PLACEHOLDERS }))));
    const rows = listens
      ? `sysid ${drones.map(({ sysid }) => sysid).join(', ')}`
      : 'one row to copy: no link was given';
    lines.push(`Wrote ${fleet}, with ${rows}.`);
    notes.push(`radius_m and altitude_m in ${fleet} are placeholders: set them before flying.`);
  }
  if (hasConfig) lines.push(`Kept ${config}.`);
  else {
    const links = settings.links.length > 0 ? settings.links : undefined;
    create(config, configTemplate({ links, fleet: relative(dirname(config), fleet) }, config));
    lines.push(`Wrote ${config}. Give it to any command with --config.`);
  }

  const text = (some: string[]) => some.map((line) => `${plainText(line)}\n`).join('');
  const written = [!hasConfig && config, !hasFleet && fleet].filter(Boolean);
  process.stdout.write(options.json ? `${JSON.stringify({ config, fleet, written, drones })}\n` : text(lines));
  process.stderr.write(text(notes));
}
