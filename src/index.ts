// The library. Whatever is exported here is promised to every later release.
import { validateFleet } from './formats/fleet.js';
import { validateLine } from './formats/line.js';
import { resolveSettings } from './formats/settings.js';
import { assertReadable } from './formats/terrain/sources.js';
import { resolveDrone } from './planning/drone.js';
import type { FleetEntry, Plan } from './planning/types.js';
import type { LatLon } from './site/types.js';
import type { SettingsInput } from './settings.js';
import { CHECKED } from './station/checked-planning.js';
import { planFor } from './station/plan-request.js';
import { createGroundStation as createStation } from './station/station.js';
import type { GroundStation } from './station/types.js';

export { HoverlineError } from './errors.js';
export { solve } from './solver/solve.js';

export type { OrderResult, StationEvent } from './dispatch/types.js';
export type { FleetEntry, Plan } from './planning/types.js';
export type { LatLon } from './site/types.js';
export type { SettingsInput } from './settings.js';
export type { Instance, SearchOptions, Solution } from './solver/types.js';
export type { GroundStation, Snapshot } from './station/types.js';

/** Plans for full batteries on the pads that each entry's `lat` and `lon` give. It runs on the calling thread. */
export async function plan(
  line: LatLon[],
  fleet: FleetEntry[],
  settings: Pick<SettingsInput, 'planning' | 'rules' | 'noFly' | 'terrain' | 'wind'> = {},
): Promise<Plan> {
  const drones = validateFleet(fleet).map((entry) => resolveDrone(entry));
  return planFor((request) => CHECKED.plan(request), validateLine(line), drones, resolveSettings(settings));
}

/** Opens the links and locks the state folder until `close`. An unfinished deployment found there is resumed. */
export function createGroundStation(settings: SettingsInput): GroundStation {
  assertReadable(resolveSettings(settings).terrain);
  return createStation(settings);
}
