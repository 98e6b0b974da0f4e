import { atHeight, between, distance, groundDistance, type Vec3 } from '../../site/geometry.js';
import { nearestShare } from '../../site/outline.js';
import { ZoneMap } from '../../site/zone-map.js';
import type { Aircraft } from '../aircraft.js';
import { isCutOff, prismsNear } from '../walls.js';
import { drape, sketched } from './drape.js';

/** A drone that is under the transit height climbs to it before it goes further than this. */
const LOW_FLIGHT_M = 15;
/** On its way out of one zone, it keeps this far from the others. */
const LEAST_GAP_M = 0.1;
/** Exits are tried this share of their distance apart. */
const SPACING = 0.03;
/** Over terrain it goes this much further, since the ground at its exit is not that where it starts. */
const SLOPE_SLACK_M = 1;

/**
 * From a place in a zone or its margin, the shortest way to one that is clear. From any other it is that place alone,
 * as it is where there is no way.
 */
export function wayOut(aircraft: Aircraft, from: Vec3): Vec3[] {
  const { ground, zones } = aircraft;
  if (ground.touches(from) || !zones.barring([from])) return [from];
  const groundM = ground.elevationAt(from);
  const marginM = zones.marginM + (ground.isLevel ? 0 : SLOPE_SLACK_M);
  const here = new ZoneMap(
    zones.prisms.map((prism) => prism.aboveGround(groundM)),
    marginM,
  );
  const way = drape(aircraft, sketchOut(aircraft, here, sketched(aircraft, from)), false);
  return Array.isArray(way) ? way : [from];
}

/** In heights above the ground. */
function sketchOut(aircraft: Aircraft, zones: ZoneMap, from: Vec3): Vec3[] {
  if (!zones.barring([from])) return [from];
  const exit = exitFrom(aircraft, zones, from);
  if (!exit) return [from];
  if (from.z >= aircraft.floorM || groundDistance(from, exit) <= LOW_FLIGHT_M) return [from, exit];
  const above = atHeight(from, aircraft.floorM);
  return zones.entered([from, above], LEAST_GAP_M) ? [from, exit] : [from, ...sketchOut(aircraft, zones, above)];
}

/** The nearest place on an edge, and others along it in case a second zone hides that one. */
function placesOn(a: Vec3, b: Vec3, from: Vec3): Vec3[] {
  const places = [between(a, b, nearestShare(from, a, b))];
  const lengthM = groundDistance(a, b);
  for (let alongM = 0; alongM < lengthM; alongM += 1 + SPACING * groundDistance(from, places.at(-1)!)) {
    places.push(between(a, b, alongM / lengthM));
  }
  return places;
}

function exitFrom(aircraft: Aircraft, zones: ZoneMap, from: Vec3): Vec3 | undefined {
  const { pad, floorM, ceilingM } = aircraft;
  const { marginM } = zones;
  const awayM = groundDistance(from, pad);
  const rangeM = Math.max(aircraft.rangeM, awayM);
  const prisms = prismsNear(zones, pad, rangeM);
  const overAndUnder = prisms
    .filter(({ outline }) => outline.gapM(from) < marginM + 1)
    .flatMap(({ lowM, highM }) => [lowM - marginM, Math.max(floorM, highM + marginM)])
    .filter((z) => z >= floorM && z <= Math.max(ceilingM, from.z));

  const exits = [...new Set([from.z, ...overAndUnder])]
    .flatMap((z) => {
      const rings = zones.groundLeftBy(prisms.filter((prism) => prism.spans(z, z, marginM)));
      const edges = rings.flatMap((ring) => ring.flatMap((b, index) => placesOn(ring.at(index - 1)!, b, from)));
      return [from, ...edges].map((place) => atHeight(place, z));
    })
    .sort((a, b) => distance(from, a) - distance(from, b));
  const isOpen = (exit: Vec3): boolean =>
    groundDistance(exit, pad) <= rangeM && !zones.barring([exit]) && !zones.entered([from, exit], LEAST_GAP_M);

  const nearest = exits.find(isOpen);
  if (!nearest || !isCutOff(aircraft, nearest)) return nearest;
  // That is the wrong side of a wall, so it leaves towards home.
  return exits.find((exit) => groundDistance(exit, pad) < awayM && isOpen(exit) && !isCutOff(aircraft, exit));
}
