// The flight log of recordings with known answers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { parseLine } from '../../src/formats/line.js';
import { common } from '../../src/mavlink/codec.js';
import { tracksGpx, tracksKml } from '../../src/report/flight-log/track-files.js';
import { reportHtml } from '../../src/report/html.js';
import { buildReport } from '../../src/report/report.js';
import { reportTables } from '../../src/report/tables.js';
import { apart, at } from '../checker/plans.js';
import { dispatch, fly, journalOf, record, records, scratch, START_MS, tlogOf } from './flights.js';

const { write, remove } = scratch();
afterAll(remove);

const near = (value, within) => ({ asymmetricMatch: (found) => Math.abs(found - value) <= within, value });
const place = (point) => ({ lat: expect.closeTo(at(point).lat, 6), lon: expect.closeTo(at(point).lon, 6) });
const reportOf = (tlog, fleet?) => buildReport({ tlog: write('flight.tlog', tlog), fleet });
const sortiesOf = async (tlog) => (await reportOf(tlog)).flightLog.sorties;

const PAD = [0, 0, 0];
/** Up 30 m in 15 s, 90 m along in 10 s, a hover of 40 s, and back: 90 s. */
const TRIP = [[0, 0, 30], [90, 0, 30], 40, [0, 0, 30], PAD];
const TRIP_WH = (15 * 360 + 20 * 324 + 40 * 300 + 15 * 280) / 3600;
const trip = (more = {}) => ({ sysid: 7, states: fly(PAD, [2, ...TRIP, 30]), ...more });

describe('a lone tlog', () => {
  it('gives a row for each take-off and landing, and their totals', async () => {
    const hop = [
      [0, 0, 10],
      [0, 18, 10],
      [0, 18, 0],
    ];
    const tlog = tlogOf([
      { sysid: 7, states: fly(PAD, [2, ...TRIP, 28, ...hop, 3]) },
      { sysid: 8, states: fly([9, 9, 0], [60]) },
    ]);
    const fleet = [{ sysid: 7, name: 'Ada', registration: 'G-ADA', pilot: 'Jo', radiusM: 40, altitudeM: 30 }];
    const report = await reportOf(tlog, fleet);
    const who = { sysid: 7, name: 'Ada', registration: 'G-ADA' };
    expect(report.flightLog).toMatchObject({
      sorties: [
        {
          ...who,
          number: 1,
          pilot: 'Jo',
          takeoffUtc: '2025-06-01T12:00:02Z',
          landingUtc: '2025-06-01T12:01:31Z',
          flightS: near(90, 0.6),
          takeoffPlace: place(PAD),
          end: null,
          greatestHeightM: 30,
          heightAbove: 'take-off',
          greatestDistanceM: near(90, 0.1),
          flownM: near(180, 0.5),
          energyWh: near(TRIP_WH, 0.1),
          incidents: [],
          remarks: [],
        },
        { number: 2, takeoffUtc: '2025-06-01T12:02:00Z', landingPlace: place([0, 18, 0]), greatestHeightM: 10 },
      ],
      aircraft: [{ ...who, sorties: 2, incompleteSorties: 0, flightS: near(102, 1.2), flownM: near(198, 0.5) }],
      orders: null,
      notes: [expect.stringMatching(/no journal, the orders are unknown/)],
    });
    expect(report.fleet[0]).toMatchObject({ registration: 'G-ADA', pilot: 'Jo' });
    expect(reportTables(report)).not.toHaveProperty(['orders.csv']);
  });

  it.each([
    [
      'begins in the air',
      (s) => s > 30,
      { takeoffUtc: null, takeoffPlace: null, greatestDistanceM: null },
      /take-off was not seen.*12:00:30/,
    ],
    [
      'misses the take-off',
      (s) => s < 1 || s > 30.1,
      { takeoffUtc: null, takeoffPlace: place(PAD) },
      /take-off was not seen.*12:00:31/,
    ],
    [
      'ends in the air',
      (s) => s < 50,
      { landingUtc: null, landingPlace: null, flightS: near(47.5, 0.5) },
      /landing was not seen.*12:00:49\./,
    ],
    [
      'misses the landing',
      (s) => s < 50 || s > 110.1,
      { landingUtc: null, landingPlace: place(PAD) },
      /12:00:49, and it was down by 12:01:50/,
    ],
    ['has a hole', (s) => s < 30 || s > 50, { flightS: near(90, 0.6) }, /not heard for 2\d s/],
  ])('says what is unknown where it %s', async (_, heard, known, remark) => {
    expect(await sortiesOf(tlogOf([trip({ heard })]))).toMatchObject([
      { ...known, remarks: [expect.stringMatching(remark)] },
    ]);
  });

  it('ends a sortie at a reboot, but not where it flies down past the height of its pad', async () => {
    const lost = tlogOf([trip({ heard: (timeS) => timeS < 50 })]);
    expect(await sortiesOf(Buffer.concat([lost, tlogOf([trip()])]))).toMatchObject([
      { landingUtc: null },
      { flightS: near(90, 0.6) },
    ]);
    const dip = [2, [0, 0, 10], [45, 0, 10], [45, 0, -10], [45, 0, 10], [0, 0, 10], PAD, 3];
    expect(await sortiesOf(tlogOf([{ sysid: 1, states: fly(PAD, dip) }]))).toMatchObject([{ flightS: near(40, 0.6) }]);
  });

  it("counts a drone's warnings in flight, and lets no chatter hide an alert", async () => {
    const frames = [...records([trip()])];
    const say = (atS, severity, text) => record(START_MS + atS * 1000, 7, common.StatusText, { severity, text });
    const chatter = Array.from({ length: 60 }, (_, index) => say(50, 4, `Vibration ${index}`));
    const said = [say(50, 6, 'Reached waypoint'), ...chatter, say(50, 2, 'EKF variance'), say(50, 2, 'EKF variance')];
    const [{ incidents, remarks }] = await sortiesOf(
      Buffer.concat([...frames.toSpliced(500, 0, ...said), say(122, 2, 'PreArm: battery low')]),
    );
    expect(incidents).toHaveLength(51);
    expect(incidents.at(-1)).toEqual({
      atUtc: '2025-06-01T12:00:50Z',
      level: 'alert',
      message: 'EKF variance',
      times: 2,
    });
    expect(remarks).toEqual(['10 more warnings and alerts are left out here.']);
  });

  it('keeps every row of a long day, and a bounded number of points', async () => {
    const zigzag = Array.from({ length: 260 }, (_, index) => [2.25 * (index % 2), 0, 2]);
    const steps = Array.from({ length: 40 }, () => [3, [0, 0, 2], ...zigzag, [0, 0, 2], PAD]).flat();
    const sorties = await sortiesOf(tlogOf([{ sysid: 1, states: fly(PAD, [...steps, 3]) }]));
    expect(sorties).toHaveLength(40);
    expect(sorties.flatMap(({ track }) => track).length).toBeLessThanOrEqual(8000);
    for (const { flownM } of sorties) expect(flownM).toBeCloseTo(260 * 2.25, -1);
  });
});

