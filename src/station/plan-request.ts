import type { Roster } from '../dispatch/roster.js';
import { HoverlineError } from '../errors.js';
import { kilometres, roughDistanceM } from '../formats/coordinates.js';
import { explainFarLine } from '../formats/line.js';
import { parseWind } from '../formats/wind.js';
import { siteFor } from '../planning/job.js';
import type { Drone, Plan, PlanOptions, PlanRequest } from '../planning/types.js';
import type { LatLon } from '../site/types.js';
import type { Settings } from '../settings.js';
import type { Site } from '../site/site.js';
import { padMisfitsM, siteTerrain } from './site-terrain.js';
import { siteZones } from './site-zones.js';

export function readyDrones(roster: Roster): Drone[] {
  const drones = roster.entries.flatMap(({ sysid }) => roster.readyDrone(sysid) ?? []);
  if (drones.length > 0) return drones;
  throw new HoverlineError('fleet-not-ready', `No listed drone is ready. ${describeUnready(roster)}`);
}

/** Each reason once, with the drones that have it. */
export function describeUnready(roster: Roster): string {
  const byReason = new Map<string, number[]>();
  for (const { sysid } of roster.entries.filter((entry) => !roster.readyDrone(entry.sysid))) {
    const reason = roster.readiness(sysid).reasons[0] ?? 'its readings are stale';
    byReason.set(reason, [...(byReason.get(reason) ?? []), sysid]);
  }
  const who = (sysids: number[]) => (sysids.length === 1 ? roster.label(sysids[0]!) : `Drones ${sysids.join(', ')}`);
  return [...byReason].map(([reason, sysids]) => `${who(sysids)}: ${reason.replace(/\.$/, '')}.`).join(' ');
}

type SiteSettings = Pick<Settings, 'rules' | 'noFly' | 'terrain' | 'wind'>;

async function siteFrom(settings: SiteSettings, line: LatLon[], drones: Drone[]) {
  // The zones' shapes say how much ground is needed, and that ground then sets their heights.
  const drawn = siteZones(settings, line, drones, settings.terrain.length > 0 ? [] : undefined);
  const { terrain, notes: terrainNotes } = await siteTerrain(settings, line, drones, drawn.zones);
  const { zones, notes } = terrain ? siteZones(settings, line, drones, padMisfitsM(terrain, drones)) : drawn;
  const site: Site = {
    ...siteFor(drones, terrain),
    ...(zones.length > 0 && { zones }),
    ...(settings.wind !== undefined && { wind: parseWind(settings.wind) }),
  };
  return { site, notes: [...terrainNotes, ...notes] };
}

/** Terrain is refused for its size before the planner can say that the line is out of range. */
function explainSpan(error: unknown, line: LatLon[], drones: Drone[], rangeM: number): string | undefined {
  if (!(error instanceof HoverlineError) || error.code !== 'terrain-too-large') return undefined;
  const awayM = ({ pad }: Drone) => line.reduce((least, at) => Math.min(least, roughDistanceM(at, pad)), Infinity);
  const furthest = drones.reduce((a, b) => (awayM(b) > awayM(a) ? b : a));
  if (awayM(furthest) <= rangeM) return undefined;
  const cause = `the line is ${kilometres(awayM(furthest))} from drone ${furthest.sysid}, beyond the range of ${rangeM} m`;
  return explainFarLine(line, furthest.pad) ?? `${cause}; check the coordinates of the line and of its pad`;
}

/** Plans, and where that fails for a line far from the drones, names the likely cause. */
export async function planFor(
  plan: (request: PlanRequest) => Plan | Promise<Plan>,
  line: LatLon[],
  drones: Drone[],
  settings: SiteSettings & Pick<Settings, 'planning'>,
  choices: Partial<PlanOptions> = {},
): Promise<Plan> {
  const { rules, planning } = settings;
  const { objective = planning.objective, partial = planning.partial } = choices;
  try {
    const { site, notes } = await siteFrom(settings, line, drones);
    const planned = await plan({ line, drones, rules, site, options: { ...planning, objective, partial } });
    return { ...planned, notes: [...planned.notes, ...notes] };
  } catch (error) {
    const cause =
      drones[0] && (explainFarLine(line, drones[0].pad) ?? explainSpan(error, line, drones, rules.maxRangeM));
    throw cause ? new HoverlineError('line-too-far', cause) : error;
  }
}
