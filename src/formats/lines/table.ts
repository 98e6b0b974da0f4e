import { LATITUDE, LONGITUDE, type Columns } from '../columns.js';
import { DELIMITERS, headRows } from '../delimited.js';
import { parseDegrees } from '../numbers.js';
import { shown } from '../refusal.js';
import { findHeader, readTable } from '../table.js';
import { badLine, checkPointCount, fromPosition, type Drawing, type PlacedPoint } from './drawing.js';

const POINT_COLUMNS: Columns<'lat' | 'lon'> = {
  lat: { ...LATITUDE, looseNames: ['y'] },
  lon: { ...LONGITUDE, looseNames: ['x'] },
};
const WKT_COLUMNS: Columns<'wkt' | 'name'> = {
  wkt: { names: ['wkt'], holds: 'text' },
  name: { names: ['name'], holds: 'text' },
};

/** A row for each feature, as Google My Maps and QGIS write it. */
function readWkt(text: string, fileName: string): Drawing {
  const drawing: Drawing = { lines: [], others: [], order: 'WKT puts longitude first' };
  for (const { place, values } of readTable(text, fileName, {
    code: 'bad-line',
    columns: WKT_COLUMNS,
    required: ['wkt'],
  })) {
    const wkt = String(values.wkt ?? '');
    const other = /^(?:multi)?(point|polygon)/i.exec(wkt)?.[1];
    const list = /^(?:multi)?linestring ?z?m? ?\({1,2}([^()]*)\){1,2}$/i.exec(wkt)?.[1];
    if (other) drawing.others.push(other.toLowerCase());
    else if (list === undefined)
      throw badLine(place, `${shown(wkt)} is not one LINESTRING; save the file as GeoJSON or KML`);
    else {
      const positions = list.split(',');
      checkPointCount(positions.length, fileName);
      const points = positions.map((position) => fromPosition(position.trim().split(/\s+/, 5).map(Number), place));
      drawing.lines.push({ name: values.name?.toString(), points });
    }
  }
  return drawing;
}

/** Bare pairs say which is the longitude only where it is beyond 90°. */
function explainNoHeader(text: string): string {
  const pairs = DELIMITERS.flatMap((delimiter) => headRows(text, delimiter)).map(({ cells }) =>
    cells.slice(0, 2).map((cell) => parseDegrees(cell, 'longitude')),
  );
  const pair = pairs.find((numbers) => numbers.length === 2 && numbers.every(Number.isFinite));
  if (!pair)
    return 'no line was found; give GeoJSON, KML, KMZ, GPX, .plan, .waypoints, or CSV with lat and lon columns';
  const header = Math.abs(pair[0]!) > 90 ? 'lon,lat' : Math.abs(pair[1]!) > 90 ? 'lat,lon' : 'lat,lon or lon,lat';
  return `no header says which column is the latitude; start the file with the row ${header}`;
}

/** A row for each point, in order. */
export function readLineTable(text: string, fileName: string): Drawing {
  if (/^(?:"?wkt"?)[,;\t\n]/im.test(text.slice(0, 10_000))) return readWkt(text, fileName);
  const header = findHeader(text, POINT_COLUMNS);
  if (!header) throw badLine(fileName, explainNoHeader(text));
  const rows = readTable(text, fileName, { code: 'bad-line', columns: POINT_COLUMNS, required: ['lat', 'lon'] });
  const points = rows.map(({ place, values }): PlacedPoint => {
    const degrees = (key: 'lat' | 'lon') => {
      const value = values[key];
      if (typeof value !== 'number') throw badLine(place, `${key} is ${shown(value)}, but must be a number of degrees`);
      return value;
    };
    return { lat: degrees('lat'), lon: degrees('lon'), place };
  });
  return { lines: [{ points }], others: [], order: 'exchange the headings' };
}
