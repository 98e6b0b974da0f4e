import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { HoverlineError } from '../../src/errors.js';
import { common, minimal } from '../../src/mavlink/codec.js';
import { reportHtml } from '../../src/report/html.js';
import { buildReport } from '../../src/report/report.js';
import { headlines } from '../../src/report/summary.js';
import { reportTables } from '../../src/report/tables.js';
import { abeam, apart, sortie } from '../checker/plans.js';
import { dispatch, fly, journalOf, record, records, scratch, START_MS, tlogOf } from './flights.js';

const { write, folder, remove } = scratch();
afterAll(remove);

const report = (tlog, journal?) =>
  buildReport({ tlog: write('flight.tlog', tlog), journal: journal && write('journal.jsonl', journal) });

/** Up 30 m in 15 s, 90 m along in 10 s, a hover of 40 s, and back. */
const TRIP_WH = (15 * 360 + 20 * 324 + 40 * 300 + 15 * 280) / 3600;
const trip = (more = {}) => ({
  sysid: 7,
  states: fly([0, 0, 0], [2, [0, 0, 30], [90, 0, 30], 40, [0, 0, 30], [0, 0, 0], 3]),
  ...more,
});
const near = (value, within) => ({ asymmetricMatch: (found) => Math.abs(found - value) <= within, value });

describe('a lone tlog', () => {
  it.each([1, 10])('gives the energy and the costs, recorded at %i times real speed', async (speedup) => {
    const { drones, fleet, plan, durationS } = await report(tlogOf([trip()], { speedup }));
    expect(drones).toMatchObject([
      { sysid: 7, airborneS: near(90, 1), distanceM: near(180, 0.5), maxAltitudeM: 30, energyWh: near(TRIP_WH, 0.05) },
    ]);
    expect(drones[0].fit).toMatchObject({ climbMps: 2, cruiseMps: 9 });
    expect(fleet).toEqual([{ sysid: 7, climbWhPerM: 0.05, cruiseWhPerM: 0.01, hoverW: 300 }]);
    expect(durationS).toBeCloseTo(94.75 / speedup, 1);
    expect(plan).toBeNull();
  });

  it('leaves empty a cost that the flight does not show', async () => {
    const { fleet } = await report(tlogOf([{ sysid: 1, states: fly([0, 0, 0], [2, [0, 0, 4], 20, [0, 0, 0], 2]) }]));
    expect(fleet).toEqual([{ sysid: 1, hoverW: 300 }]);
  });

  it('gives no energy without a current sensor', async () => {
    const { drones, fleet, notes } = await report(tlogOf([trip({ sensor: false })]));
    expect(drones[0]).toMatchObject({ energyWh: null, firstBatteryFraction: null, fit: { hoverW: null } });
    expect(fleet).toEqual([]);
    expect(notes.join()).toMatch(/current .* drone 7/);
  });

  it("fills a blackout from the vehicle's own count of charge", async () => {
    const { drones } = await report(tlogOf([trip({ heard: (timeS) => timeS < 10 || timeS > 40 })]));
    expect(drones[0]).toMatchObject({ energyWh: near(TRIP_WH, 0.1), unheardS: near(30, 1) });
  });

  it('counts a vehicle once that is heard on two links, one of them late', async () => {
    const once = [...records([trip()])];
    const twice = once.flatMap((bytes, index) => [bytes, once[Math.max(0, index - 6)]]);
    expect((await report(Buffer.concat(twice))).drones[0]).toMatchObject({
      distanceM: near(180, 0.5),
      energyWh: near(TRIP_WH, 0.1),
    });
  });

  it('adds up flights either side of a reboot and a clock that was set back', async () => {
    const { drones, notes, durationS } = await report(Buffer.concat([tlogOf([trip()]), tlogOf([trip()])]));
    expect(drones[0].energyWh).toBeCloseTo(2 * TRIP_WH, 0);
    expect(durationS).toBeCloseTo(189.5, 0);
    expect(notes.join()).toMatch(/clock went back/);
  });

  it('makes no drone of a station, a gimbal or a position with no fix, and fits no plane', async () => {
    const others = [
      record(START_MS, 255, minimal.Heartbeat, { type: 6, autopilot: 8 }, 190),
      record(START_MS, 7, minimal.Heartbeat, { type: 26, autopilot: 8, baseMode: 128 }, 154),
      record(START_MS, 7, common.GlobalPositionInt, { lat: 12, lon: -40, relativeAlt: 3000 }),
    ];
    const { drones, fleet } = await report(Buffer.concat([...others, tlogOf([trip({ type: 1 })])]));
    expect(drones).toMatchObject([{ sysid: 7, distanceM: near(180, 0.5) }]);
    expect(fleet).toEqual([]);
  });

  it('finds a closest approach that falls between samples, and ignores drones on the ground', async () => {
    const { separation } = await report(
      tlogOf([
        {
          sysid: 1,
          states: fly(
            [0, 0, 0],
            [
              [0, 0, 20],
              [90, 0, 20],
            ],
          ),
        },
        {
          sysid: 2,
          states: fly(
            [92.25, 3, 0],
            [
              [92.25, 3, 20],
              [0, 3, 20],
            ],
          ),
        },
        { sysid: 3, states: fly([1, 0, 0], [20]) },
      ]),
    );
    expect(separation.closest).toEqual({ distanceM: near(3, 0.02), atS: near(15.1, 0.3), sysids: [1, 2] });
  });

  it('keeps a long flight to a few points, with its extremes', async () => {
    const laps = Array.from({ length: 450 }, (_, lap) => [
      [lap === 200 ? 300 : 18, 0, 20],
      [0, 0, 20],
    ]).flat();
    const pair = [
      { sysid: 1, states: fly([0, 0, 0], [[0, 0, 20], ...laps]) },
      { sysid: 2, states: fly([300, 6, 0], [[300, 6, 20], 1800]) },
    ];
    const { drones, separation } = await report(tlogOf(pair));
    expect(drones[0].track.length).toBeLessThanOrEqual(800);
    expect(Math.max(...drones[0].track.map(({ lon }) => lon))).toBeCloseTo(drones[1].track[0].lon, 4);
    expect(separation.series.length).toBeLessThanOrEqual(1500);
    expect(Math.min(...separation.series.map(({ valueM }) => valueM))).toBe(separation.closest.distanceM);
  });
});

