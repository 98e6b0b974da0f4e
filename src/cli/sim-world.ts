// From a user's fleet, terrain and wind to the simulator's copters, ground and air.
import type { ElevationAt, Wind } from '../../firmware-sim/swarm.js';
import { HoverlineError } from '../errors.js';
import { readTerrain } from '../formats/terrain/read.js';
import { parseWind } from '../formats/wind.js';
import type { FleetEntry } from '../planning/types.js';
import type { Settings } from '../settings.js';
import { Ground } from '../site/ground.js';
import { LocalFrame } from '../site/local-frame.js';
import type { LatLon } from '../site/types.js';

export interface SimWorld {
  elevationAt?: ElevationAt;
  wind?: Wind;
}

/** Both kinds of copter have three cells. */
const PACK_V = 11.1;
const SPEED_PARAMETERS = [
  ['cruiseMps', 'WPNAV_SPEED', 'WP_SPD'],
  ['climbMps', 'WPNAV_SPEED_UP', 'WP_SPD_UP'],
  ['descentMps', 'WPNAV_SPEED_DN', 'WP_SPD_DN'],
  ['landMps', 'LAND_SPEED', 'LAND_SPD_MS'],
  ['accelerationMps2', 'WPNAV_ACCEL', 'WP_ACC'],
] as const;
/** A forecast gives the peak of the gusts, and the simulator takes their standard deviation. */
const PEAK_SIGMAS = 3;

/** Pre-flight refuses a drone whose parameters contradict its fleet file. ArduCopter ignores the name that it lacks. */
export function paramsOf(entry: FleetEntry): Record<string, number> {
  const params: Record<string, number> = {};
  for (const [figure, inCentimetres, inMetres] of SPEED_PARAMETERS) {
    const value = entry[figure];
    if (value) Object.assign(params, { [inCentimetres]: value * 100, [inMetres]: value });
  }
  if (entry.capacityWh) params.BATT_CAPACITY = Math.round((entry.capacityWh / PACK_V) * 1000);
  return params;
}

/** In full detail near the places, and out to the greatest range where the data is not too large for that. */
async function groundRound(places: LatLon[], { terrain: paths, rules }: Settings): Promise<ElevationAt> {
  const frame = new LocalFrame(places[0]!);
  const near = new Ground(await readTerrain(paths, places), frame);
  const far = await readTerrain(paths, places, rules.maxRangeM).then(
    (terrain) => new Ground(terrain, frame),
    (error: unknown) => {
      if (error instanceof HoverlineError && error.code === 'terrain-too-large') return near;
      throw error;
    },
  );
  return (lat, lon) => {
    const point = frame.toLocal({ lat, lon });
    return (near.isKnownAt(point) ? near : far).elevationAt(point);
  };
}

export async function worldFor(settings: Settings, places: LatLon[]): Promise<SimWorld> {
  const world: SimWorld = {};
  if (settings.wind !== undefined) {
    const { fromDeg, speedMps, gustMps = speedMps } = parseWind(settings.wind);
    world.wind = { fromDeg, speedMps, gustMps: (gustMps - speedMps) / PEAK_SIGMAS };
  }
  if (settings.terrain.length > 0) world.elevationAt = await groundRound(places, settings);
  return world;
}
