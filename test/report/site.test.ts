import { afterAll, describe, expect, it } from 'vitest';
import { buildMission } from '../../src/autopilot/mission.js';
import { jobOf } from '../../src/dispatch/job.js';
import { reportHtml } from '../../src/report/html.js';
import { buildReport } from '../../src/report/report.js';
import { headlines } from '../../src/report/summary.js';
import { reportTables } from '../../src/report/tables.js';
import { DEFAULT_SETTINGS } from '../../src/settings.js';
import { apart, abeam } from '../checker/plans.js';
import { dispatch, fly, journalOf, scratch, tlogOf } from './flights.js';
import { FENCE, hillyPlan, overTheRidge, padElevationM, PADS_EAST_M, QUARRY } from './hills.js';

const { write, remove } = scratch();
afterAll(remove);

const near = (value, within) => ({ asymmetricMatch: (found) => Math.abs(found - value) <= within, value });
const headline = (report, label) => headlines(report).find((it) => it.label === label);

/** Its motors run in every wait but the first and the last. */
function* flight(pad, steps) {
  const lifted = (step) => (typeof step === 'number' ? step : [step[0], step[1], step[2] + 100]);
  for (const state of fly(lifted(pad), [2, ...steps, pad, 3].map(lifted))) {
    const position = state.position.with(2, state.position[2] - 100);
    const parked = state.velocity.every((mps) => mps === 0) && position.every((metres, axis) => metres === pad[axis]);
    yield { ...state, position, ...(parked && { armed: false, watts: 0 }) };
  }
}

function there(sysid, { eastM = PADS_EAST_M[sysid - 1], offM = 0, homeAtM = 40 } = {}) {
  const [pad, top, above] = overTheRidge(eastM);
  const [station, overStation] = [0, 40].map((upM) => [eastM + offM, 0, upM]);
  const wayHome = [overStation.with(2, homeAtM), top.with(2, homeAtM)];
  const steps = [top, offM ? overStation : above, station, 60, ...wayHome];
  return { sysid, padElevationM: padElevationM(eastM), states: flight(pad, steps) };
}

function report(plan, drones, events = []) {
  const fleet = plan.sorties.map(({ sysid }) => ({ sysid, radiusM: 36, altitudeM: 30 }));
  const entries = [
    [0, { type: 'dispatched', plan, job: jobOf(plan, fleet, null, DEFAULT_SETTINGS), spareSysids: [] }],
    ...plan.sorties.map((sortie) => [
      0,
      { type: 'assigned', sysid: sortie.sysid, sortie, mission: buildMission(sortie) },
    ]),
    ...events.map(([atS, event]) => [atS, { type: 'event', event }]),
    [113, { type: 'swarm-recalled' }],
  ];
  return buildReport({
    tlog: write('flight.tlog', tlogOf(drones)),
    journal: write('journal.jsonl', journalOf(entries, 2)),
  });
}

