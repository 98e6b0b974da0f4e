import { DOMParser, onWarningStopParsing } from '@xmldom/xmldom';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { describePlan } from '../../src/cli/plan-text.js';
import { exportPlan } from '../../src/formats/export.js';
import { hillyPlan, QUARRY } from '../report/hills.js';

const PLAN = hillyPlan();
const FILES = Object.fromEntries(exportPlan(PLAN).map((file) => [file.fileName, file.content]));
const KML = new DOMParser({ onError: onWarningStopParsing }).parseFromString(FILES['plan.kml'], 'text/xml');
const all = (node, tag) => [...node.getElementsByTagName(tag)];
const textOf = (node, tag) => all(node, tag)[0].textContent;
const marks = (style) => all(KML, 'Placemark').filter((mark) => textOf(mark, 'styleUrl').startsWith(`#${style}`));
const features = (kind) => JSON.parse(FILES['plan.geojson']).features.filter((it) => it.properties.kind === kind);
const about = (...metres) => metres.map((value) => expect.closeTo(value, 1));

it('KML puts stations and routes at their heights above sea level', () => {
  const heightsOf = (mark) =>
    textOf(mark, 'coordinates')
      .split(' ')
      .map((tuple) => Number(tuple.split(',')[2]));
  expect(marks('station').flatMap(heightsOf)).toEqual(about(516.5, 550, 583.5));
  expect(heightsOf(marks('outbound')[1])).toEqual(about(550, 590, 590, 550));
  expect(new Set(all(KML, 'altitudeMode').map((mode) => mode.textContent))).toEqual(new Set(['absolute']));
});

it('GeoJSON and CSV keep the heights above the pad, and add those above the ground and the sea', () => {
  expect(features('station')[1].properties).toMatchObject({ altitudeM: 0, aboveGroundM: 30, groundElevationM: 520 });
  expect(features('outbound')[1].properties).toMatchObject({
    altitudesM: [0, 40, 40, 0],
    elevationsM: about(550, 590, 590, 550),
  });
  expect(parse(FILES['plan.csv'], { columns: true, cast: true })[1]).toMatchObject({
    altitude_m: 0,
    above_ground_m: 30,
    ground_elevation_m: 520,
    pad_elevation_m: about(550)[0],
  });
});

it("a mission's home is at its pad's elevation, and its other items stay above that", () => {
  const rows = FILES['drone-2.waypoints']
    .split('\n')
    .slice(1, 3)
    .map((row) => row.split('\t').map(Number));
  expect(rows.map((row) => [row[2], row[10]])).toEqual([about(0, 550), [3, 40]]);
  expect(JSON.parse(FILES['drone-2.plan']).mission.plannedHomePosition[2]).toBeCloseTo(550, 1);
});

it('GeoJSON draws each zone once, with its limits, its outline anticlockwise and its hole clockwise', () => {
  const [{ properties, geometry }] = features('keep-out');
  expect(properties).toEqual({ kind: 'keep-out', name: QUARRY.name, floorM: 10, ceilingElevationM: 700 });
  const turn = ([a, b, c]) => Math.sign((b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]));
  expect(geometry.coordinates.map(turn)).toEqual([1, -1]);
  for (const ring of geometry.coordinates) expect([ring.length, ring.at(-1)]).toEqual([5, ring[0]]);
  expect(features('keep-in')).toHaveLength(1);
});

it("KML draws the zones, and no balloon shows a zone's name or a limit that it lacks", () => {
  const [[quarry], [fence]] = [marks('keep-out'), marks('keep-in')];
  expect([textOf(quarry, 'name'), all(quarry, 'innerBoundaryIs').length]).toEqual([QUARRY.name, 1]);
  const balloonOf = (mark) =>
    textOf(
      all(KML, 'Style').find((style) => `#${style.getAttribute('id')}` === textOf(mark, 'styleUrl')),
      'text',
    );
  expect([quarry, fence].map(balloonOf)).toEqual([
    'floorM $[floorM], ceilingElevationM $[ceilingElevationM]',
    'Zones to stay inside',
  ]);
});

it('the text gives both heights, and draws the line and the route with most to climb over', () => {
  const text = describePlan(PLAN);
  expect(text).toMatch(/ABOVE GROUND +ABOVE PAD.*\n.* 33 m +30 m +0 m /);
  const [, line, route] = text.split(/^.*:\n(?= +\d+ m │)/m);
  expect(line.match(/o/g)).toHaveLength(3);
  expect(line).toMatch(/^ +584 m │.*470 m │▂/s);
  expect(text).toMatch(/Drone 1's way home .* rises 50 m/);
  expect(route).toMatch(/^ +557 m │·{60}\n/);
});

it('rounds the gap to the best placement up', () => {
  const solver = { ...PLAN.solver, optimal: false, gap: 1e-6 };
  expect(describePlan({ ...PLAN, solver })).toContain('within 0.01% of the best possible');
});
