// The zones that a drone can pass neither over nor under, and the ground from which they cut it off.
import { atHeight, type Vec3 } from '../site/geometry.js';
import { Outline } from '../site/outline.js';
import { areaM2 } from '../site/polygons.js';
import type { Prism } from '../site/prism.js';
import type { Zone } from '../site/zone.js';
import type { ZoneMap } from '../site/zone-map.js';
import type { Aircraft } from './aircraft.js';
import { remembered } from './remembered.js';
import { zonesAtLeast } from './sketched-zones.js';

/** Drones whose reach rounds up to the same multiple of this share their regions. */
const REACH_STEP_M = 10_000;
/** The edge of a region lies up to this far outside the margin. */
const EDGE_M = 1;
const ORIGIN = { x: 0, y: 0, z: 0 };

/** Its ceiling, or that of a zone which keeps it in. */
function headroomM(aircraft: Aircraft): number {
  const { zones, ceilingM } = aircraft;
  const lids = zonesAtLeast(aircraft).prisms.filter(({ outline, lowM }) => outline.inverted && lowM > -Infinity);
  return Math.min(ceilingM, ...lids.map(({ lowM }) => lowM - zones.marginM));
}

export function wallsAmong(prisms: Prism[], aircraft: Aircraft): Prism[] {
  const { floorM, zones } = aircraft;
  const highestM = headroomM(aircraft);
  return prisms.filter(
    (prism) => prism.spans(floorM, floorM, zones.marginM) && prism.spans(highestM, highestM, zones.marginM),
  );
}

/** Those that may come within `rangeM` of a place. */
export function prismsNear(zones: ZoneMap, centre: Vec3, rangeM: number): Prism[] {
  return zones.prisms.filter(
    ({ outline }) => outline.leastWayByM(centre, centre) / 2 < rangeM + zones.marginM + EDGE_M,
  );
}

const regionsOf = remembered<Outline[]>();

/** Whether walls lie all round a place or all round the pad. The place itself must keep the margin. */
export function isCutOff(aircraft: Aircraft, point: Vec3): boolean {
  const { zones, pad, rangeM, floorM, ceilingM } = aircraft;
  const reachM = Math.ceil((Math.hypot(pad.x, pad.y) + rangeM) / REACH_STEP_M) * REACH_STEP_M;
  // Each is given by its outer ring alone, so the smallest that holds a place is the one that it is in.
  const regions = regionsOf(zones, `${reachM} ${floorM} ${ceilingM}`, () =>
    zones
      .groundLeftBy(wallsAmong(prismsNear(zonesAtLeast(aircraft), ORIGIN, reachM), aircraft))
      .map((ring) => ({ ring, sizeM2: areaM2(ring) }))
      .filter(({ sizeM2 }) => sizeM2 > 0)
      .sort((a, b) => a.sizeM2 - b.sizeM2)
      .map(({ ring }) => new Outline([ring])),
  );
  const regionOf = (place: Vec3): Outline | undefined => regions.find((region) => region.gapM(place, EDGE_M) < EDGE_M);
  return regionOf(point) !== regionOf(pad);
}

/** The zone that keeps it from taking off or landing, if any. */
export function zoneOverPad({ zones, pad, start, floorM, drone }: Aircraft, marginM?: number): Zone | undefined {
  const over = (place: Vec3): Zone | undefined => zones.barring([place, atHeight(place, place.z + floorM)], marginM);
  return over(pad) ?? (drone.airborne ? undefined : over(start));
}
