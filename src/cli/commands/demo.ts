import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HoverlineError } from '../../errors.js';
import { readFleetFile } from '../../formats/fleet.js';
import { readLineFile } from '../../formats/line.js';
import { startServer } from '../../server/server.js';
import { DEFAULT_SETTINGS, type Settings } from '../../settings.js';
import { createGroundStation, type Station } from '../../station/station.js';
import { assertFleetSpansLine } from '../await-fleet.js';
import { demoField, withMadeUpSite } from '../demo-site.js';
import { startDemoSwarm, type DemoSwarm } from '../demo-swarm.js';
import { Display } from '../display.js';
import { formatEvent } from '../event-log.js';
import { FlightSession } from '../flight-session.js';
import { checkZones, missing } from '../inputs.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { log, stdout } from '../output.js';
import { addSettingsFlags, settingsFrom } from '../settings-flags.js';
import { worldFor } from '../sim-world.js';
import { stopSignal } from '../stop-signal.js';

interface DemoOptions extends CommonOptions {
  console?: boolean;
  stateDir?: string;
  port?: number;
}

const SCRIPTED = { count: 8, speedup: 15, holdS: 20 };
/** Two spares, and slow enough to watch and to interfere with. */
const ON_CONSOLE = { count: 10, speedup: 3 };

async function flyScripted(station: Station, demo: DemoSwarm, settings: Settings, json: boolean): Promise<void> {
  const { line, fleet, swarm } = demo;
  // With --json the events wait for the end, to make one document.
  const display = new Display(json ? 'quiet' : 'text');
  log(`${fleet.length} simulated copters, ${SCRIPTED.speedup} times as fast as real ones.`);
  const success = await new FlightSession(station, display, { line, fleet, settings, yes: true }).run();
  const closestApproachM = swarm.closestApproach?.distanceM ?? null;
  const leastHeightM = Math.min(...swarm.copters.map((copter) => copter.leastHeightM));
  if (json) {
    const summary = {
      success,
      closestApproachM,
      leastHeightM,
      plan: station.currentPlan(),
      events: station.recentEvents(),
    };
    stdout.write(`${JSON.stringify(summary)}\n`);
  } else if (Number.isFinite(leastHeightM)) {
    const apart =
      closestApproachM === null ? '' : `no two drones came closer than ${closestApproachM.toFixed(1)} m, and `;
    const up = `the least height between take-off and landing was ${leastHeightM.toFixed(1)} m`;
    display.text(`By the simulator's ground truth, ${apart}${up}.`);
  }
  process.exitCode = success ? 0 : 1;
}

function openInBrowser(url: string): void {
  const openers: Record<string, string> = { darwin: 'open', win32: 'explorer' };
  const opener = spawn(openers[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true });
  // The address has been printed, which is enough where there is no desktop.
  opener.on('error', () => undefined).unref();
}

async function serveConsole(station: Station, demo: DemoSwarm, settings: Settings, json: boolean): Promise<void> {
  const stopped = stopSignal();
  station.setLine(demo.line);
  station.setFleet(demo.fleet);
  station.events$.subscribe((event) => log(formatEvent(event)));
  const server = await startServer(station, settings);
  log(`Console: ${server.consoleUrl}\nThe drones are simulated. Ctrl-C ends the demo.`);
  if (json) stdout.write(`${JSON.stringify({ url: server.url, consoleUrl: server.consoleUrl })}\n`);
  else if (process.stderr.isTTY) openInBrowser(server.consoleUrl);
  await stopped;
  await server.close();
}

async function startSwarm(settings: Settings, { count, speedup }: typeof ON_CONSOLE): Promise<DemoSwarm> {
  if (settings.lineName !== undefined && settings.line === undefined) throw missing('line', '--line FILE');
  const line = settings.line === undefined ? undefined : readLineFile(settings.line, settings.lineName);
  const fleet = settings.fleet === undefined ? undefined : readFleetFile(settings.fleet);
  if (line && fleet) assertFleetSpansLine(line, fleet, settings);
  const field = demoField(count, { line, fleet });
  checkZones(settings, field.line);
  const world = await worldFor(settings, [...field.line, ...field.pads]).catch((error: unknown) => {
    if (line || !(error instanceof HoverlineError) || error.code !== 'terrain-missing') throw error;
    throw new HoverlineError(
      error.code,
      `${error.message.replace(/\.$/, '')}. The demo made its line up: pass --line FILE to fly your own.`,
    );
  });
  return startDemoSwarm(field, speedup, world);
}

async function runIn(folder: string, options: DemoOptions): Promise<void> {
  const given = withMadeUpSite(settingsFrom(options), folder);
  // A config file's links, radio and state folder belong to real drones, which a demo must never reach.
  const settings: Settings = {
    ...given,
    links: [],
    out: [],
    rtk: undefined,
    radio: DEFAULT_SETTINGS.radio,
    stateDir: options.stateDir ?? join(folder, 'state'),
    server: { ...given.server, host: '127.0.0.1', port: options.port ?? 0 },
    holdS: options.console ? undefined : (given.holdS ?? SCRIPTED.holdS),
  };
  const demo = await startSwarm(settings, options.console ? ON_CONSOLE : SCRIPTED);
  let station: Station | undefined;
  try {
    const overrides = { scheduler: demo.clock, links: [demo.swarm.link()], inline: true };
    station = createGroundStation(settings, overrides);
    if (station.underWay) {
      const message = `${settings.stateDir}: holds an unfinished deployment. Give the demo another --state-dir.`;
      throw new HoverlineError('state-folder-in-use', message);
    }
    await (options.console ? serveConsole : flyScripted)(station, demo, settings, options.json ?? false);
  } finally {
    await station?.close();
    await demo.close();
  }
}

async function run(options: DemoOptions): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'hoverline-demo-'));
  try {
    await runIn(folder, options);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const register: RegisterCommand = (program) => {
  const command = addCommand(program, 'demo', 'fly a whole deployment with simulated copters, faster than real time');
  addSettingsFlags(command, ['line', 'line-name', 'fleet', 'hold', 'no-fly', 'terrain', 'wind', 'tiles'])
    .option('--console', 'fly it yourself, in the browser')
    .option('--port <number>', "the console's port (default: any free one)", Number)
    .option('--state-dir <folder>', 'keep the journal and the recording there, for `hoverline report`')
    .action(run);
};
