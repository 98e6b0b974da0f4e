import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { HoverlineError } from '../../src/errors.js';
import { parseLine, readLineFile, validateLine } from '../../src/formats/line.js';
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
  scratchFolder,
  WRITERS,
} from './support.js';

const read = (content, lineName?) => parseLine(bytes(content), 'dropped', lineName);

describe.each(Object.keys(WRITERS))('%s', (name) => {
  const write = WRITERS[name];

  it('reads the same from Windows, in UTF-16, and after blank lines', () => {
    const windows = `\ufeff${write(LINE).replaceAll('\n', '\r\n')}`;
    for (const content of [windows, Buffer.from(windows, 'utf16le'), `\n\n${write(LINE)}\n\n`]) {
      expect(read(content)).toEqual(LINE);
    }
  });

  it('drops repeated points, but lets a line come back to its start', () => {
    expect(read(write([LINE[0], ...LINE, LINE[2], LINE[0]]))).toEqual([...LINE, LINE[0]]);
  });

  it('crosses the antimeridian', () => {
    const crossing = [
      { lat: -16.8, lon: 179.999 },
      { lat: -16.8, lon: -179.999 },
    ];
    expect(read(write(crossing))).toEqual(crossing);
  });

  it('is read or refused, and never crashes, however it is damaged', () => {
    const edit = fc.tuple(
      fc.nat(),
      fc.nat(8),
      fc.constantFrom('', '"', ',', '<', '>', '[', '}', '\n', 'null', '-', '&', '\\'),
    );
    const survives = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const damaged = edits.reduce(
        (text, [at, cut, put]) => text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut),
        write(LINE),
      );
      try {
        return read(damaged).every(({ lat, lon }) => Math.abs(lat) <= 90 && Math.abs(lon) <= 180);
      } catch (error) {
        if (error instanceof HoverlineError) return true;
        throw error;
      }
    });
    fc.assert(survives, { seed: 6, numRuns: 300 });
  });
});

describe('GeoJSON', () => {
  it('joins a line that was cut at the antimeridian', () => {
    const coordinates = [
      [
        [179.5, 1],
        [180, 1],
      ],
      [
        [-180, 1],
        [-179.5, 1],
      ],
    ];
    expect(read({ type: 'MultiLineString', coordinates }).map(({ lon }) => lon)).toEqual([179.5, 180, -179.5]);
  });

  it('wraps longitudes that carry on past 180', () => {
    expect(
      read({
        type: 'LineString',
        coordinates: [
          [179.5, 1],
          [180.5, 1],
        ],
      })[1].lon,
    ).toBe(-179.5);
  });

  it('keeps parts that do not meet apart', () => {
    const parts = feature(
      {
        type: 'MultiLineString',
        coordinates: [
          [
            [1, 1],
            [1.1, 1],
          ],
          [
            [1.2, 1],
            [1.3, 1],
          ],
        ],
      },
      'Dyke',
    );
    expect(refusalOf(() => read(parts))).toContain('"Dyke (part 2)"');
  });

  it('takes comments and trailing commas', () => {
    expect(read(`// drawn by hand\n${JSON.stringify(lineString(LINE)).replace(']]', '],]')}`)).toEqual(LINE);
  });

  it.each([
    [{ ...collection(feature(lineString(LINE))), crs: { properties: { name: 'EPSG:3857' } } }, /EPSG:3857.*WGS84/],
    [
      {
        type: 'LineString',
        coordinates: [
          [696700, 6084500],
          [696900, 6084500],
        ],
      },
      /not degrees.*WGS84/,
    ],
    [
      {
        type: 'LineString',
        coordinates: [
          [149, -35],
          [200, -35],
        ],
      },
      /point 2: longitude is 200/,
    ],
    [
      {
        type: 'LineString',
        coordinates: [
          [149, -35],
          [null, -35],
        ],
      },
      /point 2: a coordinate is empty/,
    ],
    [lineString([...LINE, { lat: 35.363, lon: 149.17 }]), /point 4.*lost sign/],
    [
      [
        [1, 2],
        [3, 4],
      ],
      /whether latitude comes first/,
    ],
    ['{"type": "LineString",\n"coordinates": [[1, 2]\n', /line 2: the JSON is cut short/],
    ['{"type": "LineString"\n"coordinates": []}', /line 2: not valid JSON/],
  ])('names the fault (%#)', (content, cause) => {
    expect(refusalOf(() => read(content))).toMatch(cause);
  });
});

