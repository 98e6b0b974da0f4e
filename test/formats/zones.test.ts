import { zipSync } from 'fflate';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fenceOf } from '../../src/autopilot/fence/items.js';
import { withShortEdges } from '../../src/autopilot/fence/polygon.js';
import { HoverlineError } from '../../src/errors.js';
import { LIMITS } from '../../src/formats/limits.js';
import { placeZones } from '../../src/formats/zones/place.js';
import { parseZones } from '../../src/formats/zones/read.js';
import { bytes, collection, kml, LINE, refusalOf } from './support.js';
import { area, CENTRE, ed269, ed318, HOLE, polygon, SAMPLES, SQUARE } from './zone-samples.js';

const read = (content, name = 'zones', site = {}) =>
  placeZones([parseZones(bytes(content), name)], { places: LINE, rangeM: 5000, padElevationsM: [], ...site });
const heights = (content, padElevationsM = []) => {
  const [{ floorM, ceilingM }] = read(content, 'zones', { padElevationsM }).zones;
  return [floorM, ceilingM].map((heightM) => heightM && Number(heightM.toFixed(2)));
};
const swapped = (ring) => ring.map(({ lat, lon }) => ({ lat: lon, lon: lat }));
const shifted = (ring, north, east = 0) => ring.map(({ lat, lon }) => ({ lat: lat + north, lon: lon + east }));

const BOW_TIE = [SQUARE[0], SQUARE[2], SQUARE[1], SQUARE[3]];
const square = { kind: 'polygon', outline: SQUARE, holes: [] };
const holed = { ...square, holes: [HOLE] };
const circle = { kind: 'circle', centre: CENTRE, radiusM: 30 };
const zone = (keep, shape, floorM = null, ceilingM = null) => ({ keep, shapes: [shape], floorM, ceilingM });

