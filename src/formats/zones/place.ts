import { wrapDeg } from '../../autopilot/fence/polygon.js';
import type { LatLon } from '../../site/types.js';
import type { Zone, ZoneShape } from '../../site/zone.js';
import { counted } from '../refusal.js';
import { badZone, checkCornerCount, checkPolygons, ringsOf, type DrawnZone } from './drawn.js';
import { heightsOnSite, type Datum } from './heights.js';
import { tally, type ZoneFile } from './read.js';

/** No degree of latitude is shorter. */
const DEGREE_M = 110_500;
/** Beyond the greatest range, for margins and for drones that stray. */
const SPARE_M = 500;
/** A zone that is further from the site than this, and would be nearer with its axes swapped, has them swapped. */
const FAR_M = 50_000;
const MOST_NAMES = 5;

export interface Surroundings extends Datum {
  /** The line and the pads. */
  places: readonly LatLon[];
  rangeM: number;
}

/** How far a zone's box lies from the box round the places, roughly and never more than it does. */
function gapMeter(places: readonly LatLon[]): (zone: DrawnZone, isSwapped?: boolean) => number {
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
  const gapM = (shape: ZoneShape, isSwapped: boolean): number => {
    const outline = ringsOf(shape)[0]!;
    const box = boxOf(isSwapped ? outline.map(({ lat, lon }) => ({ lat: lon, lon: lat })) : outline);
    const north = Math.max(0, box.south - site.north, site.south - box.north);
    const east = Math.max(0, box.west - site.east, site.west - box.east);
    const furthestLat = Math.min(90, Math.max(site.north, -site.south) + north);
    const radiusM = shape.kind === 'circle' ? shape.radiusM : 0;
    return DEGREE_M * Math.hypot(north, east * Math.cos((furthestLat * Math.PI) / 180)) - radiusM;
  };
  return ({ shapes }, isSwapped = false) =>
    shapes.reduce((least, shape) => Math.min(least, gapM(shape, isSwapped)), Infinity);
}

/** The zones that a drone could meet, on the site's datum, and what the operator should know of how they were read. */
export function placeZones(files: ZoneFile[], site: Surroundings): { zones: Zone[]; notes: string[] } {
  const gapM = gapMeter(site.places);
  const notes: string[] = [];
  const near = files.flatMap(({ fileName, zones, others, order, isPublished }) => {
    const far = zones.filter((zone) => gapM(zone) > FAR_M);
    const swapped = far.find((zone) => gapM(zone, true) < Math.min(FAR_M, gapM(zone) / 10));
    if (swapped && (!isPublished || far.length === zones.length)) {
      const cause = 'the zone is far from the site, but would be beside it with latitude and longitude swapped';
      throw badZone(swapped.place, `${cause}; ${order}`);
    }
    const used = zones.filter((zone) => zone.keep === 'in' || gapM(zone) <= site.rangeM + SPARE_M);
    const beyond = used.length < zones.length ? `, and ${zones.length - used.length} beyond the drones' range` : '';
    const unused = others.length > 0 ? ` Not zones, and not kept clear of: ${tally(others)}.` : '';
    notes.push(`${fileName}: ${counted(used.length, 'zone')} in use${beyond}.${unused}`);
    return used;
  });
  checkCornerCount(near, files.map(({ fileName }) => fileName).join(', '));

  const namesByReading = new Map<string, Set<string>>();
  const zones = near.map((drawn): Zone => {
    checkPolygons(drawn);
    const { readings, ...heights } = heightsOnSite(drawn, site);
    const name = drawn.name ? `${drawn.name.replace(/\p{Cc}+/gu, ' ').slice(0, 80)} (${drawn.place})` : drawn.place;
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
