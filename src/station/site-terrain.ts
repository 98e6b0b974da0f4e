import { refusal } from '../formats/refusal.js';
import { listed } from '../formats/terrain/gaps.js';
import { fitsFeet, STATE_FEET } from '../formats/terrain/raster.js';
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
/** More than those, and the 107 m by which a height above the ellipsoid may differ. */
const NOT_THIS_TERRAIN_M = 150;

export type Parked = Pick<Drone, 'sysid' | 'pad' | 'padElevationM'>;

/** How far the elevation that each drone reports for its pad is above the terrain's. */
export function padMisfitsM(terrain: Terrain, drones: Parked[]): number[] {
  const frame = new LocalFrame(terrain.origin);
  const ground = new Ground(terrain, frame);
  return drones.flatMap(({ pad, padElevationM }) =>
    padElevationM === undefined ? [] : padElevationM - ground.elevationAt(frame.toLocal(pad)),
  );
}

/** Refuses terrain that cannot be the ground that the drones stand on, and gives a warning of a lesser misfit. */
export function checkPadElevations(terrain: Terrain, drones: Parked[]): string[] {
  const [worst] = drones
    .flatMap((drone) => padMisfitsM(terrain, [drone]).map((misfitM) => ({ ...drone, misfitM })))
    .sort((a, b) => Math.abs(b.misfitM) - Math.abs(a.misfitM));
  if (!worst || Math.abs(worst.misfitM) <= FAR_FROM_TERRAIN_M) return [];
  const { sysid, misfitM, padElevationM: reportedM = 0 } = worst;
  const misfit = `${Math.abs(misfitM).toFixed(0)} m ${misfitM > 0 ? 'above' : 'below'}`;
  const check = 'of this place, and that their heights are in the unit that they state and above sea level';
  const feet = fitsFeet(reportedM - misfitM, reportedM) ? ` The heights look to be in feet; ${STATE_FEET}.` : '';
  if (Math.abs(misfitM) <= NOT_THIS_TERRAIN_M) {
    return [
      `Warning: the drones report their pads up to ${misfit} the terrain. Check that its files are ${check}.${feet}`,
    ];
  }
  const terrainM = (reportedM - misfitM).toFixed(0);
  const cause = `drone ${sysid} reports its pad at ${reportedM.toFixed(0)} m above sea level, which is ${misfit} the terrain's ${terrainM} m`;
  const simulated = `If the drones are simulated, give hoverline sim the same --terrain, or SITL's --home an elevation of ${terrainM} m`;
  const remedy = `${feet || ` Check that the files are elevation models ${check}.`} ${simulated}`;
  throw refusal('terrain-misfit', listed(terrain.sources), `${cause}.${remedy}`);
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
  return { terrain, notes: [...notes, ...checkPadElevations(terrain, drones)] };
}
