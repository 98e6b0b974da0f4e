import { withShortEdges } from '../autopilot/fence/polygon.js';
import { placeZones } from '../formats/zones/place.js';
import { readZones } from '../formats/zones/read.js';
import { padElevationsM } from '../planning/job.js';
import type { Drone } from '../planning/types.js';
import type { Settings } from '../settings.js';
import type { LatLon } from '../site/types.js';
import type { Zone } from '../site/zone.js';

/**
 * The zones that bind these drones on this line. The files are read anew, so that an edit counts in the next plan.
 * `terrainMisfitsM` is given over terrain, and only there.
 */
export function siteZones(
  { noFly, rules }: Pick<Settings, 'noFly' | 'rules'>,
  line: LatLon[],
  drones: Drone[],
  terrainMisfitsM?: number[],
): { zones: Zone[]; notes: string[] } {
  const { zones, notes } = placeZones(readZones(noFly), {
    places: [...line, ...drones.map(({ pad }) => pad)],
    rangeM: rules.maxRangeM,
    padElevationsM: padElevationsM(drones),
    terrainMisfitsM,
  });
  return { zones: zones.map((zone) => ({ ...zone, shapes: zone.shapes.map(withShortEdges) })), notes };
}
