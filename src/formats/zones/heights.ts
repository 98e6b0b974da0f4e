import type { Zone } from '../../site/zone.js';
import { badZone, type DrawnZone, type Height } from './drawn.js';

/** How far a GPS height above sea level may be out. */
const ELEVATION_ERROR_M = 10;
/** How far elevation data may be out: SRTM is within this at nine places in ten. */
const TERRAIN_ERROR_M = 16;
/** Sea level is nowhere further than this from the WGS84 ellipsoid. */
const GEOID_M = 107;

const DATUMS = { sea: 'sea level', ellipsoid: 'the ellipsoid' };
const READINGS = {
  sea: `Heights above sea level are counted from the pads' reported elevation, with ${ELEVATION_ERROR_M} m to spare`,
  ellipsoid: `Heights above the ellipsoid are counted from the pads' reported elevation, with ${ELEVATION_ERROR_M + GEOID_M} m to spare`,
  unknown:
    "The pads' elevation is not known, so a limit that is not above the ground is left out, and these are larger",
};

/** What is known of the site's datum. */
export interface Datum {
  /** Empty where it is not known. */
  padElevationsM: readonly number[];
  /** Only over terrain: how far each pad's reported elevation is above the terrain's. */
  terrainMisfitsM?: readonly number[];
}

/** A drone's height is reckoned from the terrain under its pad, so it is out by as much as the terrain is there. */
function spareOverTerrainM(misfitsM: readonly number[], end: 'lowest' | 'highest'): number {
  const reportedM = misfitsM.map((misfitM) => ELEVATION_ERROR_M + (end === 'lowest' ? misfitM : -misfitM));
  return Math.ceil(Math.max(TERRAIN_ERROR_M, ...reportedM));
}

/** Puts a zone's limits on the site's datum. Whatever is in doubt leaves the drones less room. */
export function heightsOnSite(
  { keep, floor, ceiling, place }: DrawnZone,
  { padElevationsM, terrainMisfitsM }: Datum,
): Pick<Zone, 'floorM' | 'ceilingM' | 'onDatum'> & { readings: string[] } {
  if (floor && ceiling && floor.above === ceiling.above && floor.leastM > ceiling.mostM) {
    throw badZone(place, "the zone's floor is above its ceiling; correct them");
  }
  const readings: string[] = [];
  const convert = (height: Height | undefined, end: 'lowest' | 'highest'): number | null => {
    if (!height) return null;
    const statedM = end === 'lowest' ? height.leastM : height.mostM;
    if (height.above === 'ground') return statedM;
    const geoidM = height.above === 'ellipsoid' ? GEOID_M : 0;
    if (terrainMisfitsM) {
      const spareM = spareOverTerrainM(terrainMisfitsM, end) + geoidM;
      readings.push(`Heights above ${DATUMS[height.above]} are set against the terrain's, with ${spareM} m to spare`);
      return end === 'lowest' ? Math.floor(statedM - spareM) : Math.ceil(statedM + spareM);
    }
    if (padElevationsM.length === 0) {
      if (keep === 'out') return (readings.push(READINGS.unknown), null);
      throw badZone(
        place,
        "a zone to stay in has a limit that is not above the ground, and the pads' elevation is not known; plan over a --link, or give it above the ground",
      );
    }
    readings.push(READINGS[height.above]);
    const spareM = ELEVATION_ERROR_M + geoidM;
    return end === 'lowest'
      ? Math.floor(statedM - Math.max(...padElevationsM) - spareM)
      : Math.ceil(statedM - Math.min(...padElevationsM) + spareM);
  };
  const floorM = convert(floor, keep === 'out' ? 'lowest' : 'highest');
  const ceilingM = convert(ceiling, keep === 'out' ? 'highest' : 'lowest');
  // Publishers write a ceiling of 0 for a zone in which nobody may fly higher than that.
  if (keep === 'out' && ceiling?.mostM === 0) {
    return { floorM: null, ceilingM: null, readings: ['A ceiling of 0 is taken to close the zone at every height'] };
  }
  const isOnDatum = (height?: Height): boolean => Boolean(terrainMisfitsM && height && height.above !== 'ground');
  // They also write a floor of 0 above sea level for the ground, even where that is lower.
  const hasFloor = isOnDatum(floor) ? keep === 'in' || floor!.leastM > 0 : floorM !== null && floorM > 0;
  const onDatum: Zone['onDatum'] = [];
  if (hasFloor && isOnDatum(floor)) onDatum.push('floor');
  if (isOnDatum(ceiling)) onDatum.push('ceiling');
  return { floorM: hasFloor ? floorM : null, ceilingM, ...(onDatum.length > 0 && { onDatum }), readings };
}
