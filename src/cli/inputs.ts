import { existsSync } from 'node:fs';
import { HoverlineError } from '../errors.js';
import { readFleetFile } from '../formats/fleet.js';
import { readLineFile } from '../formats/line.js';
import { checkTerrain } from '../formats/terrain/read.js';
import { placeZones } from '../formats/zones/place.js';
import { readZones } from '../formats/zones/read.js';
import type { FleetEntry } from '../planning/types.js';
import type { LatLon } from '../site/types.js';
import type { Settings } from '../settings.js';
import { assertFleetSpansLine } from './await-fleet.js';
import type { CommonOptions } from './options.js';
import type { SettingsFlagName } from './settings-flags.js';

export const PLANNING_FLAGS: SettingsFlagName[] = [
  'link',
  'line',
  'line-name',
  'fleet',
  'no-fly',
  'terrain',
  'wind',
  'wait',
  'objective',
  'algorithm',
  'seed',
  'time-limit',
  'partial',
  'overlap',
  'ceiling',
  'max-range',
  'separation',
  'min-hold',
  'reserve',
];

export function missing(what: string, flag: string): HoverlineError {
  return new HoverlineError('missing-input', `No ${what} was given. Pass ${flag}, or set it in a --config file.`);
}

/** Its limits would otherwise be left out without a word. */
export function warnOfUnreadConfig({ config }: CommonOptions): void {
  if (config !== undefined || !existsSync('hoverline.yaml')) return;
  process.stderr.write('Warning: hoverline.yaml is here, but is not read. Pass --config hoverline.yaml to use it.\n');
}

/** Refuses at once what planning would refuse only when the drones are ready. */
export function checkZones({ noFly, rules }: Settings, line?: LatLon[]): void {
  const files = readZones(noFly);
  // Any elevation will do, since the heights that come of it are not used.
  if (line) placeZones(files, { places: line, rangeM: rules.maxRangeM, padElevationsM: [0] });
}

/** Reads the line and the fleet, and refuses them, the zones or the terrain before any link is opened. */
export async function readInputs(settings: Settings): Promise<{ line: LatLon[]; fleet: FleetEntry[] }> {
  if (settings.line === undefined) throw missing('line', '--line FILE');
  if (settings.fleet === undefined) throw missing('fleet', '--fleet FILE');
  const line = readLineFile(settings.line, settings.lineName);
  const fleet = readFleetFile(settings.fleet);
  assertFleetSpansLine(line, fleet, settings);
  checkZones(settings, line);
  await checkTerrain(settings.terrain, line);
  return { line, fleet };
}
