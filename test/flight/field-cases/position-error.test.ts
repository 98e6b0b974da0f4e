// Receivers that wander, lose their corrections, or report one wild place.
import { describe, expect, test } from 'vitest';
import { ErrorMeter } from '../../../src/dispatch/vehicle/error-meter.js';
import { eastward, embedded, MINUTE_MS, row } from '../rig.js';
import { closing, expectAllHomeApart } from '../support.js';
import { apartM, distanceM, fromPadM } from '../truth.js';

const start = closing(embedded);
const wandering = () => ({ copter: { gps: { wanderM: 2 } } });
const alarms = (rig) => rig.events.filter(({ level }) => level !== 'info').map(({ message }) => message);

/** From now on it wanders as a plain receiver does, and says so. */
function degrade(copter, wanderM = 2) {
  const { sensors } = copter.craft;
  sensors.eachWayM = wanderM / Math.SQRT2;
  Object.assign(sensors.accuracy, { horizontalM: wanderM, verticalM: 1.5 * wanderM });
}

test('at 2 m of wander, with pads 14 m apart, nobody is alarmed', async () => {
  const rig = await start({ line: eastward(180), drones: row(4, 14, wandering) });
  const plan = await rig.plan();
  await rig.clock.advance(2 * MINUTE_MS);
  rig.station.dispatch(plan.id, { holdS: 120 });
  expect(await rig.finished()).toMatchObject({ success: true, coveredFraction: 1 });
  expect(alarms(rig)).toEqual([]);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(Math.max(...rig.swarm.copters.map(fromPadM))).toBeLessThan(11);
});

describe('one stray position', () => {
  const STRAYS = [{ x: 30 }, { y: -4 }, { z: -15 }, { z: 12 }];

  test('drops nobody, moves nobody and is no fall, whenever it comes', async () => {
    const rig = await start({ line: eastward(140), drones: row(3, 4) });
    const plan = await rig.plan();
    rig.swarm.copter(1).strayOnce({ x: 30 });
    await rig.clock.advance(300);
    rig.station.dispatch(plan.id, { holdS: 30 });
    for (let turn = 0; rig.station.underWay; turn++) {
      rig.swarm.copters[turn % 3].strayOnce(STRAYS[turn % 4]);
      await rig.clock.advance(4100);
    }
    expect(await rig.finished()).toMatchObject({ success: true, coveredFraction: 1 });
    expect(alarms(rig)).toEqual([]);
    expectAllHomeApart(rig);
  });

  test('is believed within a second where it lasts', async () => {
    const rig = await start({ line: eastward(70), drones: row(1, 4) });
    await rig.cover();
    const before = rig.view(1).position;
    rig.swarm.onStep(() => rig.swarm.copter(1).strayOnce({ x: 20, z: -8 }));
    await rig.clock.advance(1000);
    expect(apartM(rig.view(1).position, before)).toBeGreaterThan(19);
    expect(rig.view(1).faults.map(({ code }) => code)).toEqual(['off-station']);
  });
});

describe('accuracy that falls after the plan was made', () => {
  test('voids a plan that has not been dispatched', async () => {
    const rig = await start({ line: eastward(140), drones: row(2, 4) });
    const plan = await rig.plan();
    degrade(rig.swarm.copter(2));
    await rig.clock.advance(3000);
    expect(() => rig.station.dispatch(plan.id)).toThrow(/Drone 2 now reports an accuracy of 2.0 m/);
  });

  test('is said, and a close swarm still gets home apart', async () => {
    const rig = await start({ line: eastward(60), drones: row(5, 4, () => ({ radiusM: 9 })) });
    await rig.cover();
    rig.swarm.copters.forEach((copter) => degrade(copter));
    expect((await rig.fault(1, 'position-degraded')).message).toMatch(/2.0 m. Its margins are widened/);
    await rig.clock.advance(MINUTE_MS);
    const { ends } = await rig.recall();
    expect(ends.map(({ end }) => end)).toEqual(ends.map(() => 'home'));
    expect(rig.closestM).toBeGreaterThanOrEqual(5);
    const { copters } = rig.swarm;
    const gapsM = copters.flatMap((a, index) => copters.slice(index + 1).map((b) => apartM(a.position, b.position)));
    expect(Math.min(...gapsM)).toBeGreaterThan(1);
    for (const { chargeMah, capacityMah } of copters) expect(chargeMah / capacityMah).toBeGreaterThan(0.2);
    expect(rig.said('error')).toEqual([]);
  });

  test('opens the seam between two drones, which a spare then closes', async () => {
    const rig = await start({ line: eastward(150), drones: row(3, 20) });
    const { stations } = await rig.cover();
    for (const { sysid } of stations) degrade(rig.swarm.copter(sysid));
    await rig.next('uncovered', { minutes: 1 });
    await rig.next('covered', { minutes: 4 });
    expect(rig.darkM()).toBe(0);
    expect(rig.said('launched')).toHaveLength(3);
  });

  test('keeps on the ground a spare that stands too near another', async () => {
    const rig = await start({ line: eastward(70), drones: row(3, 4) });
    const { stations, spares } = await rig.cover();
    for (const { sysid } of spares) degrade(rig.swarm.copter(sysid));
    await rig.clock.advance(5000);
    rig.station.landHere(stations[0].sysid);
    await rig.clock.advance(40_000);
    expect(alarms(rig)).toContainEqual(expect.stringMatching(/is no spare while it stands so near.*\d+ m apart/));
    expect(rig.said('launched')).toHaveLength(1);
  });
});

test('a low leg goes round a parked drone that the plan did not know of', async () => {
  const rig = await start({
    line: eastward(60),
    drones: [{ pad: [30, -150], altitudeM: 6, copter: { gps: { wanderM: 2 } } }],
    strangers: [{ pad: [30, -75], copter: { gps: { wanderM: 2 } } }],
  });
  const [ours, parked] = rig.swarm.copters;
  let nearestM = Infinity;
  rig.swarm.onStep(() => (nearestM = Math.min(nearestM, distanceM(ours.position, parked.position))));
  await rig.cover();
  await rig.recall();
  expect(nearestM).toBeGreaterThan(8);
});

describe('the meter of errors', () => {
  function metered(heightAccuracyM, readings) {
    const meter = new ErrorMeter();
    readings.forEach(({ armed = true, trueM, baroM, rtk = true }, index) => {
      const at = (value) => ({ value, atMs: 1000 * index });
      meter.observe({
        heartbeat: at({ armed }),
        position: at({ altitudeM: baroM, upMps: 0 }),
        gps: at({ accuracyM: 0.02, rtk, height: { elevationM: 500 + trueM, accuracyM: heightAccuracyM } }),
      });
    });
    return meter;
  }
  const onPad = { armed: false, trueM: 0, baroM: 3 };
  const [level, drifted] = [20, 15].map((trueM) => ({ trueM, baroM: 20 }));

  test('finds drift only where the receiver is good enough to tell, and not from one reading', () => {
    expect(metered(0.03, [onPad, level, drifted, drifted, drifted]).driftM).toBeCloseTo(4.83, 2);
    expect(metered(3, [onPad, level, drifted, drifted, drifted]).driftM).toBe(0);
    expect(metered(0.03, [onPad, level, level, drifted]).driftM).toBe(0);
  });

  test('tells a lost RTK fix from one that there never was', () => {
    const plain = { ...level, rtk: false };
    expect(
      [
        [level, plain],
        [plain, plain],
        [level, plain, level],
      ].map((it) => metered(1, it).hasLostRtk),
    ).toEqual([true, false, false]);
  });
});
