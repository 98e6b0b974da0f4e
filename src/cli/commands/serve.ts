import { readFleetFile } from '../../formats/fleet.js';
import { readLineFile } from '../../formats/line.js';
import { checkTerrain } from '../../formats/terrain/read.js';
import { daemonFilePath } from '../../server/daemon-file.js';
import { startServer, type RunningServer } from '../../server/server.js';
import { createGroundStation } from '../../station/station.js';
import { formatEvent } from '../event-log.js';
import { farewell } from '../farewell.js';
import { checkZones, warnOfUnreadConfig } from '../inputs.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { log, stdout } from '../output.js';
import { plainText } from '../plain-text.js';
import { addSettingsFlags, settingsFrom } from '../settings-flags.js';
import { outliveTerminal, stopSignal } from '../stop-signal.js';

function announce({ url, consoleUrl, networkUrls, warnings }: RunningServer): void {
  // Anything but a terminal is likely to be a log, which must not hold the token.
  for (const address of [url, ...networkUrls]) {
    log(`Console: ${process.stderr.isTTY ? consoleUrl.replace(url, address) : address}`);
  }
  if (!process.stderr.isTTY) log('`hoverline status --console-url` prints the address with its token.');
  if (!/^http:\/\/(127\.|localhost:|\[::1\])/.test(url) || networkUrls.length > 0) {
    log('Warning: other machines can reach this daemon, over plain HTTP. Use it only on a network that you trust.');
  }
  for (const warning of warnings) log(`Warning: ${plainText(warning)}`);
}

async function serve(options: CommonOptions): Promise<void> {
  const settings = settingsFrom(options);
  warnOfUnreadConfig(options);
  const line = settings.line === undefined ? undefined : readLineFile(settings.line, settings.lineName);
  const fleet = settings.fleet === undefined ? undefined : readFleetFile(settings.fleet);
  checkZones(settings, line);
  await checkTerrain(settings.terrain, line);
  outliveTerminal();
  const leaving = stopSignal(['SIGINT', 'SIGTERM']);
  // Here each dispatch states its own hold, so that what the console shows is what is flown.
  const station = createGroundStation({ ...settings, holdS: undefined });
  let server: RunningServer | undefined;
  try {
    for (const event of station.recentEvents()) log(formatEvent(event));
    station.events$.subscribe((event) => log(formatEvent(event)));
    // A deployment that was rebuilt from the journal keeps the line and the fleet that it is flying.
    if (!station.underWay) {
      if (line) station.setLine(line);
      if (fleet) station.setFleet(fleet);
    } else if (settings.noFly.length > 0 || settings.terrain.length > 0 || settings.wind !== undefined) {
      const kept = 'the unfinished deployment keeps its own zones, terrain and expected wind';
      log(`Warning: ${kept}. Those given now count from the next plan.`);
    }
    server = await startServer(station, settings);
    announce(server);
    if (settings.links.length === 0) log('Warning: no --link was given, so no drone will be heard.');
    if (options.json) {
      stdout.write(`${JSON.stringify({ url: server.url, tokenFile: daemonFilePath(settings.stateDir) })}\n`);
    }
    await leaving;
    log(farewell(station.snapshot()));
  } finally {
    await server?.close();
    await station.close();
  }
}

export const register: RegisterCommand = (program) => {
  addSettingsFlags(addCommand(program, 'serve', 'run the daemon, with its console and API'), [
    'link',
    'out',
    'rtk',
    'line',
    'line-name',
    'fleet',
    'no-fly',
    'terrain',
    'wind',
    'state-dir',
    'host',
    'port',
    'tiles',
    'objective',
    'algorithm',
    'seed',
    'time-limit',
    'overlap',
    'ceiling',
    'max-range',
    'separation',
    'min-hold',
    'reserve',
    'authority',
    'on-dropout',
  ]).action(serve);
};
