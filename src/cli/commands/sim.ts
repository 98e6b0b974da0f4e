import { relative, sep } from 'node:path';
import { Option } from 'commander';
import { firstValueFrom, filter, of } from 'rxjs';
import { startSitl } from '../../../firmware-sim/sitl.js';
import { createSwarm, padsInRow, type CopterOptions, type Swarm } from '../../../firmware-sim/swarm.js';
import { realTimeScheduler } from '../../clock.js';
import { named } from '../../dispatch/named.js';
import { HoverlineError } from '../../errors.js';
import { readFleetFile } from '../../formats/fleet.js';
import { parseLinkAddress } from '../../mavlink/links/address.js';
import { packagePath } from '../../package-path.js';
import type { FleetEntry } from '../../planning/types.js';
import type { Settings } from '../../settings.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { noteLine, plainText } from '../plain-text.js';
import { settingsFrom, settingsOption } from '../settings-flags.js';
import { fenceFor, loadFence } from '../sim-fence.js';
import { paramsOf, worldFor } from '../sim-world.js';
import { stopSignal } from '../stop-signal.js';

interface SimOptions extends CommonOptions {
  ardupilot?: boolean;
  to?: string[];
  count?: number;
  home?: { lat: number; lon: number };
  spacing?: number;
  fleet?: string;
  noFly?: string[];
  terrain?: string[];
  wind?: string;
  speedup: number;
  seed: number;
  loss: number;
}

const DEFAULT_ADDRESS = 'udpout:127.0.0.1:14550';
/** The pads of config/fleet.csv. */
const DEFAULT_ROW = { count: 3, home: { lat: -35.363441, lon: 149.16523 }, spacingM: 10 };
const BOOT_S = 41;

const log = (line: string) => process.stderr.write(`${plainText(line)}\n`);
const toNumber = (text: string): number => (/^\s*[+-]?(\d+\.?\d*|\.\d+)\s*$/.test(text) ? Number(text) : NaN);

function numberOption(flags: string, help: string, least: number, most: number, whole = false): Option {
  const option = new Option(flags, help);
  return option.argParser((text) => {
    const value = toNumber(text);
    if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
    const wanted = `a ${whole ? 'whole ' : ''}number from ${least} to ${most}`;
    throw new HoverlineError('bad-flag', `${option.long} must be ${wanted}, not "${text}"`);
  });
}

function parseHome(text: string): { lat: number; lon: number } {
  const [lat = NaN, lon = NaN, ...rest] = text.split(',').map(toNumber);
  if (Math.abs(lat) < 90 && Math.abs(lon) <= 180 && rest.length === 0) return { lat, lon };
  throw new HoverlineError('bad-flag', `--home must be LAT,LON in degrees, such as 47.3977,8.5456, not "${text}"`);
}

function listCopters(options: SimOptions, { fleet }: Settings): CopterOptions[] {
  const { home = DEFAULT_ROW.home, spacing = DEFAULT_ROW.spacingM, count } = options;
  if (fleet === undefined || count !== undefined) return padsInRow(count ?? DEFAULT_ROW.count, spacing, home);
  const entries = readFleetFile(fleet);
  return padsInRow(entries.length, spacing, home).map((pad, index) => {
    const entry = entries[index] as FleetEntry;
    return { sysid: entry.sysid, lat: entry.lat ?? pad.lat, lon: entry.lon ?? pad.lon, params: paramsOf(entry) };
  });
}

/** The address that a station on this machine needs to meet `address`. A serial line's other end is not known. */
function stationAddress(address: string): string | undefined {
  const parsed = parseLinkAddress(address, 'out');
  if (parsed.kind === 'serial') return undefined;
  const scheme = { 'udp-out': 'udpin', 'udp-in': 'udpout', 'tcp-out': 'tcpin', 'tcp-in': 'tcp' }[parsed.kind];
  const host = parsed.host === '0.0.0.0' ? '127.0.0.1' : parsed.host;
  return `${scheme}:${host.includes(':') ? `[${host}]` : host}:${parsed.port}`;
}

async function connect(swarm: Swarm, address: string): Promise<void> {
  const state$ = swarm.connect(address).state$ ?? of({ kind: 'open' as const });
  const state = await firstValueFrom(state$.pipe(filter(({ kind }) => kind !== 'opening')));
  if (state.kind !== 'down') return;
  if (state.fatal) throw state.error;
  log(`Warning: ${state.error.message}`);
}

