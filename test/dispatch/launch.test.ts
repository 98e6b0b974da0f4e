import { describe, expect, test } from 'vitest';
import { eastward, embedded, row } from '../flight/rig.js';
import { closing, expectAllHomeApart } from '../flight/support.js';

const start = closing(embedded);
const [MISSION_ITEM_INT, COMMAND_ACK, MISSION_START] = [73, 77, 300];
const pairAndSpare = (settings) => start({ line: eastward(140), drones: row(3, 10), settings });
const alone = () => start({ line: eastward(70), drones: row(1, 10) });
const armCounts = (rig) => rig.swarm.copters.map(({ armCount }) => armCount);

describe('the yes', () => {
  test('a plan alone arms nothing and uploads nothing', async () => {
    const rig = await pairAndSpare();
    await rig.plan();
    await rig.clock.advance(60_000);
    expect(armCounts(rig)).toEqual([0, 0, 0]);
    expect(rig.swarm.copters.every(({ mission }) => mission.length <= 1)).toBe(true);
  });

  test('must name the plan that waits', async () => {
    const rig = await pairAndSpare();
    await rig.plan();
    expect(() => rig.station.dispatch('0123')).toThrow(/not the one that waits/);
    expect(rig.station.underWay).toBe(false);
  });

  test('is refused once a drone is no longer as the plan found it', async () => {
    const rig = await pairAndSpare();
    const plan = await rig.plan();
    rig.swarm.copter(plan.sorties[0].sysid).setCharge(0.8);
    await rig.clock.advance(5000);
    expect(() => rig.station.dispatch(plan.id)).toThrow(/has lost charge.*nothing was armed/);
  });

  test('is harmless to repeat, during the flight and after it', async () => {
    const rig = await alone();
    const plan = await rig.cover(5);
    rig.station.dispatch(plan.id);
    await rig.finished();
    rig.station.dispatch(plan.id);
    await rig.clock.advance(60_000);
    expect(armCounts(rig)).toEqual([1]);
  });

  test('a recall before the launch leaves everyone on the ground', async () => {
    const rig = await pairAndSpare();
    await rig.dispatch();
    expect(await rig.recall()).toMatchObject({ success: false, message: expect.stringMatching(/nothing launched/) });
    expect(armCounts(rig)).toEqual([0, 0, 0]);
  });
});

describe('a drone that drops out', () => {
  test('with its link dead after item 1 is not armed, and the others are planned again', async () => {
    const rig = await pairAndSpare();
    const plan = await rig.plan();
    const victim = rig.swarm.copter(plan.sorties[0].sysid);
    let items = 0;
    rig.swarm.radio.drop(({ sysid, messageId, bytes }) => {
      const forIt = messageId === MISSION_ITEM_INT && sysid === victim.sysid && bytes[42] === victim.sysid;
      if (forIt && ++items === 3) victim.setSilent(true);
      return forIt && items >= 3;
    });
    rig.station.dispatch(plan.id);
    await rig.next('covered');
    expect(items).toBeGreaterThanOrEqual(3);
    expect(victim.armCount).toBe(0);
    expect(rig.darkM()).toBe(0);
  });

  test('shows the reason that follows a refusal to arm, and a spare takes its place', async () => {
    const rig = await pairAndSpare();
    const plan = await rig.plan();
    const { sysid } = plan.sorties[0];
    rig.swarm.copter(sysid).refuseArming('Arm: Compass not healthy', 200);
    rig.station.dispatch(plan.id);
    await rig.next('covered');
    expect(rig.said('command-failed')[0]).toMatchObject({
      sysid,
      message: expect.stringMatching(/Compass not healthy/),
    });
    expect(rig.view(sysid).phase).toBe('dropped-out');
    expect(rig.darkM()).toBe(0);
  });

  test('recalls the rest where that is configured', async () => {
    const rig = await pairAndSpare({ flight: { onDropout: 'recall' } });
    const plan = await rig.plan();
    rig.swarm.copter(plan.sorties[1].sysid).refuseArming('Arm: Gyros inconsistent');
    rig.station.dispatch(plan.id);
    expect(await rig.finished()).toMatchObject({ success: false, covered: false, notHome: [] });
    expect(rig.swarm.copter(plan.spares[0].sysid).armCount).toBe(0);
    expectAllHomeApart(rig);
  });

  test('by disarming after it was armed is reported, and never armed again', async () => {
    const rig = await alone();
    await rig.dispatch();
    const copter = rig.swarm.copter(1);
    await rig.until(() => copter.armed);
    copter.disarm();
    await rig.finished();
    expect(rig.said('dropped-out')).toHaveLength(1);
    expect(copter).toMatchObject({ armCount: 1, launchCount: 0 });
  });
});

test('no retry of the start undoes a pilot who has switched to RTL', async () => {
  const rig = await alone();
  const copter = rig.swarm.copter(1);
  const starts = () => copter.commands.filter(({ command }) => command === MISSION_START);
  rig.swarm.radio.drop(({ messageId }) => messageId === COMMAND_ACK && copter.mode === 'AUTO');
  await rig.dispatch();
  await rig.until(() => starts().length > 0);
  copter.pilotSwitch('RTL');
  await rig.finished();
  expect(starts()).toHaveLength(1);
});

test('drones that report different heights above sea level fly the same true height', async () => {
  const drones = row(3, 10, (index) => ({ copter: { groundAmslM: [100, 104, 97][index] } }));
  const rig = await start({ line: eastward(200), drones });
  await rig.cover();
  for (const { position } of rig.swarm.copters) expect(position.altitudeM).toBeCloseTo(20, 0);
});

test('ten drones on one 57,600-baud radio launch, and a recall gets through at once', async () => {
  const rig = await start({ line: eastward(700), drones: row(10, 70), link: { baud: 57_600 } });
  await rig.cover();
  expect(rig.darkM()).toBe(0);
  const seqs = rig.swarm.copters.map(({ missionSeq }) => missionSeq);
  rig.station.recall();
  await rig.clock.advance(2000);
  expect(rig.swarm.copters.filter(({ missionSeq }, index) => missionSeq <= seqs[index])).toEqual([]);
  expect(await rig.finished()).toMatchObject({ success: true });
  expectAllHomeApart(rig);
});
