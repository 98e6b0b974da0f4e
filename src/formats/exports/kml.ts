import type { Plan } from '../../planning/types.js';
import { degrees, hundredths } from './missions.js';
import type { Shape, ShapeKind } from './shapes.js';

/** Colours are blue, green, red, as KML orders them. */
const LOOKS: Record<ShapeKind, { folder: string; colour: string; width: number }> = {
  line: { folder: 'Line', colour: '00d7ff', width: 4 },
  dark: { folder: 'Not covered', colour: '0000ff', width: 9 },
  station: { folder: 'Stations', colour: 'e9b456', width: 1 },
  footprint: { folder: 'Footprints', colour: 'e9b456', width: 1 },
  outbound: { folder: 'Routes out', colour: 'ffffff', width: 2 },
  homebound: { folder: 'Routes home', colour: 'aaaaaa', width: 2 },
  pad: { folder: 'Pads', colour: 'ffffff', width: 1 },
  spare: { folder: 'Spares', colour: '739e00', width: 1 },
  'keep-out': { folder: 'Zones to keep out of', colour: '1c10c4', width: 2 },
  'keep-in': { folder: 'Zones to stay inside', colour: '1c10c4', width: 3 },
};

/** XML has no way to write most control characters, so they become spaces. */
export function xmlText(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Zones differ in which limits they have, and a balloon must name only those. */
function styleId({ kind, figures }: Shape): string {
  return kind.startsWith('keep-') ? [kind, ...Object.keys(figures)].join('-') : kind;
}

/** The default balloon would show a drone's or a zone's name as HTML, so this one shows only numbers. */
function style(shape: Shape): string {
  const { folder, colour, width } = LOOKS[shape.kind];
  const balloon = Object.keys(shape.figures).map((key) => `${key} $[${key}]`);
  return (
    `<Style id="${styleId(shape)}"><IconStyle><color>ff${colour}</color></IconStyle>` +
    `<LineStyle><color>ff${colour}</color><width>${width}</width></LineStyle>` +
    `<PolyStyle><color>40${colour}</color>${shape.kind === 'keep-in' ? '<fill>0</fill>' : ''}</PolyStyle>` +
    `<BalloonStyle><text>${balloon.join(', ') || folder}</text></BalloonStyle></Style>`
  );
}

function coordinates(points: Shape['points'], padElevationM = 0): string {
  const tuples = points.map(({ lat, lon, altitudeM }) =>
    [degrees(lon), degrees(lat), altitudeM === undefined ? 0 : hundredths(altitudeM + padElevationM)].join(),
  );
  return `<coordinates>${tuples.join(' ')}</coordinates>`;
}

function geometryOf({ geometry, points, holes = [], padElevationM }: Shape): string {
  if (geometry === 'Polygon') {
    const rings = [points, ...holes].map((ring, index) => {
      const tag = index === 0 ? 'outerBoundaryIs' : 'innerBoundaryIs';
      return `<${tag}><LinearRing>${coordinates(ring)}</LinearRing></${tag}>`;
    });
    return `<Polygon>${rings.join('')}</Polygon>`;
  }
  const draped = geometry === 'LineString' ? '<tessellate>1</tessellate>' : '';
  // KML's absolute heights are above sea level, like the terrain's.
  const aloft = `<altitudeMode>${padElevationM === undefined ? 'relativeToGround' : 'absolute'}</altitudeMode>`;
  const mode = points[0]!.altitudeM === undefined ? draped : aloft;
  return `<${geometry}>${mode}${coordinates(points, padElevationM)}</${geometry}>`;
}

function extendedData(values: Record<string, string | number>): string {
  const data = Object.entries(values).map(
    ([key, value]) => `<Data name="${key}"><value>${xmlText(String(value))}</value></Data>`,
  );
  return `<ExtendedData>${data.join('')}</ExtendedData>`;
}

function placemark(shape: Shape): string {
  const head = `<name>${xmlText(shape.name)}</name><styleUrl>#${styleId(shape)}</styleUrl>`;
  return `<Placemark>${head}${extendedData(shape.figures)}${geometryOf(shape)}</Placemark>`;
}

export function planKml(plan: Plan, shapes: Shape[]): string {
  const groups = (Object.keys(LOOKS) as ShapeKind[])
    .map((kind) => ({ kind, members: shapes.filter((shape) => shape.kind === kind) }))
    .filter(({ members }) => members.length > 0);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
    '<name>Hoverline plan</name>',
    ...new Set(groups.flatMap(({ members }) => members.map(style))),
    extendedData({ version: plan.version, planId: plan.id }),
    ...groups.flatMap(({ kind, members }) => [
      `<Folder><name>${LOOKS[kind].folder}</name>`,
      ...members.map(placemark),
      '</Folder>',
    ]),
    '</Document></kml>\n',
  ].join('\n');
}
