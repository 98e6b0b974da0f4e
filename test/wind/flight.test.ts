// A wind that nobody announced, judged from the simulator's truth.
import { expect, test } from 'vitest';
import { differenceMps } from '../../src/dispatch/wind/air.js';
import { common } from '../../src/mavlink/codec.js';
import { statusLines } from '../../src/server/status-text.js';
import { embedded, MINUTE_MS, row } from '../flight/rig.js';
import { closing, expectLandedWith } from '../flight/support.js';
import { fromPadM } from '../flight/truth.js';

const start = closing(embedded);
const WEST = { fromDeg: 270, speedMps: 6 };

/** It hovers for about a quarter of an hour. */
const smallPack = () => ({ copter: { params: { BATT_CAPACITY: 8000 } } });

/** A line that runs north, that far east of the pads. */
const farOut = (distanceM, count, more = {}) =>
  start({
    line: [
      [distanceM, 0],
      [distanceM, 70 * count],
    ],
    drones: row(count, 10, smallPack),
    ...more,
  });

/** Fly on with no station. A drone that the wind leans on stays armed. */
async function abandon(rig) {
  await rig.stopStation();
  await rig.clock.until(() => rig.swarm.copters.every(({ airborne }) => !airborne), 20 * MINUTE_MS);
}

function expectHomeWithReserve(rig, copters = rig.swarm.copters) {
  for (const copter of copters) {
    expectLandedWith(copter, 0.2);
    expect(fromPadM(copter)).toBeLessThan(5);
  }
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(rig.said('error')).toEqual([]);
}

const warnings = (rig) => rig.said('wind').filter(({ level }) => level !== 'info');

test.each([270, 0, 90, 225])(
  '6 m/s from %i° is shown and said once, and costs no reserve if the station dies',
  async (fromDeg) => {
    const wind = { fromDeg, speedMps: 6 };
    const rig = await farOut(1000, 1, { wind });
    await rig.cover();
    await rig.clock.advance(20_000);
    const snapshot = rig.station.snapshot();
    for (const shown of [snapshot.wind, rig.view(1).wind]) {
      expect(shown.source).toBe('estimated');
      expect(differenceMps(shown, wind)).toBeLessThan(0.7);
    }
    expect(statusLines(snapshot)).toContainEqual(expect.stringMatching(/^Wind: \d\.\d m\/s from \d+° \(estimated\)$/));
    await rig.clock.advance(30_000);
    await abandon(rig);
    expectHomeWithReserve(rig);
    expect(warnings(rig).map(({ message }) => message)).toEqual([expect.stringMatching(/the plan expected calm/)]);
    expect(rig.said('retimed').length).toBeLessThanOrEqual(1);
  },
);

test('a wind that rises in the hold shortens the holds on board, and the station may then die', async () => {
  const rig = await farOut(700, 3, { drones: row(3, 4, smallPack) });
  await rig.cover();
  await rig.clock.advance(20_000);
  const before = rig.said('retimed').length;
  rig.swarm.setWind(WEST);
  await rig.clock.advance(100_000);
  await abandon(rig);
  expectHomeWithReserve(rig);
  expect(rig.said('retimed').length).toBeGreaterThan(before);
});

test.each(['lives', 'dies'])(
  'a wind that makes long ways home queue sends the drones home early, and the station then %s',
  async (fate) => {
    const rig = await farOut(1000, 3);
    await rig.cover();
    await rig.clock.advance(20_000);
    rig.swarm.setWind(WEST);
    await rig.clock.advance(100_000);
    await (fate === 'dies' ? abandon(rig) : rig.finished());
    expectHomeWithReserve(rig);
  },
);

test('in gusts and with loss, each hold is changed twice at most', async () => {
  const radio = { uplink: { loss: 0.2 }, downlink: { loss: 0.2 } };
  const rig = await farOut(400, 2, { wind: { fromDeg: 250, speedMps: 5, gustMps: 1.5 }, radio });
  await rig.cover();
  await rig.finished();
  expectHomeWithReserve(rig);
  for (const sysid of [1, 2]) expect(rig.said('retimed').filter((it) => it.sysid === sysid).length).toBeLessThan(3);
});