const quoted = (word: string): string => (/[\s&;|()<>'*?]/.test(word) ? `"${word}"` : word);

/** A station must plan for the ground and the wind that the copters have. */
function siteFlags({ config, terrain = [], wind }: SimOptions): string {
  const flags = [['--config', config], ...terrain.map((path) => ['--terrain', path]), ['--wind', wind]];
  return flags.map(([flag, value]) => (value === undefined ? '' : ` ${flag} ${quoted(value)}`)).join('');
}

/** The example files fit only the default pads. */
function exampleFiles({ fleet, config, home }: SimOptions, count: number): string {
  const fits = fleet === undefined && config === undefined && home === undefined && count >= DEFAULT_ROW.count;
  if (!fits) return '--line LINE_FILE --fleet FLEET_FILE';
  const example = (name: string): string => {
    const path = packagePath('config', name);
    const shortest = path.startsWith(process.cwd() + sep) ? relative('.', path) : path;
    return quoted(shortest);
  };
  return `--line ${example('line.geojson')} --fleet ${example('fleet.csv')}`;
}

function announce(options: SimOptions, copters: CopterOptions[], addresses: string[]): void {
  const { ardupilot, speedup, json } = options;
  const firmware = ardupilot ? 'ardupilot' : 'embedded';
  const stationLinks = addresses.flatMap((address) => stationAddress(address) ?? []);
  const what = `${copters.length} ${ardupilot ? 'ArduCopter SITL instance' : 'embedded copter'}${copters.length > 1 ? 's' : ''}`;
  log(`${what} on ${addresses.join(' and ')}, ready to arm in about ${Math.ceil(BOOT_S / speedup)} s.`);
  if (stationLinks[0]) {
    log('Point a ground station at the swarm, for example:');
    log(`  hoverline deploy --link ${stationLinks[0]} ${exampleFiles(options, copters.length)}${siteFlags(options)}`);
  }
  log('Ctrl-C stops the swarm.');
  const pads = copters.map(({ sysid, lat, lon }) => ({ sysid, lat, lon }));
  if (json) process.stdout.write(`${JSON.stringify({ firmware, speedup, stationLinks, copters: pads })}\n`);
}

async function simulate(options: SimOptions): Promise<void> {
  const { speedup, seed, loss, to: addresses = [DEFAULT_ADDRESS] } = options;
  const { config, fleet, terrain, wind } = options;
  const settings = settingsFrom({ config, fleet, terrain, wind } as CommonOptions);
  const listed = listCopters(options, settings);
  const { fence, fenced: copters = listed } = options.noFly ? await fenceFor(listed, options.noFly, settings) : {};
  addresses.forEach((address) => parseLinkAddress(address, 'out'));
  const world = await worldFor(settings, copters);
  const stopping = new AbortController();
  const stopped = stopSignal().then(() => stopping.abort());

  const common = { copters, seed, radio: { loss }, ...world };
  const sitl = options.ardupilot ? await startSitl({ ...common, speedup, signal: stopping.signal }) : undefined;
  const swarm: Swarm = sitl ?? createSwarm({ ...common, scheduler: realTimeScheduler(speedup) });
  try {
    for (const note of fence?.notes ?? []) log(noteLine(note));
    if (fence) await loadFence(swarm, fence, realTimeScheduler(speedup), stopping.signal);
    if (!stopping.signal.aborted) {
      for (const address of addresses) await connect(swarm, address);
      announce(options, copters, addresses);
    }
    const failure = await Promise.race(sitl ? [stopped, sitl.failed] : [stopped]);
    if (failure) throw failure;
  } finally {
    await swarm.close();
  }
  const closest = swarm.closestApproach;
  const approach =
    closest && ` Closest approach: ${closest.distanceM.toFixed(1)} m, drones ${closest.sysids.join(' and ')}.`;
  const struck = swarm.copters.filter(({ strikes }) => strikes.length > 0).map(({ sysid }) => sysid);
  log(`Stopped.${approach ?? ''} Ground strikes: ${struck.length > 0 ? named('drone', struck) : 'none'}.`);
}

export const register: RegisterCommand = (program) => {
  const { count, home, spacingM } = DEFAULT_ROW;
  addCommand(program, 'sim', 'run a simulated swarm for any ground station to fly')
    .option('--ardupilot', 'use real ArduCopter SITL, from ARDUCOPTER or arducopter on PATH')
    .option(
      '--to <address>',
      `where the copters send; repeats (default: ${DEFAULT_ADDRESS})`,
      (address: string, earlier: string[] = []) => [...earlier, address],
    )
    .addOption(
      numberOption('--count <number>', `how many copters (default: ${count})`, 1, 250, true).conflicts('fleet'),
    )
    .option('--home <lat,lon>', `the first pad (default: ${home.lat},${home.lon})`, parseHome)
    .addOption(numberOption('--spacing <metres>', `between pads, in a row to the east (default: ${spacingM})`, 0, 1000))
    .option('--fleet <file>', 'take ids, pads and speeds from a fleet file')
    .addOption(settingsOption('no-fly', 'zones that every copter carries as its fence; repeats'))
    .addOption(settingsOption('terrain', 'the ground that the copters fly over, as a file or a folder; repeats'))
    .addOption(settingsOption('wind', 'the wind that blows: 270/6 is from 270° at 6 m/s, and 270/6G9 gives gusts'))
    .addOption(numberOption('--speedup <factor>', 'how much faster than real time', 0.1, 100).default(1))
    .addOption(numberOption('--seed <number>', 'for noise and radio loss', 0, 2 ** 31 - 1, true).default(1))
    .addOption(numberOption('--loss <share>', 'frames lost each way, such as 0.2', 0, 1).default(0))
    .action(simulate);
};
