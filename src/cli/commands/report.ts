import { join } from 'node:path';
import { HoverlineError } from '../../errors.js';
import { readFleetFile } from '../../formats/fleet.js';
import { recordingAt, type Recording } from '../../report/locate.js';
import { buildReport } from '../../report/report.js';
import { FLEET_FILE, PAGE_FILE, saveReport } from '../../report/save.js';
import { headlines } from '../../report/summary.js';
import { LOG_FILE } from '../../report/tables.js';
import { latestFlight } from '../../station/state-folder.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { plainText } from '../plain-text.js';
import { addSettingsFlags, settingsFrom } from '../settings-flags.js';

interface ReportOptions extends CommonOptions {
  output?: string;
  fleet?: string;
}

export const register: RegisterCommand = (program) => {
  const command = addCommand(program, 'report', 'turn a recorded flight into a page, tables and a fitted fleet file')
    .argument('[flight]', "a flight folder, or any ground station's .tlog (default: the latest flight)")
    .option('-o, --output <folder>', 'where to write; nothing is overwritten (default: beside the recording)');
  addSettingsFlags(command, ['state-dir', 'fleet']).action(run);
};

/** A state folder, whether named or configured, stands for its latest flight. */
function chosenRecording(flight: string | undefined, stateDir: string): Recording {
  const path = latestFlight(flight ?? stateDir)?.journal ?? flight;
  if (path !== undefined) return recordingAt(path);
  throw new HoverlineError(
    'no-flight',
    `${stateDir}: no flight is recorded there; name a flight folder or a .tlog, or pass the --state-dir that it was flown with.`,
  );
}

async function run(flight: string | undefined, options: ReportOptions): Promise<void> {
  const settings = settingsFrom(options);
  const { journal, tlog, reportFolder } = chosenRecording(flight, settings.stateDir);
  // The journal knows which table was flown. A config file names today's, so only the flag overrules it.
  const fleetFile = journal === undefined || options.fleet !== undefined ? settings.fleet : undefined;
  const report = await buildReport({
    journal,
    tlog,
    fleet: fleetFile === undefined ? undefined : readFleetFile(fleetFile),
  });
  const folder = saveReport(report, options.output ?? reportFolder, { named: options.output !== undefined });

  const say = (stream: NodeJS.WriteStream, lines: string[]) =>
    stream.write(lines.map((line) => `${plainText(line)}\n`).join(''));
  const written = [`Report: ${join(folder, PAGE_FILE)}`, `Flight log: ${join(folder, LOG_FILE)}`];
  if (report.fleet.length > 0) written.push(`Fitted fleet: ${join(folder, FLEET_FILE)}`);
  say(process.stderr, report.notes);
  if (options.json) {
    say(process.stderr, written);
    process.stdout.write(`${JSON.stringify(report)}\n`);
  } else {
    const figures = headlines(report).map(({ label, value, detail }) => `${label}: ${value} (${detail})`);
    say(process.stdout, [...(report.outcome ? [report.outcome.message] : []), ...figures, ...written]);
  }
}
