import type { Element } from '@xmldom/xmldom';
import { parseDegrees } from '../numbers.js';
import { atLine, shown } from '../refusal.js';
import { badLine, joinParts, type Drawing, type PlacedPoint } from './drawing.js';
import { childrenOf, nameOf, tagOf } from './xml.js';

/** A receiver starts a new segment after each pause or lost fix. */
const SEGMENT_GAP_M = 100;

export function readGpx(root: Element, fileName: string): Drawing {
  const toPoint = (element: Element): PlacedPoint => {
    const place = atLine(fileName, element.lineNumber);
    const degrees = (attribute: string, axis: 'latitude' | 'longitude') => {
      const text = element.getAttribute(attribute);
      const value = parseDegrees(text ?? '', axis);
      if (Number.isNaN(value)) throw badLine(place, `${attribute} is ${shown(text)}, but must be a number of degrees`);
      return value;
    };
    return { lat: degrees('lat', 'latitude'), lon: degrees('lon', 'longitude'), place };
  };

  const lines = childrenOf(root).flatMap((element) => {
    if (tagOf(element) === 'rte') return [{ name: nameOf(element), points: childrenOf(element, 'rtept').map(toPoint) }];
    if (tagOf(element) !== 'trk') return [];
    const segments = childrenOf(element, 'trkseg').map((segment) => childrenOf(segment, 'trkpt').map(toPoint));
    return joinParts(nameOf(element), segments, SEGMENT_GAP_M);
  });
  return { lines, others: childrenOf(root, 'wpt').map(() => 'point') };
}
