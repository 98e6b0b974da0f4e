// GeoJSON's geometries, which ED-269 and ED-318 use too.
import type { LatLon } from '../../site/types.js';
import type { ZoneShape } from '../../site/zone.js';
import { isRecord } from '../json.js';
import { fromPosition } from '../lines/drawing.js';
import { shown } from '../refusal.js';
import { badZone, circleOf, isLoop, polygonOf } from './drawn.js';
import { wordOf } from './properties.js';

export function listAt(value: unknown, what: string, place: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw badZone(place, `${what} must be a list, not ${shown(value)}; save the file again`);
}

export function recordAt(value: unknown, what: string, place: string): Record<string, unknown> {
  if (isRecord(value)) return value;
  throw badZone(place, `${what} must be an object, not ${shown(value)}; save the file again`);
}

/** Adds to `others` what has no area. `radiusM` is asked for only of a point. */
export function shapesOf(content: unknown, place: string, others: string[], radiusM?: () => unknown): ZoneShape[] {
  const geometry = recordAt(content, 'a geometry', place);
  const type = wordOf(geometry.type);
  const list = (value: unknown) => listAt(value, 'coordinates', place);
  const ring = (value: unknown): LatLon[] => list(value).map((position) => fromPosition(position, place));
  const parts = () => (type.startsWith('multi') ? list(geometry.coordinates) : [geometry.coordinates]);
  const other = (kind: string): ZoneShape[] => (others.push(kind), []);
  switch (type.replace('multi', '')) {
    case 'geometrycollection':
      return listAt(geometry.geometries, 'geometries', place).flatMap((part) => shapesOf(part, place, others, radiusM));
    case 'polygon':
      return parts().map((rings) => polygonOf(list(rings).map(ring)));
    case 'linestring':
      return parts()
        .map(ring)
        .flatMap((points) => (isLoop(points) ? polygonOf([points.slice(0, -1)]) : other('line')));
    case 'circle':
      return [circleOf(fromPosition(geometry.center ?? geometry.coordinates, place), geometry.radius, place)];
    case 'point': {
      const radius = isRecord(geometry.extent) ? (geometry.extent.radius ?? null) : (geometry.radius ?? radiusM?.());
      return parts().flatMap((at) =>
        radius === undefined ? other('point') : circleOf(fromPosition(at, place), radius, place),
      );
    }
    default:
      throw badZone(place, `the geometry's type is ${shown(geometry.type)}, which GeoJSON does not have; correct it`);
  }
}
