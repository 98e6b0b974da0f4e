// Where AUTO_RTL joins a mission.
import type { MissionItem } from '../types.js';
import { distance, distanceToSegmentM, type Vec3 } from '../vector.js';
import { isNavigation, ITEM } from './mission-items.js';

/** Undefined for an item that names no place. */
type PlaceOf = (item: MissionItem) => Vec3 | undefined;

/** The item that ends the nearest segment of any return path. A path's first point counts as a segment. */
export function returnPathSeq(items: MissionItem[], placeOf: PlaceOf, from: Vec3): number | undefined {
  let nearest: { seq: number; distanceM: number } | undefined;
  let onPath = false;
  let before: Vec3 | undefined;
  for (const [seq, item] of items.entries()) {
    onPath ||= seq > 0 && item.command === ITEM.returnPathStart;
    if (!onPath) continue;
    const place = placeOf(item);
    if (place) {
      const distanceM = distanceToSegmentM(from, before ?? place, place);
      if (!nearest || distanceM < nearest.distanceM - 1e-6) nearest = { seq, distanceM };
      before = place;
    }
    if (item.command === ITEM.land || item.command === ITEM.landStart) [onPath, before] = [false, undefined];
  }
  return nearest?.seq;
}

/** The nearest DO_LAND_START. One without a place counts as being at the navigation item after it. */
export function landStartSeq(items: MissionItem[], placeOf: PlaceOf, from: Vec3): number | undefined {
  let nearest: { seq: number; distanceM: number } | undefined;
  for (const [seq, item] of items.entries()) {
    if (seq === 0 || item.command !== ITEM.landStart) continue;
    const marked = placeOf(item) ? item : items.slice(seq).find(isNavigation);
    if (!marked) continue;
    const place = placeOf(marked);
    const distanceM = place ? distance(from, place) : Infinity;
    if (!nearest || distanceM < nearest.distanceM) nearest = { seq, distanceM };
  }
  return nearest?.seq;
}
