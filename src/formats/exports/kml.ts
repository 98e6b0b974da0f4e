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
};

/** XML has no way to write most control characters, so they become spaces. */
function xmlText(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The default balloon would show a drone's name as HTML, so this one shows only numbers. */
function style(kind: ShapeKind, { figures }: Shape): string {
  const { colour, width } = LOOKS[kind];
  const balloon = Object.keys(figures).map((key) => `${key} $[${key}]`);
  return (
    `<Style id="${kind}"><IconStyle><color>ff${colour}</color></IconStyle>` +
    `<LineStyle><color>ff${colour}</color><width>${width}</width></LineStyle>` +
    `<PolyStyle><color>40${colour}</color></PolyStyle>` +
    `<BalloonStyle><text>${balloon.join(', ')}</text></BalloonStyle></Style>`
  );
}

function geometryOf({ geometry, points }: Shape): string {
  const tuples = points.map(({ lat, lon, altitudeM = 0 }) =>
    [degrees(lon), degrees(lat), hundredths(altitudeM)].join(),
  );
  const coordinates = `<coordinates>${tuples.join(' ')}</coordinates>`;
  if (geometry === 'Polygon') {
    return `<Polygon><outerBoundaryIs><LinearRing>${coordinates}</LinearRing></outerBoundaryIs></Polygon>`;
  }
  const draped = geometry === 'LineString' ? '<tessellate>1</tessellate>' : '';
  const mode = points[0]!.altitudeM === undefined ? draped : '<altitudeMode>relativeToGround</altitudeMode>';
  return `<${geometry}>${mode}${coordinates}</${geometry}>`;
}

function extendedData(values: Record<string, string | number>): string {
  const data = Object.entries(values).map(
    ([key, value]) => `<Data name="${key}"><value>${xmlText(String(value))}</value></Data>`,
  );
  return `<ExtendedData>${data.join('')}</ExtendedData>`;
}

function placemark(shape: Shape): string {
  const head = `<name>${xmlText(shape.name)}</name><styleUrl>#${shape.kind}</styleUrl>`;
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
    ...groups.map(({ kind, members }) => style(kind, members[0]!)),
    extendedData({ version: plan.version, planId: plan.id }),
    ...groups.flatMap(({ kind, members }) => [
      `<Folder><name>${LOOKS[kind].folder}</name>`,
      ...members.map(placemark),
      '</Folder>',
    ]),
    '</Document></kml>\n',
  ].join('\n');
}
