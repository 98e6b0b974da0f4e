import { terrainFor } from '../formats/terrain/read.js';
import type { Drone } from '../planning/types.js';
import type { Settings } from '../settings.js';
import { Ground } from '../site/ground.js';
import { LocalFrame } from '../site/local-frame.js';
import type { Terrain } from '../site/terrain.js';
import type { LatLon } from '../site/types.js';
import type { Zone } from '../site/zone.js';

/** More than the errors of SRTM and of a GPS height together. */
const FAR_FROM_TERRAIN_M = 30;

/** How far the elevation that each drone reports for its pad is above the terrain's. */
export function padMisfitsM(terrain: Terrain, drones: Drone[]): number[] {
  const frame = new LocalFrame(terrain.origin);
  const ground = new Ground(terrain, frame);
  return drones.flatMap(({ pad, padElevationM }) =>
    padElevationM === undefined ? [] : padElevationM - ground.elevationAt(frame.toLocal(pad)),
  );
}

function misfitNotes(misfitsM: number[]): string[] {
  const [worstM = 0] = misfitsM.toSorted((a, b) => Math.abs(b) - Math.abs(a));
  if (Math.abs(worstM) <= FAR_FROM_TERRAIN_M) return [];
  const misfit = `${Math.abs(worstM).toFixed(0)} m ${worstM > 0 ? 'above' : 'below'}`;
  return [
    `Warning: the drones report their pads up to ${misfit} the terrain. Check that its files are of this place, and that their heights are in the unit that they state and above sea level.`,
  ];
}

/** The ground that these drones may cross on this line, going round these zones and their own fences. */
export async function siteTerrain(
  { terrain: paths, rules }: Pick<Settings, 'terrain' | 'rules'>,
  line: LatLon[],
  drones: Drone[],
  zones: Zone[],
): Promise<{ terrain?: Terrain; notes: string[] }> {
  if (paths.length === 0) return { notes: [] };
  const shapes = [...zones, ...drones.flatMap(({ fence = [] }) => fence)].flatMap((zone) => zone.shapes);
  const obstacles = { shapes, marginM: rules.zoneMarginM ?? 0, rangeM: rules.maxRangeM };
  const { terrain, notes } = await terrainFor(paths, { line, pads: drones.map(({ pad }) => pad), obstacles });
  return { terrain, notes: [...notes, ...misfitNotes(padMisfitsM(terrain, drones))] };
}
