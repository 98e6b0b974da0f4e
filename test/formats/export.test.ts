import { DOMParser, onWarningStopParsing } from '@xmldom/xmldom';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { roughDistanceM } from '../../src/formats/coordinates.js';
import { exportPlan } from '../../src/formats/export.js';
import { parseLine } from '../../src/formats/line.js';
import { buildMission } from '../../src/autopilot/mission.js';
import { abeam, apart, plan, sortie } from '../checker/plans.js';
import { readPlanFence } from '../../src/formats/zones/fences.js';
import { box, circle, polygon, zone } from '../planning/zones.js';
import { bytes } from './support.js';

const filesOf = (exported) => Object.fromEntries(exportPlan(exported).map((file) => [file.fileName, file.content]));
const near = ({ lat, lon }) => ({ lat: expect.closeTo(lat, 6), lon: expect.closeTo(lon, 6) });
const strictXml = (text) => new DOMParser({ onError: onWarningStopParsing }).parseFromString(text, 'text/xml');
const all = (node, tag) => [...node.getElementsByTagName(tag)];

const PLAN = { ...apart(), dark: [{ fromM: 190, toM: 200 }] };
PLAN.spares = [{ ...PLAN.sorties[0].drone, sysid: 9, name: 'Spare' }];
const FILES = filesOf(PLAN);
const [FIRST] = PLAN.sorties;

it('gives the plan in four formats, and two missions for each drone that flies', () => {
  const missions = PLAN.sorties.flatMap(({ sysid }) => [`drone-${sysid}.plan`, `drone-${sysid}.waypoints`]);
  expect(Object.keys(FILES)).toEqual(['plan.json', 'plan.geojson', 'plan.kml', 'plan.csv', ...missions]);
  expect(JSON.parse(FILES['plan.json'])).toEqual(PLAN);
});

describe('missions', () => {
  const { items } = buildMission(FIRST);
  const sevenOf = ({ params, lat, lon, altitudeM }) =>
    [...params, lat, lon, altitudeM].map((n) => expect.closeTo(n, 6));

  it('.waypoints has a header, then only rows of 12 plain numbers between tabs, home first', () => {
    const [header, ...rows] = FILES['drone-1.waypoints'].replace(/\n$/, '').split('\n');
    expect(header).toBe('QGC WPL 110');
    for (const row of rows) expect(row).toMatch(/^(?:\d+\t){4}(?:-?\d+(?:\.\d+)?\t){7}1$/);
    expect(rows.map((row) => row.split('\t').map(Number))).toEqual(
      items.map((item, seq) => [seq, seq === 0 ? 1 : 0, item.frame, item.command, ...sevenOf(item), 1]),
    );
  });

  it('.plan carries the fence on board, which an upload would otherwise clear', () => {
    const fence = [zone('field', polygon(box(-50, -50, 300, 50)), { keep: 'in' }), zone('mast', circle(90, 30, 5))];
    const fenced = { ...PLAN, sorties: [{ ...FIRST, drone: { ...FIRST.drone, fence } }] };
    const { zones } = readPlanFence(JSON.parse(filesOf(fenced)[`drone-${FIRST.sysid}.plan`]), 'drone.plan');
    expect(zones).toMatchObject([
      { keep: 'in', shapes: [{ outline: fence[0].shapes[0].outline.map(near) }] },
      { keep: 'out', shapes: [{ centre: near(fence[1].shapes[0].centre), radiusM: 5 }] },
    ]);
  });

  it('.plan has the keys and types that the two ground stations require, and home apart', () => {
    const { mission, ...rest } = JSON.parse(FILES['drone-1.plan']);
    expect(rest).toEqual({
      fileType: 'Plan',
      version: 1,
      groundStation: 'Hoverline',
      geoFence: { version: 2, circles: [], polygons: [] },
      rallyPoints: { version: 2, points: [] },
    });
    const { lat, lon } = near(FIRST.drone.pad);
    expect(mission).toMatchObject({ version: 2, firmwareType: 3, vehicleType: 2, plannedHomePosition: [lat, lon, 0] });
    expect(mission.items).toEqual(
      items.slice(1).map((item, index) => ({
        type: 'SimpleItem',
        autoContinue: true,
        doJumpId: index + 1,
        command: item.command,
        frame: 3,
        params: sevenOf(item),
      })),
    );
    expect([mission.items[0].command, mission.items.at(-1).command]).toEqual([22, 21]);
  });

  it('.plan states whole speeds', () => {
    const odd = structuredClone(PLAN);
    odd.sorties[0].drone.airframe.cruiseMps = 7.5;
    expect(JSON.parse(filesOf(odd)['drone-1.plan']).mission).toMatchObject({ cruiseSpeed: 8, hoverSpeed: 8 });
  });
});

