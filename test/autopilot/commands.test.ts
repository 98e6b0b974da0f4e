import { describe, expect, it } from 'vitest';
import { MAV_CMD } from '../../src/autopilot/arducopter.js';
import { ITEM, MISSION, SHORT_HOLD_S } from './mission.js';
import { rig } from './rig.js';

const signal = new AbortController().signal;

/** Goes through a launch as far as `stage`. */
async function reach(stage, options = {}) {
  const bench = rig({ skipBoot: true, ...options });
  const { clock } = bench;
  const vehicle = await bench.ready();
  const stages = {
    uploaded: () => clock.resolve(vehicle.uploadMission(MISSION, signal)),
    reset: () => clock.resolve(vehicle.setCurrentItem(ITEM.takeoff, signal)),
    guided: () => clock.resolve(vehicle.setMode('GUIDED', signal)),
    armed: () => clock.resolve(vehicle.arm(signal)),
    started: () => clock.resolve(vehicle.startMission(signal)),
    holding: () => clock.until(() => vehicle.state.missionSeq.value === ITEM.shortHold, 30_000),
  };
  for (const [name, step] of Object.entries(stages)) {
    await step();
    if (name === stage) break;
  }
  const failure = async (promise) => (await clock.resolve(promise.catch((error) => error))) ?? 'it succeeded';
  return { ...bench, vehicle, failure };
}

describe('a whole flight', () => {
  it.each([
    ['30% loss', { loss: 0.3, delayMs: 30 }],
    ['20% loss and 700 ms of delay', { loss: 0.2, delayMs: 700 }],
    ['reordering and duplicates', { loss: 0.2, delayMs: 100, jitterMs: 100, reorder: 0.2, duplicate: 0.2 }],
  ])('is commanded through %s', async (_name, faults) => {
    for (let seed = 1; seed <= 3; seed++) {
      const { clock, copter, vehicle } = await reach('started', { faults, seed });
      const modes = [];
      vehicle.state$.subscribe(
        ({ heartbeat }) => modes.at(-1) !== heartbeat.value.mode && modes.push(heartbeat.value.mode),
      );
      await clock.until(() => vehicle.state.missionSeq.value === ITEM.longHold, 60_000);
      for (const mode of ['BRAKE', 'AUTO']) {
        await clock.resolve(vehicle.setMode(mode, signal));
        expect(copter.mode).toBe(mode);
      }
      expect(await clock.resolve(vehicle.hasMission(MISSION, signal))).toBe(true);
      await clock.resolve(vehicle.setCurrentItem(ITEM.land, signal));
      await clock.until(() => !copter.armed, 60_000);
      expect(modes).toEqual(['AUTO', 'BRAKE', 'AUTO']);
      expect(copter).toMatchObject({ armCount: 1, launchCount: 1 });
      expect(vehicle.state).toMatchObject({ idConflict: false, bootCount: 0 });
    }
  });
});

