import { isRecord } from '../json.js';
import { checkWgs84 } from '../lines/geojson.js';
import type { DrawnZone, ZoneDrawing } from './drawn.js';
import { listAt, recordAt, shapesOf } from './geometry.js';
import { isEd269, isEd318, readEd269, readEd318 } from './geozones.js';
import { Properties, wordOf } from './properties.js';

/** GeoJSON, and ED-269 and ED-318, which list their zones as it lists its features. */
export function readJsonZones(content: unknown, fileName: string): ZoneDrawing {
  const others: string[] = [];
  let isPublished = false;

  const visitAll = (features: unknown): DrawnZone[] =>
    listAt(features, 'features', fileName).flatMap((it, index) => visit(it, `${fileName}, feature ${index + 1}`));

  function visit(value: unknown, place: string): DrawnZone[] {
    const node = recordAt(value, 'a feature', place);
    checkWgs84(node, fileName);
    const features = node.features ?? node.UASZoneList;
    if (features !== undefined) return visitAll(features);
    const properties = isRecord(node.properties) ? node.properties : {};
    // Some authorities wrap each ED-269 zone in a feature.
    const ed269 = [node, properties].find(isEd269);
    if (ed269 || isEd318(node)) {
      isPublished = true;
      return ed269 ? readEd269(ed269, place, others) : readEd318(node, place, others);
    }
    const geometry = 'geometry' in node || wordOf(node.type) === 'feature' ? node.geometry : node;
    if (geometry === null) return (others.push('empty feature'), []);
    const stated = new Properties(Object.entries(properties), place);
    const shapes = shapesOf(geometry, place, others, () => stated.radiusM);
    return shapes.length > 0 ? [{ ...stated.zone, shapes }] : [];
  }

  const zones = Array.isArray(content) ? visitAll(content) : visit(content, fileName);
  return { zones, others, isPublished, order: 'GeoJSON, ED-269 and ED-318 put longitude first' };
}
