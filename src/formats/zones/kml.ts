import type { Element } from '@xmldom/xmldom';
import type { ZoneShape } from '../../site/zone.js';
import { readCoordinates } from '../lines/kml.js';
import { childrenOf, nameOf, tagOf } from '../lines/xml.js';
import { atLine } from '../refusal.js';
import { badZone, circleOf, isLoop, polygonOf, type DrawnZone, type ZoneDrawing } from './drawn.js';
import { Properties } from './properties.js';

function within(element: Element, ...tags: string[]): Element[] {
  return childrenOf(element).flatMap((child) => (tags.includes(tagOf(child)) ? [child] : within(child, ...tags)));
}

function propertiesOf(placemark: Element, place: string): Properties {
  const data = within(placemark, 'data', 'simpledata').map((field): [string, unknown] => [
    field.getAttribute('name') ?? '',
    (childrenOf(field, 'value')[0] ?? field).textContent,
  ]);
  return new Properties([...data, ['name', nameOf(placemark)]], place);
}

/** The heights of its coordinates say how a shape is drawn, not where it applies, so they are not read. */
export function readKmlZones(root: Element, fileName: string): ZoneDrawing {
  const others = within(root, 'networklink').map(() => 'network link');
  const lists = (parent: Element) => within(parent, 'coordinates').map((list) => readCoordinates(list, fileName));
  const other = (kind: string): ZoneShape[] => (others.push(kind), []);

  const placemarks = tagOf(root) === 'placemark' ? [root] : within(root, 'placemark');
  const zones = placemarks.flatMap((placemark): DrawnZone[] => {
    const place = atLine(fileName, placemark.lineNumber);
    const stated = propertiesOf(placemark, place);
    const shapes = within(placemark, 'polygon', 'linearring', 'linestring', 'point').flatMap((element) => {
      const tag = tagOf(element);
      if (tag === 'polygon') {
        const outlines = childrenOf(element, 'outerboundaryis').flatMap(lists);
        if (outlines.length !== 1) throw badZone(place, 'a polygon needs one outer boundary; draw it again');
        return polygonOf([...outlines, ...childrenOf(element, 'innerboundaryis').flatMap(lists)]);
      }
      const points = lists(element).flat();
      if (tag === 'linearring') return polygonOf([points]);
      if (tag === 'linestring') return isLoop(points) ? polygonOf([points.slice(0, -1)]) : other('line');
      const { radiusM } = stated;
      return points[0] && radiusM !== undefined ? circleOf(points[0], radiusM, place) : other('point');
    });
    return shapes.length > 0 ? [{ ...stated.zone, shapes }] : [];
  });
  return { zones, others, order: 'KML puts longitude first' };
}
