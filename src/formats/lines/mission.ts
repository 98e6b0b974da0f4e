import { isRecord } from '../json.js';
import { parseDegrees } from '../numbers.js';
import { atLine, shown } from '../refusal.js';
import { badLine, type Drawing, type DrawnLine, type PlacedPoint } from './drawing.js';

/** MAV_CMD: waypoint, the four loiters and spline waypoint. Take-off, landing and camera targets are not on the line. */
const PATH_COMMANDS = new Set<unknown>([16, 17, 18, 19, 31, 82]);
/** MAV_FRAME: those in which a position is a latitude and a longitude. */
const GLOBAL_FRAMES = new Set<unknown>([0, 3, 5, 6, 10, 11]);

export function toPoint(lat: unknown, lon: unknown, place: string): PlacedPoint {
  if (typeof lat === 'number' && typeof lon === 'number') return { lat, lon, place };
  throw badLine(
    place,
    `a coordinate is ${shown(typeof lat === 'number' ? lon : lat)}, but must be a number of degrees`,
  );
}

function waypoint(command: unknown, frame: unknown, lat: unknown, lon: unknown, place: string): PlacedPoint[] {
  // Zeros or nulls mean "where the vehicle is".
  if (!PATH_COMMANDS.has(command) || ((lat ?? 0) === 0 && (lon ?? 0) === 0)) return [];
  if (!GLOBAL_FRAMES.has(frame)) throw badLine(place, `frame ${shown(frame)} is not a global one; use frame 3`);
  return [toPoint(lat, lon, place)];
}

/** Mission Planner's and MAVProxy's text format. A coordinate that is not a number stays text. */
export function waypointRows(text: string, fileName: string) {
  return text.split('\n').flatMap((row, index) => {
    if (/^\s*(?:#|QGC WPL|$)/i.test(row)) return [];
    const place = atLine(fileName, index + 1);
    // Mission Planner also takes commas between fields. Where spaces separate them, a comma is a decimal mark.
    const spaced = row.trim().split(/,?\s+/, 100);
    const fields = spaced.length > 1 ? spaced : row.trim().split(',', 100);
    if (fields.length !== 12)
      throw badLine(place, `${fields.length} fields, but a waypoint has 12; save the file again`);
    const [seq, , frame, command = NaN] = fields.map(Number);
    if (![seq, frame, command].every(Number.isInteger)) {
      throw badLine(place, 'the number, frame and command of a waypoint must be whole numbers; save the file again');
    }
    const degrees = (field: string, axis: 'latitude' | 'longitude') => {
      const value = parseDegrees(field, axis);
      return Number.isNaN(value) ? field : value;
    };
    const [lat, lon] = [degrees(fields[8]!, 'latitude'), degrees(fields[9]!, 'longitude')];
    return [{ seq, frame, command, param1: Number(fields[4]!.replace(',', '.')), lat, lon, place }];
  });
}

export function readWaypoints(text: string, fileName: string): Drawing {
  const points = waypointRows(text, fileName)
    // Item 0 is home.
    .filter(({ seq }) => seq !== 0)
    .flatMap(({ command, frame, lat, lon, place }) => waypoint(command, frame, lat, lon, place));
  return { lines: [{ points }], others: [], order: 'a waypoint has latitude first' };
}

/** QGroundControl's format: its waypoints are one line, and the centre of each corridor scan is another. */
export function readQgcPlan(plan: Record<string, unknown>, fileName: string): Drawing {
  const items: unknown[] = isRecord(plan.mission) && Array.isArray(plan.mission.items) ? plan.mission.items : [];
  const corridors: DrawnLine[] = [];
  const others: string[] = [];
  const points = items.flatMap((item, index) => {
    const place = `${fileName}, item ${index + 1}`;
    if (!isRecord(item)) throw badLine(place, `${shown(item)} is not a mission item; save the file again`);
    if (Array.isArray(item.polyline)) {
      const centre = item.polyline.map((pair: unknown) => {
        const [lat, lon] = Array.isArray(pair) ? (pair as unknown[]) : [];
        return toPoint(lat, lon, place);
      });
      corridors.push({ name: `corridor ${corridors.length + 1}`, points: centre });
    } else if (item.type === 'ComplexItem') others.push('pattern');
    else if (!Number.isInteger(item.command))
      throw badLine(place, `command is ${shown(item.command)}, but must be a whole number`);
    if (!PATH_COMMANDS.has(item.command)) return [];
    // Older files keep the position apart from the four parameters.
    const position = item.coordinate ?? (Array.isArray(item.params) ? item.params.slice(4) : undefined);
    if (!Array.isArray(position) || position.length !== 3) {
      throw badLine(place, 'a waypoint has 7 params; if a decimal comma has split one, write it with a point');
    }
    return waypoint(item.command, item.frame, position[0], position[1], place);
  });
  return { lines: [{ name: 'waypoints', points }, ...corridors], others, order: 'a waypoint has latitude first' };
}
