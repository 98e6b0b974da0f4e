import { HoverlineError } from '../../errors.js';
import { checkSize, readInput } from '../input.js';
import { isRecord, looksLikeJson, parseJson } from '../json.js';
import { LIMITS } from '../limits.js';
import { unpackKml } from '../lines/kmz.js';
import { parseXml } from '../lines/xml.js';
import { counted, refusal } from '../refusal.js';
import { decodeText, isZip } from '../text.js';
import { badZone, checkCoordinates, checkCornerCount, checkPolygons, type ZoneDrawing } from './drawn.js';
import { readFen, readPlanFence, readWaypointsFence } from './fences.js';
import { readJsonZones } from './geojson.js';
import { readKmlZones } from './kml.js';

export interface ZoneFile extends ZoneDrawing {
  fileName: string;
  /** It came as data, and `fileName` only says where in the settings. */
  isInline?: boolean;
}

function readDrawing(bytes: Uint8Array, fileName: string): ZoneDrawing {
  if (isZip(bytes)) {
    checkSize(bytes.length, fileName);
    const drawings = unpackKml(bytes, fileName).map((file) => {
      const name = `${fileName}: ${file.name}`;
      return readKmlZones(parseXml(decodeText(file.bytes, name), name), name);
    });
    const [zones, others] = [drawings.flatMap((it) => it.zones), drawings.flatMap((it) => it.others)];
    return { ...drawings[0]!, zones, others };
  }
  // The content decides, since files get renamed.
  const text = decodeText(bytes, fileName);
  const start = text.trimStart();
  if (start === '') throw badZone(fileName, 'the file is empty; save the zones again');
  if (start.startsWith('<')) return readKmlZones(parseXml(text, fileName), fileName);
  if (/^QGC WPL/im.test(start.slice(0, 1000))) return readWaypointsFence(text, fileName);
  if (!looksLikeJson(start)) return readFen(text, fileName);
  const content = parseJson(text, fileName);
  const isPlan = isRecord(content) && (content.fileType === 'Plan' || 'geoFence' in content);
  return isPlan ? readPlanFence(content, fileName) : readJsonZones(content, fileName);
}

export function tally(others: string[]): string {
  return [...new Set(others)].map((kind) => counted(others.filter((it) => it === kind).length, kind)).join(', ');
}

function check({ zones, others, order, isPublished }: ZoneDrawing, fileName: string): void {
  if (zones.length === 0 && !isPublished) {
    const found = others.length > 0 ? `, only ${tally(others)}` : '';
    throw badZone(fileName, `it holds no zone${found}; draw each as a polygon, or give a point a radius`);
  }
  if (zones.length > LIMITS.zones) {
    const cause = `more than the limit of ${counted(LIMITS.zones, 'zone')}; save only those near the site`;
    throw refusal('file-too-large', fileName, cause);
  }
  for (const zone of zones) checkCoordinates(zone, order);
  // A bad polygon at the other end of the country must not ground anyone. Those in range are checked as they are placed.
  if (isPublished) return;
  checkCornerCount(zones, fileName);
  zones.forEach(checkPolygons);
}

/** Reads GeoJSON, KML, KMZ, .plan, .fen, .waypoints, ED-269 or ED-318. */
export function parseZones(bytes: Uint8Array, fileName: string): ZoneFile {
  try {
    const drawing = readDrawing(bytes, fileName);
    check(drawing, fileName);
    return { ...drawing, fileName };
  } catch (error) {
    // Coordinates and archives are read by the code that reads lines.
    const isOfLine = error instanceof HoverlineError && ['bad-line', 'no-line'].includes(error.code);
    throw isOfLine ? new HoverlineError('bad-zone', error.message) : error;
  }
}

/** Each source is a file's path, or the content of a JSON file. */
export function readZones(sources: readonly (string | object)[]): ZoneFile[] {
  return [...new Set(sources)].map((source) =>
    typeof source === 'string'
      ? parseZones(readInput(source), source)
      : { ...parseZones(Buffer.from(JSON.stringify(source)), `noFly ${sources.indexOf(source) + 1}`), isInline: true },
  );
}
