import { wrapDeg } from '../../autopilot/fence/polygon.js';
import type { LatLon } from '../../site/types.js';
import type { Zone, ZoneShape } from '../../site/zone.js';
import { SLIPS, SWAPPED_AXES, type Slip } from '../coordinates.js';
import { counted } from '../refusal.js';
import { badZone, checkCornerCount, checkPolygons, ringsOf, type DrawnZone } from './drawn.js';
import { heightsOnSite, type Datum } from './heights.js';
import { tally, type ZoneFile } from './read.js';

/** No degree of latitude is shorter. */
const DEGREE_M = 110_500;
/** Beyond the greatest range, for margins and for drones that stray. */
const SPARE_M = 500;
/** A zone that is further from the site than this, and would be near with its axes swapped or a sign changed, is mistyped. */
const FAR_M = 50_000;
const MOST_NAMES = 5;

export interface Surroundings extends Datum {
  /** The line and the pads. */
  places: readonly LatLon[];
  rangeM: number;
}

const nameOf = ({ name = '' }: DrawnZone): string => name.replace(/\p{Cc}+/gu, ' ').slice(0, 80);

/** How far a zone's box lies from the box round the places, roughly and never more than it does. */
function gapMeter(places: readonly LatLon[]): (zone: DrawnZone, slip?: Slip) => number {
  const boxOf = (points: readonly LatLon[]) => {
    const firstEast = wrapDeg((points[0]?.lon ?? 0) - places[0]!.lon);
    const box = { south: Infinity, north: -Infinity, west: Infinity, east: -Infinity };
    for (const { lat, lon } of points) {
      const east = firstEast + wrapDeg(lon - points[0]!.lon);
      [box.south, box.north] = [Math.min(box.south, lat), Math.max(box.north, lat)];
      [box.west, box.east] = [Math.min(box.west, east), Math.max(box.east, east)];
    }
    return box;
  };
  const site = boxOf(places);
  const gapM = (shape: ZoneShape, slip?: Slip): number => {
    const outline = ringsOf(shape)[0]!;
    const box = boxOf(slip ? outline.map(slip.mend) : outline);
    const north = Math.max(0, box.south - site.north, site.south - box.north);
    const east = Math.max(0, box.west - site.east, site.west - box.east);
    const furthestLat = Math.min(90, Math.max(site.north, -site.south) + north);
    const radiusM = shape.kind === 'circle' ? shape.radiusM : 0;
    return DEGREE_M * Math.hypot(north, east * Math.cos((furthestLat * Math.PI) / 180)) - radiusM;
  };
  return ({ shapes }, slip) => shapes.reduce((least, shape) => Math.min(least, gapM(shape, slip)), Infinity);
}

/** The zones that a drone could meet, on the site's datum, and what the operator should know of how they were read. */
export function placeZones(files: ZoneFile[], site: Surroundings): { zones: Zone[]; notes: string[] } {
  const gapM = gapMeter(site.places);
  const notes: string[] = [];
  const near = files.flatMap(({ fileName, zones, others, order, isPublished, isInline }) => {
    const far = zones.filter((zone) => gapM(zone) > FAR_M);
    for (const slip of !isPublished || far.length === zones.length ? SLIPS : []) {
      // Near the equator or Greenwich, sound zones have mirror images that are not far off.
      const nearM = slip === SWAPPED_AXES ? FAR_M : site.rangeM + SPARE_M;
      const mistyped = far.find((zone) => gapM(zone, slip) < Math.min(nearM, gapM(zone) / 10));
      if (!mistyped || (isPublished && slip !== SWAPPED_AXES && zones.length > 1)) continue;
      const remedy = slip === SWAPPED_AXES ? order : 'look for a lost minus sign, in the zone or in the line';
      throw badZone(
        mistyped.place,
        `the zone is far from the site, but would be beside it with ${slip.words}; ${remedy}`,
      );
    }
    const used = zones.filter((zone) => zone.keep === 'in' || gapM(zone) <= site.rangeM + SPARE_M);
    const beyond = used.length < zones.length ? `, and ${zones.length - used.length} beyond the drones' range` : '';
    const unused = others.length > 0 ? ` Not zones, and not kept clear of: ${tally(others)}.` : '';
    // Zones that came as data have no file to go by.
    const subject = (isInline && zones.length === 1 && nameOf(zones[0]!)) || fileName;
    notes.push(`${subject}: ${counted(used.length, 'zone')} in use${beyond}.${unused}`);
    return used;
  });
  checkCornerCount(near, files.map(({ fileName }) => fileName).join(', '));

  const namesByReading = new Map<string, Set<string>>();
  const zones = near.map((drawn): Zone => {
    checkPolygons(drawn);
    const { readings, ...heights } = heightsOnSite(drawn, site);
    const name = drawn.name ? `${nameOf(drawn)} (${drawn.place})` : drawn.place;
    for (const reading of [...(drawn.readings ?? []), ...readings]) {
      namesByReading.set(reading, (namesByReading.get(reading) ?? new Set<string>()).add(name));
    }
    return { name, keep: drawn.keep, shapes: drawn.shapes, ...heights };
  });
  for (const [reading, names] of namesByReading) {
    const more = names.size > MOST_NAMES ? `; and ${names.size - MOST_NAMES} more` : '';
    notes.push(`${reading}: ${[...names].slice(0, MOST_NAMES).join('; ')}${more}.`);
  }
  return { zones, notes };
}
