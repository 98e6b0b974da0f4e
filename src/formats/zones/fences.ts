// The fence files of other ground stations. All put latitude first, and none has heights.
import { fenceShapes, isFenceCommand } from '../../autopilot/fence/items.js';
import type { LatLon } from '../../site/types.js';
import type { ZoneShape } from '../../site/zone.js';
import { toPoint, waypointRows } from '../lines/mission.js';
import { parseDegrees } from '../numbers.js';
import { atLine, shown } from '../refusal.js';
import { badZone, circleOf, polygonOf, type DrawnZone, type ZoneDrawing } from './drawn.js';
import { listAt, recordAt } from './geometry.js';

const drawing = (zones: DrawnZone[]): ZoneDrawing => ({ zones, others: [], order: 'a fence has latitude first' });

/** QGroundControl's `.plan`. */
export function readPlanFence(plan: Record<string, unknown>, fileName: string): ZoneDrawing {
  const fence = recordAt(plan.geoFence ?? {}, 'geoFence', fileName);
  const point = (pair: unknown, place: string): LatLon => {
    const [lat, lon, ...rest] = listAt(pair, 'a point', place);
    if (rest.length > 1) throw badZone(place, 'a point looks split by decimal commas; write each number with a point');
    return toPoint(lat, lon, place);
  };
  const polygon = (corners: unknown, place: string) =>
    polygonOf([listAt(corners, 'a polygon', place).map((pair) => point(pair, place))]);
  const circle = (content: unknown, place: string) => {
    const { center, radius } = recordAt(content, 'a circle', place);
    return circleOf(point(center, place), radius, place);
  };
  const all = (kind: string, shapeOf: (content: unknown, place: string) => ZoneShape): DrawnZone[] =>
    listAt(fence[`${kind}s`] ?? [], `${kind}s`, fileName).map((content, index) => {
      const place = `${fileName}, ${kind} ${index + 1}`;
      const { inclusion, [kind]: shape } = recordAt(content, `a ${kind}`, place);
      if (typeof inclusion !== 'boolean')
        throw badZone(place, `inclusion is ${shown(inclusion)}, but must be true or false`);
      return { place, keep: inclusion ? 'in' : 'out', shapes: [shapeOf(shape, place)] };
    });
  // Version 1 has a single polygon, to stay in.
  const single: DrawnZone[] =
    Array.isArray(fence.polygon) && fence.polygon.length > 0
      ? [{ place: fileName, keep: 'in', shapes: [polygon(fence.polygon, fileName)] }]
      : [];
  return drawing([...single, ...all('polygon', polygon), ...all('circle', circle)]);
}

export function readWaypointsFence(text: string, fileName: string): ZoneDrawing {
  const items = waypointRows(text, fileName)
    .filter(({ command }) => isFenceCommand(command))
    .map(({ command, param1, lat, lon, place }) => ({
      command,
      params: [param1, 0, 0, 0] as [number, number, number, number],
      ...toPoint(lat, lon, place),
    }));
  const { shapes, brokenAt } = fenceShapes(items);
  if (brokenAt !== undefined) {
    const { place, params } = items[brokenAt]!;
    throw badZone(place, `a polygon of ${params[0]} corners starts here, but is cut short; save the file again`);
  }
  return drawing(
    shapes.map(({ keep, shape, index }) => {
      const { place } = items[index]!;
      return { place, keep, shapes: [shape.kind === 'circle' ? circleOf(shape.centre, shape.radiusM, place) : shape] };
    }),
  );
}

/** Mission Planner's `.fen`: a return point, then the corners of an area to stay in, with the first one again. */
export function readFen(text: string, fileName: string): ZoneDrawing {
  const [, ...corners] = text.split('\n').flatMap((row, index): LatLon[] => {
    if (/^\s*(?:#|$)/.test(row)) return [];
    const spaced = row.trim().split(/[,;]?\s+|;/, 3);
    const fields = spaced.length > 1 ? spaced : row.trim().split(',', 3);
    const [lat, lon] = [parseDegrees(fields[0]!, 'latitude'), parseDegrees(fields[1] ?? '', 'longitude')];
    if (fields.length === 2 && !Number.isNaN(lat + lon)) return [{ lat, lon }];
    const formats = 'GeoJSON, KML, KMZ, .plan, .fen, .waypoints, ED-269 or ED-318';
    throw badZone(
      atLine(fileName, index + 1),
      `${shown(row.trim())} is not a latitude and a longitude; correct it, or save the zones as ${formats}`,
    );
  });
  const [first, last] = [corners[0], corners.at(-1)];
  if (!first || corners.length < 4 || first.lat !== last?.lat || first.lon !== last.lon) {
    throw badZone(
      fileName,
      'the fence does not end on its first corner, so it is cut short or has no return point; save it again as .fen',
    );
  }
  return drawing([{ place: fileName, keep: 'in', shapes: [polygonOf([corners])] }]);
}
