import { describe, expect, test } from 'vitest';
import { keepWatch } from '../flight/long-watch.js';
import { eastward, embedded, MINUTE_MS, row } from '../flight/rig.js';
import { closing, expectAllHomeApart } from '../flight/support.js';

const start = closing(embedded);
const MISSION_ITEM_REACHED = 46;

async function covered(settings, count = 3) {
  const rig = await start({ line: eastward(140), drones: row(count, 10), settings });
  const plan = await rig.cover();
  const spare = plan.spares[0] && rig.swarm.copter(plan.spares[0].sysid);
  return { rig, far: rig.swarm.copter(plan.stations[1].sysid), spare };
}

describe('arrival', () => {
  test('needs no item-reached message', async () => {
    const rig = await start({ line: eastward(70), drones: row(1, 10) });
    rig.swarm.radio.drop(({ messageId }) => messageId === MISSION_ITEM_REACHED);
    await rig.cover();
    expect(rig.darkM()).toBe(0);
  });

  test('is not believed of a drone whose mission says so from 40 m away', async () => {
    const rig = await start({ line: eastward(70), drones: row(1, 10), settings: { flight: { healAfterS: 600 } } });
    const copter = rig.swarm.copter(1);
    await rig.dispatch();
    await rig.until(() => copter.mission[copter.missionSeq]?.command === 19);
    copter.push({ y: 40 });
    await rig.next('off-station');
    expect(rig.said('arrived')).toEqual([]);
    expect(rig.station.snapshot().coveredM).toBe(0);
  });
});

describe('healing', () => {
  test('a short dropout causes no reshuffle', async () => {
    const { rig, far, spare } = await covered();
    far.setSilent(true);
    await rig.clock.advance(8000);
    expect(rig.view(far.sysid)).toMatchObject({ heard: false, position: null });
    far.setSilent(false);
    await rig.clock.advance(MINUTE_MS);
    expect(rig.said('healing')).toEqual([]);
    expect(spare.armCount).toBe(0);
    expect(rig.station.snapshot().dark).toEqual([]);
  });

  test('keeps clear of a silent drone that still hovers, and takes it back', async () => {
    const { rig, far, spare } = await covered();
    far.setSilent(true);
    await rig.next('arrived', { sysid: spare.sysid });
    expect(far.airborne).toBe(true);
    far.setSilent(false);
    await rig.next('landed');
    expect(rig.darkM()).toBe(0);
    expect(await rig.recall()).toMatchObject({ success: true });
    expectAllHomeApart(rig);
  });

  test('a drone that stays silent comes home by itself, clear of its replacement', async () => {
    const { rig, far } = await covered(undefined, 5);
    far.setSilent(true);
    await rig.until(() => !far.armed, 25);
    far.setSilent(false);
    await rig.recall();
    expectAllHomeApart(rig);
  });

  test('replaces a drone that has drifted off station', async () => {
    const { rig, far, spare } = await covered();
    far.push({ y: 30 });
    await rig.next('arrived', { sysid: spare.sysid });
    expect(rig.darkM()).toBe(0);
    expect(rig.said('off-station')[0].sysid).toBe(far.sysid);
  });

  test('replaces a drone that its pilot has taken, and sends that drone nothing', async () => {
    const { rig, far, spare } = await covered();
    far.pilotSwitch('RTL');
    const commands = far.commands.length;
    await rig.next('arrived', { sysid: spare.sysid });
    expect(rig.darkM()).toBe(0);
    await rig.recall();
    expect(far.commands).toHaveLength(commands);
    expectAllHomeApart(rig);
  });

  test('keeps clear of the air below a drone that has lost its GPS and is landing', async () => {
    const rig = await start({ line: eastward(70), drones: row(2, 3, () => ({ altitudeM: 60 })) });
    const climbing = rig.swarm.copter((await rig.dispatch()).stations[0].sysid);
    await rig.until(() => climbing.position.z > 11.5);
    climbing.setGpsFix(false);
    await rig.next('covered');
    expect(rig.closestM).toBeGreaterThanOrEqual(5);
  });

  test('says which metres stay dark', async () => {
    const { rig, far } = await covered(undefined, 2);
    far.kill();
    await rig.clock.advance(MINUTE_MS);
    expect(rig.said('healing').at(-1).message).toMatch(/\d+–140 m/);
    const { lengthM, coveredM } = rig.station.snapshot();
    expect(Math.abs(lengthM - coveredM - rig.darkM())).toBeLessThan(1);
  });

  test.each([true, false])('as a proposal waits for its answer (%s)', async (accepted) => {
    const { rig, far, spare } = await covered({ flight: { authority: 'propose' } });
    far.kill();
    const { data } = await rig.next('proposal');
    expect(data).toMatchObject({ kind: 'heal', sysids: expect.arrayContaining([spare.sysid]) });
    await rig.clock.advance(MINUTE_MS);
    expect(spare.armCount).toBe(0);
    rig.station.decide(data.id, accepted);
    await rig.clock.advance(2 * MINUTE_MS);
    expect(spare.armCount).toBe(accepted ? 1 : 0);
    expect(rig.darkM() === 0).toBe(accepted);
  });
});

describe('relief', () => {
  test('a drone with a fresh battery launches again only once it is released', async () => {
    const { rig, far, spare } = await covered();
    far.setCharge(0.45);
    await rig.next('landed', { sysid: far.sysid });
    far.swapBattery();
    await rig.clock.advance(MINUTE_MS);
    spare.kill();
    await rig.clock.advance(2 * MINUTE_MS);
    expect(far.armCount).toBe(1);
    rig.station.release(far.sysid);
    await rig.next('covered');
    expect(far.armCount).toBe(2);
    expect(rig.darkM()).toBe(0);
  });

  test('with no spare, a drone that drains half as fast again still lands above its reserve', async () => {
    const drones = row(1, 10, () => ({ copter: { drainFactor: 1.5, params: { BATT_CAPACITY: 6000 } } }));
    const rig = await start({ line: eastward(70), drones });
    await rig.cover();
    expect(await rig.finished()).toMatchObject({ success: true });
    expect(rig.swarm.copter(1).landings[0].chargeMah).toBeGreaterThanOrEqual(1200);
  });

  test('keeps three stations covered over three battery lives', async () => {
    const watch = await keepWatch({ stations: 3, spares: 4, lives: 3, capacityMah: 7000 });
    expect(watch).toMatchObject({ coveredFraction: 1, allHome: true });
    expect(watch.leastLandingFraction).toBeGreaterThanOrEqual(0.2);
    expect(watch.closestM).toBeGreaterThanOrEqual(5);
  });
});
