import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { realTimeScheduler } from '../../clock.js';
import { HoverlineError, messageOf } from '../../errors.js';
import { exportPlan } from '../../formats/export.js';
import { resolveDrone } from '../../planning/drone.js';
import type { Drone, FleetEntry, Plan } from '../../planning/types.js';
import type { Settings } from '../../settings.js';
import { CHECKED } from '../../station/checked-planning.js';
import { connect } from '../../station/connection.js';
import { planFor, readyDrones } from '../../station/plan-request.js';
import { awaitFleet } from '../await-fleet.js';
import { formatEvent } from '../event-log.js';
import { PLANNING_FLAGS, readInputs, warnOfUnreadConfig } from '../inputs.js';
import { addCommand, type CommonOptions, type RegisterCommand } from '../options.js';
import { describePlan } from '../plan-text.js';
import { addSettingsFlags, settingsFrom } from '../settings-flags.js';

async function liveDrones(settings: Settings, fleet: FleetEntry[]): Promise<Drone[]> {
  const connection = connect({ ...settings, out: [], rtk: undefined }, realTimeScheduler());
  try {
    connection.roster.entries = fleet;
    await awaitFleet(connection, settings.waitS, (event) => process.stderr.write(`${formatEvent(event)}\n`));
    return readyDrones(connection.roster);
  } finally {
    await connection.close();
  }
}

/** Missions of two plans in one folder could be flown together by mistake, so a different file is never replaced. */
function writeExports(plan: Plan, folder: string): void {
  const files = exportPlan(plan).map(({ fileName, content }) => ({ path: join(folder, fileName), content }));
  try {
    const clash = files.find(({ path, content }) => existsSync(path) && readFileSync(path, 'utf8') !== content);
    if (clash) throw new Error(`${clash.path} is already there`);
    mkdirSync(folder, { recursive: true });
    for (const { path, content } of files) writeFileSync(path, content);
  } catch (error) {
    throw new HoverlineError(
      'cannot-export',
      `${folder}: the plan cannot be exported (${messageOf(error)}). Choose another folder.`,
    );
  }
  process.stderr.write(`Wrote ${files.length} files to ${folder}.\n`);
}

async function run(options: CommonOptions & { export?: string; offline?: boolean }): Promise<void> {
  const settings = settingsFrom(options);
  warnOfUnreadConfig(options);
  const { line, fleet } = await readInputs(settings);
  const live = settings.links.length > 0 && !options.offline;
  const drones = live ? await liveDrones(settings, fleet) : fleet.map((entry) => resolveDrone(entry));
  const plan = await planFor((request) => CHECKED.plan(request), line, drones, settings);
  if (options.export !== undefined) writeExports(plan, options.export);
  process.stdout.write(`${options.json ? JSON.stringify(plan) : describePlan(plan)}\n`);
}

export const register: RegisterCommand = (program) => {
  const command = addCommand(program, 'plan', "plan from live telemetry, or with no link from the fleet's lat and lon");
  addSettingsFlags(command, PLANNING_FLAGS)
    .option('--offline', "use the fleet's lat and lon even where the config names a link")
    .option(
      '--export <folder>',
      'write the plan as JSON, GeoJSON, KML and CSV, and each mission as .plan and .waypoints',
    )
    .action(run);
};
