import { startServer, type RunningServer } from '../../server/server.js';
import { createGroundStation } from '../../station/station.js';
import { Display } from '../display.js';
import { FlightSession } from '../flight-session.js';
import { missing, PLANNING_FLAGS, readInputs, warnOfUnreadConfig } from '../inputs.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { addSettingsFlags, settingsFrom } from '../settings-flags.js';
import { outliveTerminal } from '../stop-signal.js';

async function deploy(options: CommonOptions & { yes?: boolean }): Promise<void> {
  const settings = settingsFrom(options);
  warnOfUnreadConfig(options);
  const inputs = await readInputs(settings);
  if (settings.links.length === 0) throw missing('link', '--link ADDRESS');

  outliveTerminal();
  const station = createGroundStation(settings);
  let server: RunningServer | undefined;
  try {
    // On a port of its own and on loopback alone, so that `status` and `recall` work from another terminal.
    server = await startServer(station, { ...settings, server: { ...settings.server, host: '127.0.0.1', port: 0 } });
    const session = new FlightSession(station, new Display(options.json ? 'json' : 'text'), {
      ...inputs,
      settings,
      yes: options.yes ?? false,
    });
    process.exitCode = (await session.run()) ? 0 : 1;
  } finally {
    await server?.close();
    await station.close();
  }
}

export const register: RegisterCommand = (program) => {
  const command = addCommand(program, 'deploy', 'plan, ask, fly, hold, and bring the swarm home');
  addSettingsFlags(command, [...PLANNING_FLAGS, 'hold', 'out', 'rtk', 'state-dir', 'authority', 'on-dropout'])
    .option('-y, --yes', 'fly the plan without asking, and let its spares launch when needed')
    .action(deploy);
};