describe('arm', () => {
  it('is never forced, and is refused when already armed', async () => {
    const { vehicle, copter, readiness, failure } = await reach('armed');
    expect(readiness().reasons).toEqual([expect.stringContaining('already armed')]);
    expect(await failure(vehicle.arm(signal))).toMatchObject({ code: 'already-armed' });
    const armings = copter.commands.filter(({ command }) => command === MAV_CMD.arm);
    expect(armings.map(({ params }) => params.slice(0, 2))).toEqual([[1, 0]]);
  });

  it('is not sent outside GUIDED', async () => {
    const { vehicle, copter, failure } = await reach('uploaded');
    expect(await failure(vehicle.arm(signal))).toMatchObject({ code: 'wrong-mode' });
    expect(copter.armCount).toBe(0);
  });

  it("carries the reason that follows a refusal, and no other drone's", async () => {
    const { vehicle, copter, swarm, failure } = await reach('guided', { copters: [{}, {}] });
    copter.refuseArming('Arm: Compass not healthy', 200);
    const arming = vehicle.arm(signal);
    swarm.copter(2).say('Arm: Throttle too high', 2);
    const { code, message } = await failure(arming);
    expect(code).toBe('arm-refused');
    expect(message).toMatch(/^Drone 1 .*Compass not healthy/);
    expect(message).not.toContain('Throttle');
  });

  it('is not repeated for a drone that armed and then disarmed', async () => {
    const { clock, vehicle, copter, failure, loseAcks } = await reach('guided');
    loseAcks(MAV_CMD.arm);
    await clock.resolve(vehicle.arm(signal));
    copter.disarm();
    expect(await failure(vehicle.startMission(signal))).toMatchObject({ code: 'vehicle-disarmed' });
    await clock.advance(30_000);
    expect(copter).toMatchObject({ armCount: 1, launchCount: 0 });
  });

  it('reports a drone that accepts and disarms between two heartbeats', async () => {
    const { clock, vehicle, copter, swarm, failure } = await reach('guided');
    swarm.radio.drop(({ direction, messageId }) => direction === 'downlink' && messageId === 0 && copter.armed);
    const outcome = vehicle.arm(signal).catch((error) => error);
    await clock.until(() => copter.armed, 1000);
    copter.disarm();
    expect(await failure(outcome)).toMatchObject({ code: 'command-unconfirmed' });
    expect(copter.armCount).toBe(1);
  });
});

describe('startMission', () => {
  it('is not repeated when its acknowledgement is lost and the pilot switches to RTL', async () => {
    const { clock, vehicle, copter, swarm, tries, failure } = await reach('armed');
    const starts = tries(MAV_CMD.missionStart);
    swarm.radio.set({ downlink: { blackout: true } });
    const outcome = vehicle.startMission(signal).catch((error) => error);
    await clock.until(() => copter.airborne, 5500);
    copter.pilotSwitch('RTL');
    swarm.radio.set({});
    expect(await failure(outcome)).toMatchObject({ code: 'command-overridden' });
    await clock.advance(5000);
    expect(starts).toHaveLength(1);
    expect(copter.mode).toBe('RTL');
  });

  it('is repeated while it waits armed in GUIDED', async () => {
    const { clock, vehicle, copter, tries } = await reach('armed');
    const starts = tries(MAV_CMD.missionStart, (count) => count <= 3);
    await clock.resolve(vehicle.startMission(signal));
    expect(starts).toHaveLength(4);
    expect(copter.mode).toBe('AUTO');
  });
});

describe('setMode', () => {
  it('claims nothing from a heartbeat that was already on its way', async () => {
    const { clock, vehicle, copter, tries, failure } = await reach('holding', { faults: { delayMs: 700 } });
    tries(MAV_CMD.setMode, () => true);
    copter.pilotSwitch('LOITER');
    expect(await failure(vehicle.setMode('AUTO', signal))).toMatchObject({ code: 'command-overridden' });
    await clock.advance(1000);
    expect(copter.mode).toBe('LOITER');
  });

  it('gives way to a pilot who switches between tries', async () => {
    const { clock, vehicle, copter, tries, failure } = await reach('holding');
    const changes = tries(MAV_CMD.setMode, (count) => count === 1);
    const outcome = vehicle.setMode('BRAKE', signal).catch((error) => error);
    await clock.advance(100);
    copter.pilotSwitch('POSHOLD');
    expect(await failure(outcome)).toMatchObject({ code: 'command-overridden' });
    await clock.advance(10_000);
    expect(changes).toHaveLength(1);
  });

  it('does not take its own withdrawn order for a pilot', async () => {
    const { clock, vehicle, copter } = await reach('holding', { faults: { delayMs: 700 } });
    const pause = new AbortController();
    const braking = vehicle.setMode('BRAKE', pause.signal).catch((error) => error.code);
    await clock.advance(600);
    pause.abort();
    await clock.resolve(vehicle.setMode('LAND', signal));
    expect([await braking, copter.mode]).toEqual(['aborted', 'LAND']);
  });

  it('tells a drone that it cannot hear to come down, and nothing else', async () => {
    const { clock, vehicle, copter, swarm, failure } = await reach('holding');
    swarm.radio.set({ downlink: { blackout: true } });
    await clock.advance(6000);
    expect(await failure(vehicle.setMode('BRAKE', signal))).toMatchObject({ code: 'vehicle-silent' });
    expect(await failure(vehicle.setMode('LAND', signal))).toMatchObject({ code: 'command-unanswered' });
    expect(copter.mode).toBe('LAND');
  });

  it('sends nothing once aborted', async () => {
    const { clock, vehicle, tries, failure } = await reach('uploaded');
    const changes = tries(MAV_CMD.setMode, () => true);
    const controller = new AbortController();
    const outcome = vehicle.setMode('GUIDED', controller.signal).catch((error) => error);
    await clock.advance(100);
    controller.abort();
    expect(await failure(outcome)).toMatchObject({ code: 'aborted' });
    expect(await failure(vehicle.setMode('GUIDED', controller.signal))).toMatchObject({ code: 'aborted' });
    await clock.advance(30_000);
    expect(changes).toHaveLength(1);
  });
});

