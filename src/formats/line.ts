import type { LatLon } from '../site/types.js';
import { explainRange, kilometres, roughDistanceM, SLIPS, SWAPPED_AXES } from './coordinates.js';
import { checkSize, readInput } from './input.js';
import { isRecord, looksLikeJson, parseJson } from './json.js';
import { LIMITS } from './limits.js';
import { chooseLine } from './lines/choose.js';
import { badLine, checkPointCount, type Drawing, type PlacedPoint } from './lines/drawing.js';
import { readGeoJson } from './lines/geojson.js';
import { readGpx } from './lines/gpx.js';
import { readKml } from './lines/kml.js';
import { unpackKml } from './lines/kmz.js';
import { readQgcPlan, readWaypoints } from './lines/mission.js';
import { readLineTable } from './lines/table.js';
import { parseXml, tagOf } from './lines/xml.js';
import { refusal, shown } from './refusal.js';
import { between, type Schema } from './schemas/schema.js';
import { decodeText, isZip } from './text.js';
import { findProblem } from './validation.js';

const POINT_SCHEMA: Schema = {
  type: 'object',
  properties: { lat: between(-90, 90, 'WGS84 latitude.'), lon: between(-180, 180, 'WGS84 longitude.') },
  required: ['lat', 'lon'],
};

/** Closer points are one point, repeated. */
const SAME_POINT_M = 0.01;
/** No drone flies this far to its station. */
const FAR_M = 50_000;

function readDrawing(bytes: Uint8Array, fileName: string): Drawing {
  if (isZip(bytes)) {
    checkSize(bytes.length, fileName);
    const drawings = unpackKml(bytes, fileName).map((file) => {
      const name = `${fileName} (${file.name})`;
      return readKml(parseXml(decodeText(file.bytes, name), name), name);
    });
    return {
      ...drawings[0],
      lines: drawings.flatMap(({ lines }) => lines),
      others: drawings.flatMap(({ others }) => others),
    };
  }
  // The content decides: files get renamed, and a dropped one may have no extension.
  const text = decodeText(bytes, fileName);
  const start = text.trimStart();
  if (start === '') throw refusal('no-line', fileName, 'the file is empty; save the line again');
  if (start.startsWith('<')) {
    const root = parseXml(text, fileName);
    return tagOf(root) === 'gpx' ? readGpx(root, fileName) : readKml(root, fileName);
  }
  if (/^QGC WPL/im.test(start.slice(0, 1000))) return readWaypoints(text, fileName);
  if (!looksLikeJson(start) || (/\.[ct]sv$/i.test(fileName) && !start.startsWith('{')))
    return readLineTable(text, fileName);
  const content = parseJson(text, fileName);
  if (isRecord(content) && content.fileType === 'Plan') return readQgcPlan(content, fileName);
  if (Array.isArray(content) && isRecord(content[0]) && 'lat' in content[0]) {
    return { lines: [{ points: placed(content, fileName) }], others: [] };
  }
  return readGeoJson(content, fileName);
}

/** Web maps carry on past 180° where a line crosses the antimeridian. */
function wrapAtAntimeridian(points: PlacedPoint[]): PlacedPoint[] {
  if (!points.every(({ lon }) => Number.isFinite(lon) && Math.abs(Math.abs(lon) - 180) < 5)) return points;
  return points.map((point) =>
    Math.abs(point.lon) > 180 ? { ...point, lon: point.lon - 360 * Math.sign(point.lon) } : point,
  );
}

function checkPoints(points: PlacedPoint[], subject: string, order?: string): LatLon[] {
  checkPointCount(points.length, subject);
  const line: LatLon[] = [];
  for (const { lat, lon, place } of wrapAtAntimeridian(points)) {
    const point = { lat, lon };
    const problem = findProblem(POINT_SCHEMA, point);
    if (problem) {
      const axis = problem.path[0] === 'lat' ? 'latitude' : 'longitude';
      throw badLine(place, explainRange(point, order) ?? `${axis} ${problem.complaint}`);
    }
    const stepM = line.length > 0 ? roughDistanceM(line.at(-1)!, point) : undefined;
    if (stepM !== undefined && stepM > LIMITS.segmentM) {
      const cause = `this point is ${kilometres(stepM)} from the one before, over the limit of ${kilometres(LIMITS.segmentM)}`;
      throw badLine(place, `${cause}; look for a lost sign, a decimal comma or swapped coordinates`);
    }
    if (stepM === undefined || stepM >= SAME_POINT_M) line.push(point);
  }
  if (line.length < 2) throw badLine(subject, 'the line has no length; give at least two different points');
  return line;
}

function placed(points: unknown[], subject: string): PlacedPoint[] {
  checkPointCount(points.length, subject);
  return points.map((point, index) => {
    const place = `${subject}, point ${index + 1}`;
    if (!isRecord(point)) throw badLine(place, `${shown(point)} is not a point; give "lat" and "lon"`);
    return { lat: point.lat, lon: point.lon, place } as PlacedPoint;
  });
}

/** Reads GeoJSON, KML, KMZ, GPX, CSV, .plan or .waypoints. `lineName` is a name, or a number from 1. */
export function parseLine(bytes: Uint8Array, fileName: string, lineName?: string): LatLon[] {
  const drawing = readDrawing(bytes, fileName);
  return checkPoints(chooseLine(drawing, fileName, lineName).points, fileName, drawing.order);
}

export function readLineFile(path: string, lineName?: string): LatLon[] {
  return parseLine(readInput(path), path, lineName);
}

/** Checks a line that came as data rather than as a file, and drops repeated points. */
export function validateLine(line: unknown, subject = 'line'): LatLon[] {
  if (!Array.isArray(line)) throw badLine(subject, 'it must be a list of points, each with "lat" and "lon"');
  return checkPoints(placed(line, subject), subject);
}

/** Names swapped axes or a lost sign where their range cannot: the line is far from `near`, and mended it would be close. */
export function explainFarLine(line: readonly LatLon[], near: LatLon): string | undefined {
  const nearestM = (points: readonly LatLon[]) =>
    points.reduce((least, point) => Math.min(least, roughDistanceM(point, near)), Infinity);
  const distanceM = nearestM(line);
  const slip = SLIPS.find(
    ({ mend }) => nearestM(line.map(mend).filter(({ lat }) => Math.abs(lat) <= 90)) <= Math.min(FAR_M, distanceM / 10),
  );
  if (distanceM <= FAR_M || !slip) return undefined;
  const remedy =
    slip === SWAPPED_AXES
      ? 'exchange them in the line file (GeoJSON and KML put longitude first)'
      : "look for a lost minus sign in the line file, or in the fleet file's pads";
  return `the line is ${kilometres(distanceM)} from the drones, but would be beside them with ${slip.words}; ${remedy}`;
}
