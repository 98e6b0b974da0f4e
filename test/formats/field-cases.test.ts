import { describe, expect, it } from 'vitest';
import { parseFleet } from '../../src/formats/fleet.js';
import { explainFarLine, parseLine, validateLine } from '../../src/formats/line.js';
import {
  bytes,
  collection,
  feature,
  gpx,
  gpxPoints,
  kml,
  LINE,
  lineString,
  placemark,
  refusalOf,
  WRITERS,
} from './support.js';

const read = (content, name = 'line', lineName?) => parseLine(bytes(content), name, lineName);
const swapped = (points) => points.map(({ lat, lon }) => ({ lat: lon, lon: lat }));

describe('latitude and longitude swapped', () => {
  it.each(Object.keys(WRITERS))('is named in %s', (name) => {
    const message = refusalOf(() => read(WRITERS[name](swapped(LINE)), name));
    expect(message).toContain(name);
    expect(message).toContain('swapped');
  });

  it('is named in a fleet, and in a line from the API', () => {
    const fleet = 'sysid,radius_m,altitude_m,lat,lon\n7,40,20,149.16,-35.36';
    expect(refusalOf(() => parseFleet(bytes(fleet), 'f.csv'))).toMatch(/f.csv, line 2 \(sysid 7\).*swapped/);
    expect(refusalOf(() => validateLine(swapped(LINE)))).toMatch(/point 1.*swapped/);
  });

  it('is named from where the drones are, when both are in range', () => {
    const zurich = [
      { lat: 47.3977, lon: 8.5456 },
      { lat: 47.3987, lon: 8.5456 },
    ];
    expect(explainFarLine(swapped(zurich), zurich[0])).toMatch(/5,\d{3} km from the drones.*swapped/);
    expect(explainFarLine(zurich, zurich[0])).toBeUndefined();
    expect(explainFarLine(zurich, LINE[0])).toBeUndefined();
    expect(explainFarLine([{ lat: 30.01, lon: 30 }], { lat: 30, lon: 30.01 })).toBeUndefined();
  });
});

describe('no line in the file', () => {
  const ring = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 0],
  ];
  it.each([
    [collection(), /no line in the file;/],
    [
      collection(feature({ type: 'Point', coordinates: [1, 2] }), feature({ type: 'Polygon', coordinates: [ring] })),
      /only 1 point and 1 polygon/,
    ],
    [
      kml('<Placemark><Polygon><LinearRing><coordinates>0,0 1,1</coordinates></LinearRing></Polygon></Placemark>'),
      /only 1 polygon/,
    ],
    [kml('<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>'), /only 1 network link/],
    [gpx(gpxPoints('wpt', LINE)), /only 3 points/],
    ['QGC WPL 110\n', /no line/],
    ['lat,lon\n', /no line/],
    ['', /empty/],
    [lineString([LINE[0], LINE[0]]), /no length/],
  ])('says what is there instead (%#)', (content, cause) => {
    expect(refusalOf(() => read(content))).toMatch(cause);
  });
});

describe('two lines', () => {
  const two = collection(feature(lineString(LINE), 'North road'), feature(lineString(LINE.slice(1)), 'River'));

  it('are listed when none is chosen', () => {
    expect(refusalOf(() => read(two))).toMatch(/2 lines \(1 "North road", 2 "River"\).*--line-name/);
  });

  it('are chosen by name or number', () => {
    expect(read(two, 'line', 'north ROAD')).toEqual(LINE);
    expect(read(two, 'line', '2')).toEqual(LINE.slice(1));
    expect(refusalOf(() => read(two, 'line', '3'))).toMatch(/no line is called "3".*"River"/);
  });

  it('need a number when they share a name', () => {
    const twins = kml(placemark('1.5,1.5 1.6,1.5', 'Path') + placemark('2.5,1.5 2.6,1.5', 'Path'));
    expect(refusalOf(() => read(twins, 'line', 'Path'))).toMatch(/2 lines are called "Path".*by number/);
  });
});

describe('a decimal comma in a coordinate', () => {
  const commas = (text) => text.replace(/(\d)\.(\d{4})/g, '$1,$2');

  it.each([
    ['semicolons', commas(WRITERS['line.csv'](LINE).replaceAll(',', ';'))],
    ['tabs', commas(WRITERS['line.csv'](LINE).replaceAll(',', '\t'))],
    ['quotes', commas(WRITERS['line.csv'](LINE).replace(/-?\d+\.\d+/g, '"$&"'))],
    ['GPX', commas(WRITERS['line.gpx'](LINE))],
    ['waypoints', commas(WRITERS['line.waypoints'](LINE))],
  ])('is the right number with %s', (_, content) => {
    expect(read(content)).toEqual(LINE);
  });

  it.each([
    ['lat,lon\n47,3977,8,5456\n47,3987,8,5456', 'line 2'],
    ['lat,lon,alt,name\n47,39,8,54\n47,40,8,54', 'line 2'],
    ['lat,lon,alt\n47.3977,8.5456\n47.3987,8,5456', 'line 3'],
    ['lat,lon,name\n47.3977,8.5456,\n47.3987,8,54,', 'line 3'],
    [kml(placemark('\n8.5456,47.3977,0\n8,5456,47,3987,0')), 'line 5'],
    [kml(placemark('8,5456,47,3977 8,5456,47,3987')), 'line 3'],
    [kml(placemark('8.5456,47,397742 8.5456,47.3987')), 'line 3'],
    ['{"type":"LineString","coordinates":[[8.54,47.39],[8,54,47,40]]}', 'point 2'],
    [commas(WRITERS['line.plan'](LINE)), 'item 3'],
  ])('is an error with its place where it splits the number (%#)', (content, place) => {
    expect(refusalOf(() => read(content))).toMatch(new RegExp(`${place}: .*decimal comma`));
  });
});

it.each(Object.keys(WRITERS))('a third coordinate in %s is not taken as flight height', (name) => {
  expect(read(WRITERS[name](LINE), name)).toStrictEqual(LINE);
});