describe('setCurrentItem', () => {
  it('resets a parked drone from a later item to the takeoff, through loss', async () => {
    const { clock, vehicle, copter, tries } = await reach('uploaded');
    await clock.resolve(vehicle.setCurrentItem(ITEM.longHold, signal));
    tries(MAV_CMD.setMissionCurrent, (count) => count <= 2);
    await clock.resolve(vehicle.setCurrentItem(ITEM.takeoff, signal));
    expect([copter.missionSeq, vehicle.state.missionSeq.value]).toEqual([ITEM.takeoff, ITEM.takeoff]);
  });

  it('renews a hold, and trusts only an acknowledgement for that', async () => {
    const { clock, vehicle, copter, tries } = await reach('holding');
    await clock.advance(10_000);
    const renewals = tries(MAV_CMD.setMissionCurrent, (count) => count <= 2);
    await clock.resolve(vehicle.setCurrentItem(ITEM.shortHold, signal));
    expect(renewals).toHaveLength(3);
    await clock.advance((SHORT_HOLD_S - 2) * 1000);
    expect(copter.missionSeq).toBe(ITEM.shortHold);
  });

  it('does not pull a drone back to a hold that has ended', async () => {
    const { clock, vehicle, copter, tries, failure } = await reach('holding');
    await clock.advance((SHORT_HOLD_S - 3) * 1000);
    tries(MAV_CMD.setMissionCurrent, () => vehicle.state.missionSeq.value === ITEM.shortHold);
    expect(await failure(vehicle.setCurrentItem(ITEM.shortHold, signal))).toMatchObject({ code: 'item-passed' });
    await clock.advance(5000);
    expect(copter.missionSeq).toBe(ITEM.longHold);
  });
});

it('uploads nothing to a drone that is flying in AUTO', async () => {
  const { clock, vehicle, failure } = await reach('holding');
  const other = MISSION.map((item) => ({ ...item, altitudeM: 9 }));
  expect(await failure(vehicle.uploadMission(other, signal))).toMatchObject({ code: 'wrong-mode' });
  expect(await clock.resolve(vehicle.hasMission(other, signal))).toBe(false);
});

it('ends its commands and its timers when closed', async () => {
  const { clock, vehicle, fleet, network, swarm, tries, failure } = await reach('uploaded');
  tries(MAV_CMD.setMode, () => true);
  const changing = vehicle.setMode('GUIDED', signal);
  fleet.close();
  expect(await failure(changing)).toMatchObject({ code: 'aborted' });
  await Promise.all([network.close(), swarm.close()]);
  expect(clock.pendingTimers).toBe(0);
});
