// The report of a whole deployment, judged by the simulator's ground truth.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { register as registerPlan } from '../../src/cli/commands/plan.js';
import { register as registerReport } from '../../src/cli/commands/report.js';
import { buildReport } from '../../src/report/report.js';
import { eastward, embedded, row } from '../flight/rig.js';
import { fromPadM } from '../flight/truth.js';
import { runCommand } from '../formats/support.js';

/** What ArduCopter's simulated quadcopter draws in steady flight, at 12.6 V, 2.5 m/s up and 10 m/s along. */
const STEADY = {
  hoverW: 12.6 * 28.1,
  climbWhPerM: (12.6 * 30.5) / 2.5 / 3600,
  cruiseWhPerM: (12.6 * 30.3) / 10 / 3600,
};

/** Within about half a metre. */
const near = ({ lat, lon }) => ({ lat: expect.closeTo(lat, 5), lon: expect.closeTo(lon, 5) });

function flying(scene) {
  const rig = embedded({ seed: 1, ...scene });
  onTestFinished(() => rig.close());
  return rig;
}

async function reportOf({ stateDir }) {
  const { stdout } = await runCommand(registerReport, 'report', stateDir, '--json', '-o', join(stateDir, 'report'));
  return JSON.parse(stdout);
}

it('measures a flight of short, sloping legs, and its fitted fleet plans the next', async () => {
  const drains = [1, 1.3];
  const drones = drains.map((drainFactor, index) => ({
    pad: [35 + 70 * index, -70],
    altitudeM: 30,
    copter: { drainFactor },
  }));
  const rig = flying({ line: eastward(140), drones });
  const plan = await rig.dispatch(20);
  await rig.finished();
  const report = await reportOf(rig);

  expect(report.outcome.success).toBe(true);
  expect(report).toMatchObject({ holdCoveredFraction: report.outcome.coveredFraction, outsideMissionS: [] });
  expect(report.sorties.map(({ end }) => end)).toEqual(['home', 'home']);
  expect(report.coverage.coveredFraction).toBe(1);
  expect(Math.abs(report.separation.closest.distanceM - rig.closestM)).toBeLessThan(1);
  for (const { landingErrorM, home } of report.sorties) {
    expect(landingErrorM).toBeTypeOf('number');
    expect(home.measuredWh).toBeGreaterThan(2);
  }
  for (const [index, { capacityMah, chargeMah }] of rig.swarm.copters.entries()) {
    expect(report.drones[index].energyWh / (((capacityMah - chargeMah) * 12.6) / 1000)).toBeCloseTo(1, 1);
    for (const [cost, steady] of Object.entries(STEADY))
      expect(report.fleet[index][cost] / (steady * drains[index]), cost).toBeCloseTo(1, 1);
  }

  const line = join(rig.stateDir, 'line.json');
  writeFileSync(line, JSON.stringify(plan.line));
  const fleet = join(rig.stateDir, 'report', 'fleet-fitted.csv');
  const next = JSON.parse((await runCommand(registerPlan, 'plan', '--line', line, '--fleet', fleet, '--json')).stdout);
  expect(next.sorties).toHaveLength(2);
  for (const { sysid, drone } of next.sorties) {
    const { hoverW, climbWhPerM, cruiseWhPerM } = report.fleet[sysid - 1];
    expect(drone.airframe).toMatchObject({ hoverW, climbWhPerM, cruiseWhPerM });
  }
});

it('measures a flight from a slope, over a ridge and down to a line below the pads, in a wind that nobody announced', async () => {
  const ground = (eastM, northM) => 500 + eastM / 4 + 25 * Math.exp(-(((northM + 80) / 35) ** 2)) - (northM + 160) / 3;
  const drones = [60, 85].map((eastM) => ({ pad: [eastM, -160] }));
  const wind = { fromDeg: 90, speedMps: 5 };
  const rig = flying({ line: eastward(140), drones, ground, terrainFile: { halfM: 800, cellM: 5 }, wind });
  const leastM = drones.map(() => Infinity);
  const greatestM = drones.map(() => 0);
  rig.swarm.onStep(() => {
    for (const [index, copter] of rig.swarm.copters.entries()) {
      greatestM[index] = Math.max(greatestM[index], copter.heightM);
      if (fromPadM(copter) > 5) leastM[index] = Math.min(leastM[index], copter.heightM);
    }
  });
  await rig.dispatch(20);
  await rig.finished();
  const report = await reportOf(rig);

  expect(report.coverage.coveredFraction).toBe(1);
  expect(Math.abs(report.separation.closest.distanceM - rig.closestM)).toBeLessThan(1);
  for (const [index, trueM] of leastM.entries()) {
    const sorties = report.sorties.filter(({ sysid }) => sysid === index + 1);
    expect(sorties[0].station.altitudeM).toBeLessThan(-20);
    expect(sorties.at(-1)).toMatchObject({ ended: 'landed', end: 'home' });
    expect(Math.min(...sorties.map(({ lowest }) => lowest?.aboveGroundM ?? Infinity))).toBeCloseTo(trueM, 0);
    expect(report.flightLog.sorties.filter(({ sysid }) => sysid === index + 1)).toMatchObject([
      { greatestHeightM: expect.closeTo(greatestM[index], 0), heightAbove: 'ground', remarks: [] },
    ]);
  }
  expect(report.wind.expected).toBeNull();
  expect(Math.abs(report.wind.estimates.at(-1).speedMps - wind.speedMps)).toBeLessThan(1);
  expect(report.fleet[0]).not.toHaveProperty('cruiseWhPerM');
});