describe('KML and KMZ', () => {
  it('takes spaces after commas, a bare ampersand and a track with an undeclared prefix', () => {
    expect(read(kml(placemark(LINE.map(({ lat, lon }) => `${lon}, ${lat}, 0`).join(' '), 'A & B')))).toEqual(LINE);
    const fixes = LINE.map(({ lat, lon }) => `<gx:coord>${lon} ${lat} 5</gx:coord>`).join('');
    expect(read(kml(`<Placemark><gx:Track>${fixes}</gx:Track></Placemark>`))).toEqual(LINE);
  });

  it('refuses a point that it cannot read rather than dropping it', () => {
    expect(refusalOf(() => read(kml(placemark('1.5,1.5\n1.6,l.5\n1.7,1.5'))))).toMatch(/line 4.*"l.5"/);
  });

  it('refuses a file that is cut short', () => {
    const whole = WRITERS['line.kml'](LINE);
    expect(refusalOf(() => read(whole.slice(0, whole.lastIndexOf('149.167'))))).toContain('not valid XML');
  });

  it('honours a declared encoding', () => {
    const text = kml(placemark('1.5,1.5 1.6,1.5', '\xa3\xf3d\xbc')).replace('UTF-8', 'ISO-8859-2');
    expect(read(Buffer.from(text, 'latin1'), 'Łódź')).toHaveLength(2);
  });

  it.each([0, 9])('finds the KML among the other files of a KMZ, at compression %i', (level) => {
    const files = {
      'images/a.png': new Uint8Array(9000),
      '__MACOSX/._a.kml': new Uint8Array(4),
      'files/Road.KML': bytes(WRITERS['line.kml'](LINE)),
    };
    expect(read(zipSync(files, { level }))).toEqual(LINE);
  });

  it('names a KMZ that is damaged, or is something else', () => {
    const kmz = zipSync({ 'doc.kml': bytes(WRITERS['line.kml'](LINE)) });
    expect(refusalOf(() => read(kmz.subarray(0, 100)))).toContain('damaged');
    expect(refusalOf(() => read(zipSync({ 'xl/workbook.xml': bytes('<a/>') })))).toContain('no KML');
  });
});

it('reads a GPX route, a track with a pause, and one path saved as both', () => {
  const route = `<rte>${gpxPoints('rtept', LINE)}</rte>`;
  const track = `<trk><trkseg>${gpxPoints('trkpt', LINE.slice(0, 1))}</trkseg><trkseg>${gpxPoints('trkpt', LINE.slice(1))}</trkseg></trk>`;
  for (const body of [route, track, route + track]) expect(read(gpx(body))).toEqual(LINE);
});

it('reads the centre line of a corridor scan', () => {
  const corridor = {
    type: 'ComplexItem',
    complexItemType: 'CorridorScan',
    polyline: LINE.map(({ lat, lon }) => [lat, lon]),
  };
  expect(read({ fileType: 'Plan', mission: { items: [corridor] } })).toEqual(LINE);
});

it('reads waypoints with spaces, commas and comments, and refuses a short row or a local frame', () => {
  const file = WRITERS['line.waypoints'](LINE);
  expect(read(file.replaceAll('\t', '  ').replace('\n', '\n# home\n\n'))).toEqual(LINE);
  for (const comma of [',', ', ']) expect(read(file.replaceAll('\t', comma))).toEqual(LINE);
  expect(refusalOf(() => read(file.replace('2\t0\t3', '2\t3')))).toMatch(/line 4: 11 fields/);
  expect(refusalOf(() => read(file.replace('2\t0\t3', '2\t0\t1')))).toMatch(/line 4: frame 1/);
});

describe('CSV', () => {
  it('follows the headings, not the order', () => {
    expect(read(`Name,X,Y\n${LINE.map(({ lat, lon }) => `p,${lon},${lat}`).join('\n')}`)).toEqual(LINE);
  });

  it.each([
    `35°21'47.74"S;149°9'54.83"E`,
    `S 35° 21,7957';E 149° 9,9138'`,
    '35.363261 S;149.16523°E',
    '-35 21 47.74;149:09:54.83',
    '−35,363261°;+149,16523',
  ])('reads %s', (row) => {
    const [point] = read(`Latitude;Longitude\n${row}\n-35.4;149.2`);
    expect(point.lat).toBeCloseTo(LINE[0].lat, 5);
    expect(point.lon).toBeCloseTo(LINE[0].lon, 5);
  });

  it('reads a WKT column', () => {
    const wkt = LINE.map(({ lat, lon }) => `${lon} ${lat}`).join(', ');
    expect(read(`WKT,name\n"POINT (1 2)",Pad\n"LINESTRING (${wkt})",Road`, 'Road')).toEqual(LINE);
  });

  it.each([
    ['47.39,8.54\n47.40,8.54', /no header.*lat,lon or lon,lat/],
    ['149.16,-35.36\n149.17,-35.36', /the row lon,lat$/],
    ['name,lat,lon\nstart,,\nb,1.5,1.5\nc,1.6,1.5', /line 2: lat is empty/],
    ['lat,lon\n149.16 E,35.36 S\n1,1', /line 2: lat is "149.16 E"/],
    ["lat,lon\n35°61'S,149.1\n1,1", /line 2: lat is/],
  ])('names the fault (%#)', (content, cause) => {
    expect(refusalOf(() => read(content))).toMatch(cause);
  });
});

it('checks a line that comes as data', () => {
  expect(validateLine(LINE.map((point) => ({ ...point, altitudeM: 30 })))).toStrictEqual(LINE);
  expect(refusalOf(() => validateLine({}))).toContain('list of points');
  expect(refusalOf(() => validateLine([LINE[0], { lat: NaN, lon: 1 }]))).toContain('point 2: latitude is NaN');
  expect(
    refusalOf(() =>
      validateLine([
        { lat: 1, lon: '180.5' },
        { lat: 1, lon: 180 },
      ]),
    ),
  ).toContain('point 1: longitude');
});

it('names a file that is missing, or is a folder', () => {
  const folder = scratchFolder();
  expect(refusalOf(() => readLineFile(`${folder}/a.kml`))).toContain('a.kml: no such file');
  expect(refusalOf(() => readLineFile(folder))).toContain('folder');
});