test('a drone that sends no attitude shows a headwind by its headway', async () => {
  const wind = { fromDeg: 90, speedMps: 6 };
  const rig = await farOut(1000, 1, { wind });
  rig.swarm.radio.drop(({ messageId }) => messageId === common.Attitude.MSG_ID);
  await rig.cover();
  expect(differenceMps(rig.view(1).wind, wind)).toBeLessThan(0.7);
  await rig.clock.advance(MINUTE_MS);
  await abandon(rig);
  expectHomeWithReserve(rig);
});

test('a launch that the wind would turn back is called off', async () => {
  const rig = await farOut(1200, 3, { wind: { ...WEST, speedMps: 8.5 } });
  const plan = await rig.dispatch();
  const waiting = plan.sorties.filter(({ timetable }) => timetable.releaseS > 20);
  await rig.finished();
  expect(waiting.length).toBeGreaterThan(0);
  for (const { sysid } of waiting) expect(rig.swarm.copter(sysid).armCount).toBe(0);
  expectHomeWithReserve(
    rig,
    rig.swarm.copters.filter(({ armCount }) => armCount > 0),
  );
  await expect(rig.clock.resolve(rig.station.plan())).rejects.toThrow(
    /what the last flight met, \d\.\d m\/s from 2\d\d°/,
  );
});

test('calm air changes no hold, and nothing is said of it', async () => {
  const rig = await farOut(600, 1);
  await rig.cover();
  expect(rig.station.snapshot().wind.speedMps).toBeLessThan(0.5);
  await rig.finished();
  expectHomeWithReserve(rig);
  expect([...rig.said('retimed'), ...rig.said('wind')]).toEqual([]);
});

test('a wind that was expected is shown before launch, and changes no hold', async () => {
  const rig = await farOut(500, 1, { wind: WEST, settings: { wind: '270/6' } });
  expect(rig.station.snapshot().wind).toEqual({ ...WEST, source: 'expected' });
  await rig.cover();
  await rig.clock.advance(2 * MINUTE_MS);
  await abandon(rig);
  expectHomeWithReserve(rig);
  expect([...rig.said('retimed'), ...warnings(rig)]).toEqual([]);
});

test('a drone that could not get home from its station turns back on its way out', async () => {
  const rig = await farOut(2000, 1, { wind: WEST });
  const copter = rig.swarm.copter(1);
  let furthestM = 0;
  rig.swarm.onStep(() => (furthestM = Math.max(furthestM, fromPadM(copter))));
  await rig.dispatch();
  await rig.finished();
  expectHomeWithReserve(rig);
  expect(furthestM).toBeLessThan(200);
});

test('a wind that nears the limit is an alert, and a way home is planned even against gusts beyond it', async () => {
  const rig = await farOut(600, 1, { settings: { wind: '270/2G8' }, wind: { fromDeg: 270, speedMps: 8.5 } });
  const copter = rig.swarm.copter(1);
  await rig.dispatch();
  await rig.until(() => fromPadM(copter) > 150);
  expect(warnings(rig).find(({ level }) => level === 'warning').data.wind.gustMps).toBeGreaterThan(11);
  expect(rig.alerts(1).map(({ message }) => message)).toEqual([expect.stringMatching(/nears what the airframe/)]);
  rig.station.recall();
  await rig.finished();
  expectHomeWithReserve(rig);
  expect([rig.said('separation').length, rig.said('verified').length]).toEqual([0, 2]);
});

test('a restart keeps the estimate, and a relief is planned for that wind', async () => {
  const rig = await start({
    line: [
      [400, 0],
      [400, 70],
    ],
    drones: row(2, 10, smallPack),
    wind: WEST,
  });
  await rig.cover();
  await rig.clock.advance(MINUTE_MS);
  const [{ wind }, retimed] = [rig.station.snapshot(), rig.said('retimed').length];
  await rig.stopStation();
  rig.events = [];
  rig.startStation();
  expect(rig.station.snapshot().wind.source).toBe('estimated');
  expect(differenceMps(rig.station.snapshot().wind, wind)).toBeLessThan(1);
  await rig.until(() => rig.station.proposals().length > 0, 1);
  rig.station.decide(rig.station.proposals()[0].id, true);
  await rig.clock.advance(40_000);
  expect([rig.said('retimed').length, warnings(rig).length]).toEqual([retimed, 1]);
  const { sysid } = await rig.next('arrived');
  await rig.clock.advance(MINUTE_MS);
  await abandon(rig);
  expectHomeWithReserve(rig);
  expect(rig.said('retimed').filter((it) => it.sysid === sysid)).toEqual([]);
});