describe('a flight with its journal', () => {
  const plan = apart();
  const outcome = { success: true, covered: true, notHome: [], message: 'All home.' };
  const there = (sysid, eastM, { offM = 0, then = [60], ...more } = {}) => {
    const [pad, top] = abeam(eastM);
    return { sysid, states: fly(pad, [2, top, [eastM + offM, 0, 30], ...then, top, pad, 3]), ...more };
  };
  const ending = [
    [80, { type: 'recalled', sysid: null }],
    [105, { type: 'finished', outcome }],
  ];

  it('sets what was flown beside what was planned', async () => {
    const found = await report(
      tlogOf([there(1, 33, { offM: 0.8 }), there(2, 100), there(3, 167)]),
      journalOf([...dispatch(plan), ...ending]),
    );
    expect(found.sorties[0]).toMatchObject({
      ended: 'landed',
      arrivedAtS: near(21.5, 0.3),
      errorM: near(0.8, 0.02),
      heightErrorM: 0,
      landingErrorM: near(0, 0.02),
      out: {
        plannedS: near(plan.sorties[0].timetable.arriveS, 0.1),
        measuredS: near(19.5, 0.5),
        measuredWh: near(1.9, 0.05),
      },
      hold: { measuredS: near(60, 0.5), plannedWh: near(5.9, 0.05), measuredWh: near(5, 0.05) },
      home: { plannedWh: near(plan.sorties[0].homeWh, 0.001), measuredWh: near(1.57, 0.05) },
    });
    expect(found.coverage).toMatchObject({ greatestM: 200, firstAtS: near(23.6, 0.5), coveredFraction: 1 });
    expect(found.outcome).toEqual(outcome);
    expect(found).not.toHaveProperty('holdCoveredFraction');
    expect(found).not.toHaveProperty('outsideMissionS');
    expect(found.fleet[0]).toEqual({
      sysid: 1,
      radiusM: 36,
      altitudeM: 30,
      cells: 3,
      lat: near(plan.sorties[0].drone.pad.lat, 1e-7),
      lon: near(plan.sorties[0].drone.pad.lon, 1e-7),
      climbWhPerM: 0.05,
      cruiseWhPerM: near(0.01, 1e-5),
      hoverW: 300,
    });
    expect(found.notes).toEqual([]);
  });

  it('counts a silent drone as covering nothing', async () => {
    const lost = there(2, 100, { heard: (timeS) => timeS < 49 });
    const found = await report(tlogOf([there(1, 33), lost, there(3, 167)]), journalOf([...dispatch(plan), ...ending]));
    expect(found.coverage.coveredFraction).toBeCloseTo(0.5, 1);
    expect(found.coverage.series.find(({ atS }) => atS >= 60).valueM).toBeCloseTo(138, 1);
    expect(found.sorties[1]).toMatchObject({ ended: 'unknown', landingErrorM: null, home: { measuredWh: null } });
  });

  it('counts the dark time while drones are recalled one by one', async () => {
    const recall = (atS, sysid) => [atS, { type: 'recalled', sysid }];
    const found = await report(
      tlogOf([there(1, 33, { then: [30] }), there(2, 100), there(3, 167)]),
      journalOf([...dispatch(plan), recall(51.5, 1), recall(81.5, 2), recall(81.5, 3), ending[1]]),
    );
    // Whole from 23.6 s until the first disc leaves the line's end at 53.1 s, and dark in part until 81.5 s.
    expect(found.coverage).toMatchObject({ spanS: near(58, 0.5), coveredFraction: near(0.51, 0.01) });
  });

  it('says who is left out of the closest approach, and how near others came to its last position', async () => {
    const silent = there(2, 100, { heard: (timeS) => timeS < 30 });
    const passing = there(1, 33, { then: [20, [93, 0, 30], 1, [33, 0, 30]] });
    const found = await report(tlogOf([passing, silent]), journalOf([...dispatch(plan), ...ending]));
    expect(found.separation.closest.distanceM).toBeGreaterThan(60);
    expect(found.separation.leftOut).toMatchObject([
      { sysid: 2, unheardS: near(45, 2), nearest: { sysid: 1, distanceM: near(7, 0.05), atS: near(48, 1) } },
    ]);
    const { value, detail } = headlines(found).find(({ label }) => label === 'Closest approach');
    expect(value).toMatch(/m or less$/);
    expect(detail).toMatch(/leaves out drone 2 .*drone 1 came within 7\.\d m of where drone 2 was last heard/);
  });

  it('judges a re-tasked drone by each sortie in turn, and lists one that never left', async () => {
    const shift = sortie(1, {
      out: [
        [33, 0, 30],
        [78, 0, 30],
      ],
      home: [
        [
          [78, 0, 30],
          [33, -40, 30],
          [33, -40, 0],
        ],
      ],
    });
    const { sorties } = await report(
      tlogOf([there(1, 33, { then: [20, [78, 0, 30], 20] })]),
      journalOf([...dispatch(plan), [35, { type: 'assigned', sortie: shift }]]),
    );
    expect(sorties.map(({ sysid, ended }) => [sysid, ended])).toEqual([
      [1, 'retasked'],
      [2, 'not-launched'],
      [3, 'not-launched'],
      [1, 'landed'],
    ]);
    expect(sorties[3]).toMatchObject({ arrivedAtS: near(46.5, 0.3), out: { measuredS: near(5, 0.5) } });
  });

  it('falls back on the journal when the tlog is lost', async () => {
    const event = {
      type: 'arrived',
      level: 'info',
      message: 'There.',
      sysid: 1,
      data: { errorM: 0.31, heightErrorM: -0.1 },
    };
    const journal = journalOf([
      ...dispatch(plan),
      [1, { type: 'launching', sysid: 1 }],
      [22, { type: 'event', event }],
    ]);
    const found = await report('', journal);
    expect(found.sorties[0]).toMatchObject({
      arrivedAtS: 22,
      errorM: 0.31,
      ended: 'unknown',
      out: { measuredWh: null },
    });
    expect(found.coverage).toBeNull();
    expect(reportHtml(found)).toMatch(/Only the journal could be used/);
  });

  it('survives a torn last record, and names a damaged line and uses the rest', async () => {
    const journal = journalOf([...dispatch(plan), ...ending]);
    expect(await report(tlogOf([trip()]), journal.slice(0, -9))).toMatchObject({
      plan: { lengthM: 200 },
      outcome: null,
    });
    const damaged = await report(tlogOf([trip()]), journal.replace('"assigned"', 'assigned'));
    expect(damaged).toMatchObject({ plan: { lengthM: 200 }, outcome, drones: [{ sysid: 7 }] });
    expect(damaged.sorties.map(({ sysid }) => sysid)).toEqual([2, 3]);
    expect(damaged.notes[0]).toMatch(/line 3 cannot be read.*The rest is used/);
  });

  it('falls back on the tlog when the damaged line is the one with the plan', async () => {
    const found = await report(tlogOf([trip()]), journalOf(dispatch(plan)).replace('"dispatched"', 'dispatched'));
    expect(found).toMatchObject({ plan: null, drones: [{ sysid: 7 }] });
    expect(found.notes[0]).toMatch(/line 2 cannot be read.*only the tlog/);
  });

  it('keeps its times where a damaged line comes first', async () => {
    const journal = journalOf([...dispatch(plan), ...ending]).replace('\n', '\nnonsense\n');
    expect(await report(tlogOf([there(1, 33)]), journal)).toMatchObject({ durationS: 105 });
  });

  it('falls back on the tlog when the line in the journal has been spoilt', async () => {
    const spoilt = { ...plan, line: [{ lat: null, lon: 8.5 }, plan.line[1]] };
    const found = await report(tlogOf([there(1, 33)]), journalOf(dispatch(spoilt)));
    expect(found).toMatchObject({ plan: null, drones: [{ sysid: 1 }] });
    expect(found.notes[0]).toMatch(/line 2 cannot be read.*only the tlog/);
  });

  it('keeps names and texts as text', async () => {
    const attack = '=1+1"><script>alert(1)</script>';
    const entries = dispatch(plan);
    entries[0][1].fleet[0].name = attack;
    const text = record(START_MS + 100_000, 1, common.StatusText, { severity: 2, text: attack });
    const journal = journalOf([...entries, [105, { type: 'finished', outcome: { ...outcome, message: attack } }]]);
    const found = await report(Buffer.concat([tlogOf([there(1, 33)]), text]), journal);
    expect(found.events.at(-1)).toMatchObject({ level: 'alert', message: attack });
    const page = reportHtml(found);
    expect(page).toContain('&#60;script&#62;');
    expect(page).not.toMatch(/<script|https?:|NaN|undefined/);
    const cell = `"'=1+1""><script>alert(1)</script>"`;
    expect(reportTables(found)['events.csv']).toContain(`1,${cell},tlog,alert,status-text,${cell}\n`);
  });
});