describe('over terrain', () => {
  const flown = report(hillyPlan(), [there(1), there(2, { homeAtM: 32 }), there(3)]);

  it('measures the closest approach on the datum, between pads that differ in elevation', async () => {
    const { series } = (await flown).separation;
    expect(series.find(({ atS }) => atS >= 80).valueM).toBeCloseTo(Math.hypot(67, 33.5), 1);
  });

  it('has a drone in the air, and covering, while it hovers level with its pad', async () => {
    const { sorties, drones, coverage } = await flown;
    expect(sorties[0]).toMatchObject({
      ended: 'landed',
      station: { altitudeM: 0, aboveGroundM: near(30, 0.05) },
      arrivedAtS: near(53.1, 0.4),
      heightErrorM: 0,
      hold: { measuredS: near(60, 0.5) },
      landingErrorM: near(0, 0.02),
    });
    expect(drones[0]).toMatchObject({ airborneS: near(162.2, 1), maxAltitudeM: 40 });
    expect(drones[0].fit).toMatchObject({ hoverW: 300, hoverS: near(59, 1), climbWhPerM: 0.05 });
    expect(coverage).toMatchObject({ greatestM: 200, coveredFraction: 1 });
  });

  it('gives the least height over the ground of each sortie, and draws the lowest', async () => {
    const found = await flown;
    expect(found.sorties.map(({ lowest }) => lowest.aboveGroundM)).toEqual(
      [20, 12, 20].map((m) => near(m + 0.3, 0.35)),
    );
    expect(headline(found, 'Least height over the ground').detail).toMatch(/^drone 2 /);
    const { sysid, ground, path } = found.profiles.lowest;
    const highest = (points) => Math.max(...points.map(([, elevationM]) => elevationM));
    expect([sysid, highest(ground), highest(path), ground.at(-1)[0]]).toEqual([
      2,
      near(570, 0.3),
      near(590, 0.3),
      near(200, 1),
    ]);
    expect(found.drones[1].track[0]).toMatchObject({
      altitudeM: near(0, 0.5),
      elevationM: near(550, 0.6),
      aboveGroundM: near(0, 0.6),
    });
    expect(reportTables(found)['sorties.csv']).toMatch(/,least_above_ground_m\n.*,30,20(\.\d+)?\n/);
  });

  it('draws both profiles and each zone once, with its name as text', async () => {
    const found = await flown;
    expect(found.zones).toEqual([QUARRY, FENCE]);
    const page = reportHtml(found);
    expect(page.match(/class="(ground|zone \w+)/g)).toEqual(
      ['zone out', 'zone in', 'ground', 'ground'].map((it) => `class="${it}`),
    );
    expect(page).not.toMatch(/<b>Quarry|NaN|undefined/);
    expect(JSON.stringify(found)).not.toContain('counts');
  });

  it('puts a drone that is not in the plan on the ground where it stood, whatever its GPS says', async () => {
    const stranger = { ...there(9, { eastM: 43 }), padElevationM: 0 };
    const { separation } = await report(hillyPlan(), [there(1), stranger]);
    expect(separation.series.find(({ atS }) => atS >= 80).valueM).toBeCloseTo(Math.hypot(10, 5), 1);
  });

  it("judges an arrival with the plan's margins, and says how far out the closest approach may be", async () => {
    const drones = () => [there(1, { offM: 4 }), there(2)];
    expect((await report(hillyPlan(), drones())).sorties[0].arrivedAtS).toBeNull();
    const loose = { ...hillyPlan({ positionErrorM: 8 }), margins: { extraArrivalM: 3 } };
    const { sorties, notes } = await report(loose, drones());
    expect(sorties[0].errorM).toBeCloseTo(4, 1);
    expect(notes.join()).toMatch(/out by 8 m over the ground/);
  });
});

describe('in wind', () => {
  const wind = { fromDeg: 270, speedMps: 6 };
  const estimate = (atS, speedMps) => [
    atS,
    { type: 'wind', level: 'info', message: 'Wind.', data: { wind: { fromDeg: 260, speedMps } } },
  ];

  it("plans the hold's energy in that wind, and lets no cost of that day lower the fleet's", async () => {
    const [calm, windy] = [await report(hillyPlan(), [there(1)]), await report(hillyPlan({ wind }), [there(1)])];
    expect(windy.sorties[0].hold.plannedWh).toBeGreaterThan(1.02 * calm.sorties[0].hold.plannedWh);
    expect(calm.fleet[0]).toMatchObject({ hoverW: 300, cruiseWhPerM: near(0.01, 1e-4), climbWhPerM: 0.05 });
    // The plan had 354 W for a hover, and 0.0427 Wh for a metre of climb.
    expect(windy.fleet[0]).toEqual({ ...calm.fleet[0], hoverW: undefined, cruiseWhPerM: undefined });
    expect(windy.notes.join()).toMatch(/costs include the wind/);
    expect(headline(windy, 'Wind')).toMatchObject({
      value: '6.0 m/s from 270°',
      detail: expect.stringMatching(/^expected/),
    });
  });

  it('goes by the estimates, where nobody announced it', async () => {
    const found = await report(hillyPlan(), [there(1)], [estimate(30, 5.5), estimate(90, 3)]);
    expect(found.wind).toEqual({ expected: null, estimates: [30, 90].map((atS) => expect.objectContaining({ atS })) });
    expect(headline(found, 'Wind').value).toBe('5.5 m/s from 260°');
    expect(found.fleet[0]).not.toHaveProperty('cruiseWhPerM');
  });
});

it('says nothing of a site for a version 1 journal', async () => {
  const [pad, top, station] = abeam(33);
  const tlog = write('flight.tlog', tlogOf([{ sysid: 1, states: fly(pad, [2, top, station, 10, top, pad, 3]) }]));
  const found = await buildReport({ tlog, journal: write('journal.jsonl', journalOf(dispatch(apart()))) });
  expect(found.sorties[0].ended).toBe('landed');
  expect(JSON.stringify([found, reportTables(found)])).not.toMatch(
    /zones|wind|profiles|lowest|elevation|above_?ground/i,
  );
});

it('says so where the pads of a lone tlog are not level', async () => {
  const { notes } = await buildReport({ tlog: write('flight.tlog', tlogOf([there(1), there(2)])) });
  expect(notes.join()).toMatch(/elevations differ by up to 34 m/);
});
