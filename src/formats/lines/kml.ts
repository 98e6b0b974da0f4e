import type { Element } from '@xmldom/xmldom';
import { parseDegrees } from '../numbers.js';
import { atLine, shown } from '../refusal.js';
import { badLine, checkPointCount, fromPosition, joinParts, type Drawing, type PlacedPoint } from './drawing.js';
import { childrenOf, nameOf, tagOf } from './xml.js';

// Converters to GeoJSON drop a point that they cannot read, which would quietly bend the line.

const OTHERS: Record<string, string> = { point: 'point', polygon: 'polygon', networklink: 'network link' };

function toPoint(fields: string[], place: string): PlacedPoint {
  if (fields.length > 3) {
    throw badLine(
      place,
      `${shown(fields.join())} has ${fields.length} numbers; write decimal points, not decimal commas, and a space between points`,
    );
  }
  const numbers = fields.map((field, index) => {
    const degrees = parseDegrees(field, index === 0 ? 'longitude' : 'latitude');
    return Number.isNaN(degrees) ? field : degrees;
  });
  return fromPosition(numbers, place);
}

export function readCoordinates(element: Element, fileName: string): PlacedPoint[] {
  const text = element.textContent ?? '';
  const points: PlacedPoint[] = [];
  let [line, counted] = [element.lineNumber ?? 1, 0];
  // Google Earth lets spaces stand around the commas.
  for (const { 0: tuple, index } of text.matchAll(/[^\s,]+(?:[ \t]{0,8},[ \t]*[^\s,]*){0,8}/g)) {
    for (; counted < index; counted++) if (text[counted] === '\n') line++;
    const fields = tuple.split(',').map((field) => field.trim());
    checkPointCount(
      points.push(toPoint(fields.at(-1) ? fields : fields.slice(0, -1), atLine(fileName, line))),
      fileName,
    );
  }
  return points;
}

export function readKml(root: Element, fileName: string): Drawing {
  const drawing: Drawing = { lines: [], others: [], order: 'KML puts longitude first' };

  const partsOf = (element: Element): PlacedPoint[][] => {
    const tag = tagOf(element);
    if (tag === 'linestring') return childrenOf(element, 'coordinates').map((list) => readCoordinates(list, fileName));
    if (tag === 'track') {
      const fixes = childrenOf(element, 'coord').filter((fix) => fix.textContent?.trim());
      return [fixes.map((fix) => toPoint(fix.textContent!.trim().split(/\s+/), atLine(fileName, fix.lineNumber)))];
    }
    if (Object.hasOwn(OTHERS, tag)) {
      drawing.others.push(OTHERS[tag]!);
      return [];
    }
    const parts = childrenOf(element).flatMap(partsOf);
    if (tag !== 'placemark') return parts;
    for (const line of joinParts(nameOf(element), parts)) drawing.lines.push(line);
    return [];
  };

  for (const points of partsOf(root)) drawing.lines.push({ points });
  return drawing;
}