describe('bad files', () => {
  const whole = tlogOf([trip()]);

  it.each([
    ['an empty file', '', /it is empty/],
    ['a text file', 'sysid,radius_m\n1,30\n', /no MAVLink telemetry/],
    ['a raw capture', Buffer.concat([...records([trip()])].map((bytes) => bytes.subarray(8))), /raw capture/],
    ['a log of a station alone', record(START_MS, 255, minimal.Heartbeat, { type: 6, autopilot: 8 }), /no autopilot/],
  ])('refuses %s', async (_, content, pattern) => {
    const error = await report(content).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(HoverlineError);
    expect(error.message).toMatch(pattern);
  });

  it('refuses a missing file and a folder', async () => {
    await expect(buildReport({ tlog: `${folder}/none.tlog` })).rejects.toThrow(/none.tlog: no such file/);
    await expect(buildReport({ tlog: folder })).rejects.toThrow(/is a folder/);
  });

  it('gives much the same report from a log that is torn and damaged', async () => {
    const blows = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.integer({ min: 1, max: 255 })), {
      minLength: 20,
      maxLength: 40,
    });
    await fc.assert(
      fc.asyncProperty(blows, async (flips) => {
        const damaged = Buffer.from(whole.subarray(0, -5));
        for (const [offset, bits] of flips) damaged[offset] ^= bits;
        const found = await report(damaged);
        expect(found).toMatchObject({ durationS: near(95, 6), drones: [{ energyWh: near(TRIP_WH, 0.15) }] });
        expect(found.notes[0]).toMatch(/torn or damaged/);
        expect(reportHtml(found)).not.toMatch(/NaN/);
      }),
      { seed: 5, numRuns: 25 },
    );
  });
});
