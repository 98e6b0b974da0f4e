// Zones as they are drawn.
import type { Drone } from '../../planning/types.js';
import { LocalFrame } from '../../site/local-frame.js';
import type { Site } from '../../site/site.js';
import type { LatLon } from '../../site/types.js';
import type { Zone, ZoneShape } from '../../site/zone.js';

const CIRCLE_SIDES = 72;

/** The site's zones, then the fences on board. A fleet mostly carries one fence, which is given once. */
export function distinctZones(site: Site | undefined, drones: Drone[]): Zone[] {
  const zones = [site?.zones, ...drones.map(({ fence }) => fence)].flatMap((some) => some ?? []);
  return [...new Map(zones.map((zone) => [JSON.stringify(zone), zone])).values()];
}

/** Anticlockwise and closed. */
export function circleRing(centre: LatLon, radiusM: number): LatLon[] {
  const frame = new LocalFrame(centre);
  return Array.from({ length: CIRCLE_SIDES + 1 }, (_, side) => {
    const angle = (2 * Math.PI * (side % CIRCLE_SIDES)) / CIRCLE_SIDES;
    const { lat, lon } = frame.toGeo({ x: radiusM * Math.cos(angle), y: radiusM * Math.sin(angle), z: 0 });
    return { lat, lon };
  });
}

function closedRing(corners: LatLon[], turn: 'anticlockwise' | 'clockwise'): LatLon[] {
  const frame = new LocalFrame(corners[0]!);
  const points = corners.map((corner) => frame.toLocal(corner));
  const area = points.reduce(
    (sum, to, index) => sum + points.at(index - 1)!.x * to.y - points.at(index - 1)!.y * to.x,
    0,
  );
  const ring = [...corners, corners[0]!];
  return area > 0 === (turn === 'anticlockwise') ? ring : ring.reverse();
}

/** The outline, then the holes, each closed and turning the way that GeoJSON and KML want. */
export function zoneRings(shape: ZoneShape): [outline: LatLon[], ...holes: LatLon[][]] {
  if (shape.kind === 'circle') return [circleRing(shape.centre, shape.radiusM)];
  return [closedRing(shape.outline, 'anticlockwise'), ...shape.holes.map((hole) => closedRing(hole, 'clockwise'))];
}