it('shows the dark time after a loss, over a lossy radio', async () => {
  const rig = flying({ line: eastward(140), drones: row(3, 50), radio: { loss: 0.1 } });
  const { stations } = await rig.cover();
  const truth = rig.meterDarkness();
  await rig.clock.advance(20_000);
  rig.swarm.copter(stations[0].sysid).kill();
  await rig.next('uncovered');
  await rig.next('covered');
  await rig.clock.advance(20_000);
  truth.stop();
  await rig.recall();
  const { coverage, sorties, notes } = await reportOf(rig);

  // The report believes a last position for 3 s, and so sees the dark time begin late.
  const darkS = coverage.spanS * (1 - coverage.coveredFraction);
  expect(Math.abs(darkS - truth.darkMs / 1000)).toBeLessThan(4);
  expect(truth.darkMs).toBeGreaterThan(16_000);
  expect(sorties.find(({ sysid }) => sysid === stations[0].sysid)).toMatchObject({
    ended: 'unknown',
    end: 'unknown',
    lastPosition: { lon: expect.closeTo(stations[0].lon, 4), altitudeM: expect.closeTo(stations[0].altitudeM, 0) },
  });
  expect(notes.join()).toMatch(/still in the air/);
  expect(readFileSync(join(rig.stateDir, 'report', 'report.html'), 'utf8')).not.toMatch(/NaN|undefined/);
});

