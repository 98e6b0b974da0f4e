// Zones to keep out of, in metres east and north, with their limits above the ground.
import { area } from '../../formats/zone-samples.js';
import { place } from '../truth.js';

const TRIES = 30;
/** Nobody sets a pad down nearer to a zone. */
const FROM_PADS_M = 25;

const LIMITS = [
  () => ({}),
  () => ({}),
  (draw) => ({ floorM: Math.round(draw.between(40, 90)) }),
  (draw) => ({ ceilingM: Math.round(draw.between(15, 60)) }),
  (draw) => ({ floorM: Math.round(draw.between(15, 45)), ceilingM: Math.round(draw.between(55, 90)) }),
];

export const gapM = ({ centre, radiusM }, [x, y]) => Math.hypot(x - centre[0], y - centre[1]) - radiusM;

/** A star of corners within the zone's circle, which may be hollow-sided. */
function drawCorners(draw, { centre: [x, y], radiusM }) {
  const count = draw.pick([4, 5, 6, 8]);
  return Array.from({ length: count }, (_, index) => {
    const rad = (2 * Math.PI * (index + draw.between(0, 0.7))) / count;
    const outM = radiusM * draw.between(0.55, 1);
    return [x + outM * Math.cos(rad), y + outM * Math.sin(rad)];
  });
}

/** Most lie on a straight way from a pad to the line. One in five may lie on the line itself. */
export function drawZones(draw, count, { pads, linePoints, box }) {
  const zones = [];
  for (let tries = 0; zones.length < count && tries < TRIES * count; tries++) {
    const [[padX, padY], [toX, toY], share] = [draw.pick(pads), draw.pick(linePoints), draw.between(0.2, 1.1)];
    const centre = draw.chance(0.7)
      ? [padX + share * (toX - padX), padY + share * (toY - padY)]
      : [draw.between(box.west, box.east), draw.between(box.south, box.north)];
    const zone = { name: `Zone ${zones.length + 1}`, centre, radiusM: Math.round(draw.logBetween(8, 50)) };
    const fromLineM = zone.radiusM < 20 && draw.chance(0.2) ? -Infinity : 10;
    if (pads.some((pad) => gapM(zone, pad) < FROM_PADS_M) || linePoints.some((at) => gapM(zone, at) < fromLineM))
      continue;
    zones.push({ ...zone, ...draw.pick(LIMITS)(draw), corners: draw.chance(0.7) && drawCorners(draw, zone) });
  }
  return zones;
}

export function featureOf({ name, centre, radiusM, corners, floorM, ceilingM }) {
  const properties = { name, ...(floorM && { floor_m: floorM }), ...(ceilingM && { ceiling_m: ceilingM }) };
  if (corners) return area([corners.map(place)], properties);
  const { lat, lon } = place(centre);
  const geometry = { type: 'Point', coordinates: [lon, lat] };
  return { type: 'Feature', properties: { ...properties, radius: radiusM }, geometry };
}

export function isInside(zone, [x, y], heightM) {
  const { corners, floorM = -Infinity, ceilingM = Infinity } = zone;
  if (heightM < floorM || heightM > ceilingM || gapM(zone, [x, y]) > 0) return false;
  if (!corners) return true;
  const turnedRad = corners.reduce((sum, [toX, toY], index) => {
    const [fromX, fromY] = corners.at(index - 1);
    const [ax, ay, bx, by] = [fromX - x, fromY - y, toX - x, toY - y];
    return sum + Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
  }, 0);
  return Math.abs(turnedRad) > Math.PI;
}
