import { isRecord } from '../json.js';
import { shown } from '../refusal.js';
import { badLine, checkPointCount, fromPosition, joinParts, type Drawing, type PlacedPoint } from './drawing.js';

const WGS84 = /(?:CRS:?84|\b(?:4326|4979))$/i;

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function nameOf(properties: unknown): string | undefined {
  if (!isRecord(properties)) return undefined;
  const name = properties.name ?? properties.Name ?? properties.NAME ?? properties.title;
  return typeof name === 'string' || typeof name === 'number' ? String(name) : undefined;
}

export function checkWgs84({ crs }: Record<string, unknown>, fileName: string): void {
  const system = isRecord(crs) ? nameOf(crs.properties) : undefined;
  if (system !== undefined && !WGS84.test(system)) {
    throw badLine(fileName, `its coordinates are in ${shown(system)}; save it in WGS84 (EPSG:4326)`);
  }
}

export function readGeoJson(content: unknown, fileName: string): Drawing {
  const drawing: Drawing = { lines: [], others: [], order: 'GeoJSON puts longitude first' };

  const readPart = (positions: unknown, place: string): PlacedPoint[] => {
    if (!Array.isArray(positions)) throw badLine(place, 'a line has no list of "coordinates"; save the file again');
    checkPointCount(positions.length, fileName);
    return positions.map((position, index) => fromPosition(position, `${place}, point ${index + 1}`));
  };

  const visit = (node: unknown, place: string, name?: string): void => {
    if (!isRecord(node)) return;
    checkWgs84(node, fileName);
    const type = typeof node.type === 'string' ? node.type.toLowerCase() : '';
    if (type === 'featurecollection') visitAll(node.features);
    else if (type === 'feature') visit(node.geometry, place, nameOf(node.properties));
    else if (type === 'geometrycollection')
      for (const geometry of listOf(node.geometries)) visit(geometry, place, name);
    else if (type === 'linestring') drawing.lines.push({ name, points: readPart(node.coordinates, place) });
    else if (type === 'multilinestring') {
      const parts = listOf(node.coordinates).map((part, index) => readPart(part, `${place}, part ${index + 1}`));
      for (const line of joinParts(name, parts)) drawing.lines.push(line);
    } else if (/^(?:multi)?(?:point|polygon)$/.test(type)) drawing.others.push(type.replace('multi', ''));
    else if (type) drawing.others.push(`${shown(node.type)} object`);
  };
  const visitAll = (features: unknown) =>
    listOf(features).forEach((feature, index) => visit(feature, `${fileName}, feature ${index + 1}`));

  if (Array.isArray(content)) {
    if (Array.isArray(content[0])) {
      throw badLine(fileName, 'bare pairs do not say whether latitude comes first; save them as a GeoJSON LineString');
    }
    visitAll(content);
  } else visit(content, fileName);
  return drawing;
}