describe('maps', () => {
  const featuresOf = (files, kind) =>
    JSON.parse(files['plan.geojson']).features.filter(({ properties }) => properties.kind === kind);
  const place = ([lon, lat]) => ({ lat, lon });

  it.each(['plan.geojson', 'plan.kml'])('%s gives its line back', (name) => {
    expect(parseLine(bytes(FILES[name]), name, 'line')).toEqual(PLAN.line.map(near));
  });

  it('GeoJSON has each station, a closed footprint around it, the dark stretch and the spare', () => {
    expect(featuresOf(FILES, 'station').map(({ geometry }) => place(geometry.coordinates))).toEqual(
      PLAN.sorties.map(({ station }) => near(station)),
    );
    const [ring] = featuresOf(FILES, 'footprint')[0].geometry.coordinates;
    expect(ring.at(-1)).toEqual(ring[0]);
    for (const corner of ring) expect(roughDistanceM(place(corner), FIRST.station)).toBeCloseTo(36, 0);
    const [from, to] = featuresOf(FILES, 'dark')[0].geometry.coordinates.map(place);
    expect(to).toEqual(near(PLAN.line.at(-1)));
    expect(roughDistanceM(from, to)).toBeCloseTo(10, 0);
    expect(featuresOf(FILES, 'spare')).toMatchObject([{ properties: { sysid: 9 } }]);
  });

  it('GeoJSON draws no shape the long way round the world', () => {
    const origin = { lat: -17, lon: 179.9997 };
    const files = filesOf(plan([sortie(1, { out: abeam(33), origin })], { origin }));
    for (const kind of ['line', 'footprint']) {
      const longitudes = featuresOf(files, kind)[0]
        .geometry.coordinates.flat(2)
        .filter((_, at) => at % 2 === 0);
      expect(Math.max(...longitudes) - Math.min(...longitudes)).toBeLessThan(0.01);
      expect(Math.max(...longitudes.map(Math.abs))).toBeGreaterThan(180);
    }
  });

  it('KML puts a station at its height above the ground', () => {
    const mark = all(strictXml(FILES['plan.kml']), 'Placemark').find(
      (each) => all(each, 'styleUrl')[0].textContent === '#station',
    );
    const { lat, lon } = near(FIRST.station);
    expect(all(mark, 'altitudeMode')[0].textContent).toBe('relativeToGround');
    expect(all(mark, 'coordinates')[0].textContent.split(',').map(Number)).toEqual([lon, lat, FIRST.station.altitudeM]);
  });
});

it('CSV has a row for each station in order along the line, then the spares', () => {
  const rows = parse(filesOf({ ...PLAN, sorties: PLAN.sorties.toReversed() })['plan.csv'], {
    columns: true,
    cast: true,
  });
  expect(rows).toMatchObject([
    ...PLAN.sorties.map(({ sysid, station }) => ({
      sysid,
      role: 'station',
      along_m: station.alongM,
      station_lat: near(station).lat,
      station_lon: near(station).lon,
    })),
    { sysid: 9, role: 'spare', station_lat: '' },
  ]);
});

describe.each([
  '=HYPERLINK("http://example.invalid","x")',
  '-2+3',
  '</name><Placemark><name>x]]>&amp;',
  '<img src=x onerror=alert(1)> $[description]',
  'a,b;"c"\n@d',
  '../../Zoë 无人机 🛸',
])('the name %j', (name) => {
  const named = structuredClone(PLAN);
  named.sorties[0].drone.name = name;
  const files = filesOf(named);

  it('is text in KML, and in no balloon', () => {
    const [kml, plain] = [files, FILES].map((each) => strictXml(each['plan.kml']));
    expect(all(kml, '*')).toHaveLength(all(plain, '*').length);
    expect(all(kml, 'name').map(({ textContent }) => textContent)).toContain(name.replace('\n', ' '));
    expect(all(kml, 'BalloonStyle')).toHaveLength(all(kml, 'Style').length);
    for (const balloon of all(kml, 'BalloonStyle')) expect(balloon.textContent).toMatch(/^(?!.*\[name\])\w/);
  });

  it('is one cell of CSV, which is no formula', () => {
    const [row] = parse(files['plan.csv'], { columns: true });
    expect(row).toMatchObject({ name: /^[=-]/.test(name) ? `'${name}` : name, role: 'station' });
  });

  it('is in no file name and no mission', () => {
    expect(Object.keys(files)).toEqual(Object.keys(FILES));
    for (const file of ['drone-1.plan', 'drone-1.waypoints']) expect(files[file]).toBe(FILES[file]);
  });
});

it('KML stays well-formed with characters that XML cannot hold', () => {
  const named = structuredClone(PLAN);
  named.sorties[0].drone.name = 'a\0b\x1bc\ud800d\uffffe';
  expect(filesOf(named)['plan.kml']).toContain('<name>a b c d e</name>');
});
