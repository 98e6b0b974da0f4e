// The same square and circle in every format of zones.
import { collection, kml } from './support.js';

export const CENTRE = { lat: -35.3625, lon: 149.1665 };
const box = (south, west, north, east) =>
  [
    [south, west],
    [south, east],
    [north, east],
    [north, west],
  ].map(([lat, lon]) => ({ lat, lon }));
export const SQUARE = box(-35.363, 149.166, -35.362, 149.167);
export const HOLE = box(-35.3627, 149.1663, -35.3623, 149.1667);

const closed = (ring) => [...ring, ring[0]];
const position = ({ lat, lon }) => [lon, lat];
export const polygon = (rings) => ({ type: 'Polygon', coordinates: rings.map((ring) => closed(ring).map(position)) });
export const area = (rings, properties = {}) => ({ type: 'Feature', properties, geometry: polygon(rings) });

export const ed269 = (horizontalProjection, fields = {}, limits = {}) => ({
  identifier: 'Z1',
  name: 'School',
  type: 'COMMON',
  restriction: 'PROHIBITED',
  applicability: [{ permanent: 'YES' }],
  geometry: [
    {
      ...{
        uomDimensions: 'M',
        lowerLimit: 10,
        lowerVerticalReference: 'AGL',
        upperLimit: 60,
        upperVerticalReference: 'AGL',
      },
      ...limits,
      horizontalProjection,
    },
  ],
  ...fields,
});

export const ed318 = (geometry, fields = {}, limits = {}) => ({
  type: 'Feature',
  geometry: { ...geometry, layer: { lower: 10, lowerReference: 'AGL', upper: 60, upperReference: 'AGL', ...limits } },
  properties: { identifier: 'Z1', name: [{ text: 'School', lang: 'en-GB' }], type: 'PROHIBITED', ...fields },
});

const point = { type: 'Point', coordinates: position(CENTRE) };
const boundary = (side, ring) =>
  `<${side}BoundaryIs><LinearRing><coordinates>${closed(ring)
    .map((at) => `${position(at)},0`)
    .join(' ')}</coordinates></LinearRing></${side}BoundaryIs>`;
const data = (fields) =>
  `<ExtendedData>${Object.entries(fields)
    .map(([name, value]) => `<Data name="${name}"><value>${value}</value></Data>`)
    .join('')}</ExtendedData>`;
const json = (content) => JSON.stringify(content, null, 1);

export const SAMPLES = {
  'zones.geojson': json(
    collection(area([SQUARE, HOLE], { name: 'School', floor_m: 10, ceiling_m: 60 }), {
      type: 'Feature',
      properties: { keep: 'in', radius: 30 },
      geometry: point,
    }),
  ),
  'zones.kml': kml(
    `<Folder><Placemark><name>School</name>${data({ floor: '10 m', ceiling: '60 m AGL' })}
<Polygon>${boundary('outer', SQUARE)}\n${boundary('inner', HOLE)}</Polygon></Placemark></Folder>
<Placemark><name>Field (keep in)</name>${data({ radius: 30 })}<Point><coordinates>${position(CENTRE)}</coordinates></Point></Placemark>\n`,
  ),
  'zones.plan': json({
    fileType: 'Plan',
    geoFence: {
      polygons: [{ inclusion: false, polygon: SQUARE.map(({ lat, lon }) => [lat, lon]), version: 1 }],
      circles: [{ inclusion: true, circle: { center: [CENTRE.lat, CENTRE.lon], radius: 30 }, version: 1 }],
      version: 2,
    },
  }),
  'zones.waypoints': `QGC WPL 110\n${[[16, 0, CENTRE], ...SQUARE.map((at) => [5002, 4, at]), [5003, 30, CENTRE]]
    .map(([command, size, { lat, lon }], seq) => `${[seq, 0, 3, command, size, 0, 0, 0, lat, lon, 0, 1].join('\t')}\n`)
    .join('')}`,
  'zones.fen': `#saved by APM Planner 1.3.80\n${[CENTRE, ...closed(SQUARE)].map(({ lat, lon }) => `${lat} ${lon}\n`).join('')}`,
  'ed269.json': json({
    title: 'Zones',
    features: [
      ed269(polygon([SQUARE, HOLE])),
      ed269(
        { type: 'Circle', center: position(CENTRE), radius: 30 },
        {},
        { uomDimensions: 'FT', lowerLimit: 0, upperLimit: 100 },
      ),
    ],
  }),
  'ed318.json': json(
    collection(
      ed318(polygon([SQUARE, HOLE])),
      ed318({ ...point, extent: { subType: 'Circle', radius: 30 } }, {}, { uom: 'ft', lower: 0, upper: 100 }),
    ),
  ),
};