describe('each format', () => {
  it.each([
    ['zones.geojson', [zone('out', holed, 10, 60), zone('in', circle)]],
    ['zones.kml', [zone('out', holed, 10, 60), zone('in', circle)]],
    ['zones.plan', [zone('out', square), zone('in', circle)]],
    ['zones.waypoints', [zone('out', square), zone('in', circle)]],
    ['zones.fen', [zone('in', square)]],
    ['ed269.json', [zone('out', holed, 10, 60), zone('out', circle, null, 30.48)]],
    ['ed318.json', [zone('out', holed, 10, 60), zone('out', circle, null, 30.48)]],
  ])('%s is read whatever its name, and never in part', (name, zones) => {
    const text = SAMPLES[name];
    expect(read(text).zones).toMatchObject(zones);
    // A file of rows that is cut between two shapes looks whole.
    const cuts = name.endsWith('.waypoints') ? text.lastIndexOf('\t5002') : text.trimEnd().length;
    for (let length = 0; length < cuts; length++) {
      expect(refusalOf(() => read(text.slice(0, length), name))).toContain(name);
    }
  });

  it('reads every KML file in a KMZ', () => {
    const kmz = zipSync({ 'doc.kml': bytes(SAMPLES['zones.kml']), 'more/b.kml': bytes(SAMPLES['zones.kml']) });
    expect(read(kmz).zones).toHaveLength(4);
    expect(refusalOf(() => read(kmz.subarray(0, 200), 'a.kmz'))).toMatch(/^a.kmz: the archive is damaged/);
  });

  it('answers any damage with zones or a refusal', () => {
    const damage = [fc.constantFrom(...Object.values(SAMPLES)), fc.nat(), fc.nat(12)] as const;
    const junk = fc.constantFrom('', 'null', '[]', '{}', '"x"', '0', '-1', '1e999', ',', '\n', '<a/>');
    const property = fc.property(...damage, junk, (text, at, length, insert) => {
      const start = at % text.length;
      try {
        const { zones } = read(text.slice(0, start) + insert + text.slice(start + length));
        expect(JSON.parse(JSON.stringify(zones))).toEqual(zones);
      } catch (error) {
        if (!(error instanceof HoverlineError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('names a zone with its file, and says what it did not take for one', () => {
    const point = { type: 'Feature', geometry: { type: 'Point', coordinates: [149.16, -35.36] } };
    const { zones, notes } = read(collection(area([SQUARE], { name: 'School' }), point), 'a.geojson');
    expect(zones[0].name).toBe('School (a.geojson, feature 1)');
    expect(notes).toEqual(['a.geojson: 1 zone in use. Not zones, and not kept clear of: 1 point.']);
  });

  it('takes a line that closes for an area, and the parts of one feature for one zone', () => {
    expect(read({ type: 'LineString', coordinates: polygon([SQUARE]).coordinates[0] }).zones[0].shapes).toEqual([
      square,
    ]);
    const coordinates = [SQUARE, shifted(SQUARE, 0.01)].map((ring) => polygon([ring]).coordinates);
    expect(read({ type: 'MultiPolygon', coordinates }).zones.map(({ shapes }) => shapes.length)).toEqual([2]);
  });
});

describe('heights', () => {
  it.each([
    [{ floor: '100 ft', ceiling: 'UNL' }, [], [30.48, null]],
    [{ floor: 'SFC', ceiling_ft: 200 }, [], [null, 60.96]],
    [{ floor: 100, ceiling: 200 }, [], [30.48, 200]],
    [{ keep: 'in', ceiling: 200 }, [], [null, 60.96]],
    [{ floor: '650 m AMSL', ceiling: '700 m AMSL' }, [583, 585], [55, 127]],
    [{ keep: 'in', ceiling: '700 m AMSL' }, [583, 585], [null, 105]],
    [{ floor: '800 m WGS84' }, [584], [99, null]],
    [{ floor: '500 m AMSL' }, [584], [null, null]],
    [{ floor: '650 m AMSL', ceiling: '700 m AMSL' }, [], [null, null]],
    [{ ceiling_m: 0 }, [], [null, null]],
  ])('%o with pads at %o leaves the drones the least room', (properties, elevationsM, wanted) => {
    expect(heights(area([SQUARE], properties), elevationsM)).toEqual(wanted);
  });

  it('says what it could not convert, and refuses where no reading is safe', () => {
    expect(read(area([SQUARE], { floor: '650 m AMSL' })).notes[1]).toMatch(/elevation is not known/);
    expect(refusalOf(() => read(area([SQUARE], { keep: 'in', ceiling: '700 m AMSL' })))).toMatch(/plan over a --link/);
  });
});

describe("an authority's file", () => {
  it('closes a zone whatever its times and conditions, says so, and leaves an unrestricted area open', () => {
    const past = [{ permanent: 'NO', startDateTime: '2018-01-01T00:00:00Z', endDateTime: '2019-01-01T00:00:00Z' }];
    const shape = polygon([SQUARE]);
    for (const features of [
      [
        ed269(shape, { restriction: 'CONDITIONAL', applicability: past }),
        ed269(shape, { restriction: 'NO_RESTRICTION' }),
      ],
      [ed318(shape, { type: 'CONDITIONAL', limitedApplicability: past }), ed318(shape, { type: 'NO_RESTRICTION' })],
    ]) {
      const { zones, notes } = read({ features });
      expect(zones).toHaveLength(1);
      expect(notes.join('\n')).toMatch(/1 unrestricted area[^]*taken to apply now[^]*taken as closed/);
    }
  });

  it('gives each layer of a zone its own heights', () => {
    const layer = (lower, upper) => ({
      ...polygon([SQUARE]),
      layer: { lower, upper, lowerReference: 'AGL', upperReference: 'AGL' },
    });
    const geometry = { type: 'GeometryCollection', geometries: [layer(0, 20), layer(50, 150)] };
    expect(read({ ...ed318(polygon([SQUARE])), geometry }).zones).toMatchObject([
      zone('out', square, null, 20),
      zone('out', square, 50, 150),
    ]);
  });

  it('is used only within range, where alone a bad polygon is refused', () => {
    const country = Array.from({ length: 10_000 }, (_, index) =>
      ed269(polygon([shifted(BOW_TIE, 0.1 + index / 2000)])),
    );
    const wide = ed269({ type: 'Circle', center: [CENTRE.lon + 0.5, CENTRE.lat], radius: 45_000 });
    const { zones, notes } = read({ features: [...country, wide] });
    expect(zones).toHaveLength(1);
    expect(notes[0]).toMatch(/1 zone in use, and 10000 beyond/);
    expect(refusalOf(() => read({ features: [ed269(polygon([BOW_TIE]))] }))).toMatch(/crosses itself/);
  });
});

describe('bad input', () => {
  const ring = (count) =>
    Array.from({ length: count }, (_, index) => ({
      lat: CENTRE.lat + 0.01 * Math.sin((2 * Math.PI * index) / count),
      lon: CENTRE.lon + 0.01 * Math.cos((2 * Math.PI * index) / count),
    }));

  it.each([
    ['a bow tie', area([BOW_TIE]), /crosses itself on the edge from latitude -35\.36/],
    ['a hole across the outline', area([SQUARE, shifted(HOLE, 0.0005)]), /crosses itself/],
    ['a hole elsewhere', area([SQUARE, shifted(HOLE, 0.01)]), /hole that lies outside/],
    ['two corners', area([SQUARE.slice(0, 2)]), /fewer than three corners/],
    ['corners in a row', area([[0, 1, 2].map((step) => ({ lat: -35.36, lon: 149.16 + step / 1000 }))]), /no area/],
    ['swapped axes', area([swapped(SQUARE)]), /look swapped; GeoJSON.* longitude first/],
    ['a lost sign', area([SQUARE.with(0, { ...SQUARE[0], lat: 35.36 })]), /lost sign/],
    ['metres', area([shifted(SQUARE, 6_000_000, 700_000)]), /not degrees/],
    ['a projection', { ...collection(area([SQUARE])), crs: { properties: { name: 'EPSG:3857' } } }, /EPSG:3857/],
    ['an unknown keep', area([SQUARE], { keep: 'away' }), /keep is "away"/],
    ['an unknown height', area([SQUARE], { ceiling: 'FL65' }), /ceiling is "FL65"/],
    ['a floor above the ceiling', area([SQUARE], { floor_m: 50, ceiling_m: 20 }), /floor is above/],
    ['a negative radius', { type: 'Circle', center: [149.16, -35.36], radius: -3 }, /radius is -3/],
    ['an unknown datum', ed269(polygon([SQUARE]), {}, { lowerVerticalReference: 'QNH' }), /reference is "QNH"/],
    [
      'only a line',
      kml('<Placemark><LineString><coordinates>1,2 3,4</coordinates></LineString></Placemark>'),
      /no zone, only 1 line/,
    ],
    ['a plan with no fence', { fileType: 'Plan', geoFence: { polygons: [], circles: [] } }, /no zone/],
    ['too many corners', area([ring(LIMITS.zoneCorners + 1)]), /20,001 corners, over the limit/],
  ])('%s is refused with the file and the cause', (_, content, cause) => {
    const message = refusalOf(() => read(content, 'bad.file'));
    expect(message).toMatch(/^bad\.file[:,]/);
    expect(message).toMatch(cause);
  });

  it('takes as many corners as the limit allows', () => {
    expect(read(area([ring(LIMITS.zoneCorners)])).zones).toHaveLength(1);
  });

  it.each([
    [-1, 1],
    [1, -1],
    [-1, -1],
  ])('tells a lost sign by the site (%d, %d)', (north, east) => {
    const mirrored = SQUARE.map(({ lat, lon }) => ({ lat: north * lat, lon: east * lon }));
    expect(refusalOf(() => read(area([mirrored])))).toMatch(/far from the site.*lost minus sign/);
  });

  it('tells swapped axes by the site, where their range cannot', () => {
    const zurich = shifted(SQUARE, 82.7, -140.6);
    expect(read(area([zurich]), 'a', { places: zurich }).zones).toHaveLength(1);
    expect(refusalOf(() => read(area([swapped(zurich)]), 'a', { places: zurich }))).toMatch(/swapped/);
  });
});

it('keeps a zone that crosses the antimeridian', () => {
  const { zones } = read(area([shifted(SQUARE, 0, 180 - CENTRE.lon)]), 'a', { places: [{ ...CENTRE, lon: -179.999 }] });
  expect(zones[0].shapes[0].outline.map(({ lon }) => Math.sign(lon))).toEqual([1, -1, -1, 1]);
});

it('divides a long edge along its parallel', () => {
  const outline = [
    { lat: 50, lon: 8 },
    { lat: 50, lon: 9 },
    { lat: 50.01, lon: 9 },
  ];
  const divided = withShortEdges({ ...square, outline }).outline;
  expect(divided.filter(({ lat }) => lat === 50).length).toBeGreaterThanOrEqual(51);
});

describe('zones as a fence', () => {
  const named = (...zones) => zones.map((each, index) => ({ ...each, name: `zone ${index + 1}` }));

  it('makes an exclusion of a hole, rounds a circle safely, and says what it leaves out', () => {
    const zones = named(zone('in', holed), zone('out', { ...circle, radiusM: 9.2 }, null, 40), zone('out', square, 50));
    const { items, union, notes } = fenceOf(zones);
    expect(items.map(({ command, params }) => `${command} ${params[0]}`)).toEqual([
      ...Array(4).fill('5001 4'),
      ...Array(4).fill('5002 4'),
      '5004 10',
    ]);
    expect(union).toBeUndefined();
    expect(notes).toEqual([
      expect.stringMatching(/zone 3 .* left out/),
      expect.stringMatching(/zone 2, but not its heights/),
    ]);
  });

  it('refuses what a fence cannot express', () => {
    const parted = { ...zone('in', square), shapes: [square, circle] };
    expect(fenceOf(named(parted)).union).toBe(true);
    expect(refusalOf(() => fenceOf(named(parted, zone('in', square))))).toMatch(/several parts/);
    expect(refusalOf(() => fenceOf(named(zone('out', holed))))).toMatch(/has a hole/);
  });
});