it('gives what a version 1 journal can, with no tlog', async () => {
  const journal = readFileSync(join(import.meta.dirname, '../flight/field-cases/first-release/journal.jsonl'));
  const { flightLog } = await buildReport({ journal: write('journal.jsonl', journal), tlog: write('flight.tlog', '') });
  expect(flightLog.sorties).toHaveLength(3);
  for (const sortie of flightLog.sorties) {
    expect(sortie).toMatchObject({
      takeoffUtc: expect.stringMatching(/^2025-01-01T00:00:/),
      takeoffPlace: { lat: expect.closeTo(-35.3634, 3) },
      landingUtc: null,
      end: 'unknown',
      greatestHeightM: null,
      greatestDistanceM: null,
      energyWh: null,
      track: [],
    });
    expect(sortie.remarks.join()).toMatch(/landing was not seen.*nothing is measured/);
  }
  expect(flightLog.orders).toMatchObject([{ order: 'launch' }, { order: 'pause', sysid: 3 }]);
  expect(flightLog.notes.join()).toMatch(/read from its events/);
});

it('has no row for a launch that came to nothing, unless the drone could have flown unseen', async () => {
  const silent = { type: 'silent', level: 'alert', sysid: 2, message: 'Drone 2 has fallen silent.' };
  const journal = journalOf([
    ...dispatch(apart()),
    ...[1, 2].map((sysid) => [1, { type: 'launching', sysid }]),
    [6, { type: 'event', event: silent }],
    ...[1, 2].map((sysid) => [300, { type: 'grounded', sysid, phase: 'dropped-out', flew: false, home: true }]),
  ]);
  const { flightLog } = await buildReport({ journal: write('journal.jsonl', journal), tlog: write('flight.tlog', '') });
  expect(flightLog.sorties).toMatchObject([{ sysid: 2, takeoffUtc: null, incidents: [{ message: silent.message }] }]);
  expect(flightLog.sorties[0].remarks.join()).toMatch(/down by 12:05:00.*whether it flew/);
});

it('writes tracks with their times, and keeps names as text in every file', async () => {
  const text = '=1+1"]]><b>&\u0007';
  const fleet = [{ sysid: 7, name: text, registration: text, pilot: text, radiusM: 40, altitudeM: 30 }];
  const report = await reportOf(tlogOf([trip({ padElevationM: 500 })]), fleet);
  const [gpx, kml] = [tracksGpx(report), tracksKml(report)];
  expect(gpx).toMatch(/<ele>530<\/ele><time>2025-06-01T12:00:17.000Z</);
  expect(kml).toMatch(/absolute[^]*<when>2025-06-01T12:00:17.000Z<[^]* 530<\/gx:coord>/);
  for (const [name, content] of Object.entries({ 'tracks.gpx': gpx, 'tracks.kml': kml })) {
    expect(parseLine(Buffer.from(content), name)).toContainEqual(place([90, 0, 0]));
    expect(content).not.toMatch(/<b>|\]\]>|&(?!#)|\p{Cc}(?<!\n)/u);
  }
  expect(reportHtml(report)).not.toContain('><b>&');
  const cell = `"'${text.replace('"', '""')}"`;
  expect(reportTables(report)['flight-log.csv']).toContain(`\n1,7,${cell},${cell},${cell},2025-06-01T12:00:02Z,`);
  expect(reportTables(report)['flight-totals.csv']).toContain(`\n7,${cell},${cell},1,0,`);
});