it('names a crash and a landing elsewhere where they truly were, with or without the tlog', async () => {
  const rig = flying({ line: eastward(200), drones: row(3, 70) });
  await rig.cover(60);
  await rig.clock.advance(15_000);
  rig.swarm.copter(1).stopMotors();
  rig.station.landHere(2);
  const outcome = await rig.finished();
  expect(outcome.coveredFraction).toBeCloseTo(0.25, 1);

  const { stdout } = await runCommand(registerReport, 'report', rig.stateDir);
  expect(stdout).toMatch(/Flights ended at home: 1 of 3 \(.*drone 1 crashed at -35\./);
  expect(stdout).toMatch(/drone 2 down away from its pad at -35\./);
  expect(Number(/Kept covered: ([\d.]+)% \(of the hold\)/.exec(stdout)[1])).toBeCloseTo(
    100 * outcome.coveredFraction,
    0,
  );

  const whole = await reportOf(rig);
  rmSync(rig.station.flightFiles().tlog);
  rmSync(join(rig.stateDir, 'report'), { recursive: true });
  for (const { sorties, holdCoveredFraction, flightLog } of [whole, await reportOf(rig)]) {
    expect(flightLog.sorties.toSorted((a, b) => a.sysid - b.sysid)).toMatchObject([
      {
        end: 'crashed',
        incidents: expect.arrayContaining([expect.objectContaining({ message: expect.stringMatching(/has crashed/) })]),
      },
      { end: 'elsewhere', landingPlace: near(rig.swarm.copter(2).position) },
      { end: 'home', incidents: [] },
    ]);
    expect(holdCoveredFraction).toBe(outcome.coveredFraction);
    const flights = sorties.filter(({ end }) => end).sort((a, b) => a.sysid - b.sysid);
    expect(flights.map(({ end }) => end)).toEqual(['crashed', 'elsewhere', 'home']);
    expect(flights[0]).toMatchObject({ ended: 'unknown', landingErrorM: null });
    for (const { sysid, lastPosition } of flights)
      expect(lastPosition).toMatchObject(near(rig.swarm.copter(sysid).position));
  }
});

it('gives the time outside a mission, and runs on over a restart with the clock set back', async () => {
  const rig = flying({ line: eastward(200), drones: [{ pad: [100, -150], radiusM: 110 }] });
  await rig.dispatch(30);
  await rig.shown(1, ({ speedMps }) => speedMps > 8);
  rig.station.pause();
  await rig.clock.advance(20_000);
  rig.station.resume();
  await rig.next('covered');
  await rig.stopStation();
  const { clock } = rig;
  rig.startStation({ now: () => clock.now() - 3_600_000, schedule: (...task) => clock.schedule(...task) });
  const outcome = await rig.finished();

  const { outsideMissionS, events, sorties, durationS, flightLog } = await reportOf(rig);
  expect(flightLog.sorties).toMatchObject([
    { end: 'home', incidents: [{ message: expect.stringMatching(/^Resuming/) }, {}] },
  ]);
  expect(outsideMissionS).toEqual(outcome.outsideMissionS);
  expect(Math.abs(outsideMissionS[0].seconds - 20)).toBeLessThan(3);
  const told = events.filter(({ source }) => source === 'journal');
  expect([told[0].type, told.at(-1).type]).toEqual(['dispatched', 'finished']);
  expect(Math.abs(told.at(-1).atS - durationS)).toBeLessThan(2);
  expect(sorties.at(-1)).toMatchObject({ end: 'home', landingErrorM: expect.closeTo(0, 0) });
});

it('logs each true take-off and landing and every order, from the whole tlog, half of it or none', async () => {
  const drones = row(2, 70, (index) => ({ entry: { registration: `G-${index}`, pilot: 'Jo' } }));
  const rig = flying({ line: eastward(140), drones });
  const truth = [];
  const aloft = new Map();
  rig.swarm.onStep(() => {
    for (const [index, copter] of rig.swarm.copters.entries()) {
      if (copter.airborne && !aloft.has(copter)) {
        aloft.set(copter, { sysid: index + 1, fromMs: rig.clock.now(), highM: 0, farM: 0, mah: copter.chargeMah });
        truth.push(aloft.get(copter));
      }
      const flight = aloft.get(copter);
      if (!flight) continue;
      flight.highM = Math.max(flight.highM, copter.heightM);
      flight.farM = Math.max(flight.farM, fromPadM(copter));
      if (copter.airborne) continue;
      Object.assign(flight, { toMs: rig.clock.now(), wh: ((flight.mah - copter.chargeMah) * 12.6) / 1000 });
      aloft.delete(copter);
    }
  });
  const given = [];
  const order = (name, sysid?) => {
    rig.station[name](sysid);
    given.push({ order: name, sysid: sysid ?? null, atMs: rig.clock.now() });
  };
  await rig.cover();
  order('pause');
  order('resume');
  expect(() => order('recall', 9)).toThrow(/has no flight/);
  order('recall', 1);
  await rig.next('landed', { sysid: 1 });
  rig.swarm.copter(1).swapBattery();
  await rig.clock.advance(60_000);
  order('release', 1);
  await rig.next('covered');
  rig.swarm.copter(2).setSilent(true);
  await rig.next('silent');
  order('recall');
  rig.swarm.copter(2).setSilent(false);
  await rig.finished();

  const { tlog, journal } = rig.station.flightFiles();
  const bytes = readFileSync(tlog);
  expect(truth).toHaveLength(3);
  for (const share of [1, 0.5, 0]) {
    writeFileSync(tlog, bytes.subarray(0, share * bytes.length));
    const { flightLog, fleet, startedAt } = await buildReport({ tlog, journal });
    expect(fleet[1]).toMatchObject({ registration: 'G-1', pilot: 'Jo' });
    expect(flightLog.aircraft).toMatchObject([
      { registration: 'G-0', sorties: 2, incidents: 0 },
      { registration: 'G-1', sorties: 1, incidents: 2 },
    ]);
    for (const [index, { sysid, fromMs, toMs, highM, farM, wh }] of truth.entries()) {
      const earlier = truth.slice(0, index).filter((it) => it.sysid === sysid).length;
      const sortie = flightLog.sorties.filter((it) => it.sysid === sysid)[earlier];
      expect(sortie).toMatchObject({ pilot: 'Jo', end: 'home' });
      expect(Math.abs(Date.parse(sortie.takeoffUtc) - fromMs)).toBeLessThan(share === 1 ? 2000 : 5000);
      expect(Math.abs(Date.parse(sortie.landingUtc) - toMs)).toBeLessThan(share === 1 ? 2000 : 5000);
      if (share < 1) continue;
      expect(sortie).toMatchObject({
        greatestHeightM: expect.closeTo(highM, 0),
        greatestDistanceM: expect.closeTo(farM, 0),
      });
      expect(sortie.energyWh / wh).toBeCloseTo(1, 1);
    }
    const [launch, ...orders] = flightLog.orders;
    expect(launch.order).toBe('launch');
    expect(orders).toMatchObject(
      given.map(({ atMs, ...what }) => ({ ...what, atS: expect.closeTo((atMs - Date.parse(startedAt)) / 1000, 1) })),
    );
    expect(orders.at(-1).message).toMatch(/^Recall every drone\. Drone 2 is not heard/);
  }
});

it('makes up no figure and no position for a flight that the first release left in the air', async () => {
  const { stateDir } = flying({ line: eastward(140), drones: row(1, 50) });
  const journal = join(import.meta.dirname, '../flight/field-cases/first-release/journal.jsonl');
  cpSync(journal, join(stateDir, 'flights', '00001-2025-01-01T00-00-02Z', 'journal.jsonl'));
  const report = await reportOf({ stateDir });
  expect(report.sorties).toMatchObject(Array(3).fill({ end: 'unknown', lastPosition: null }));
  expect([report.outcome, report.holdCoveredFraction, report.outsideMissionS]).toEqual([null, undefined, undefined]);
});
