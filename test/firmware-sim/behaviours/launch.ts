import { expect } from 'vitest';
import { hover, takeoff } from '../probe.js';
import { expectNear, launch, RESULT, scenario } from './scenario.js';

const ARM_DISARM = 400;
const MISSION = [takeoff(20), hover(40, 0, 20)];

export const LAUNCH = [
  scenario('arms in GUIDED but not in AUTO, lifts off 4 s after the start, and will not disarm aloft', async (rig) => {
    const { probe, copter, until } = rig;
    await probe.upload(MISSION);
    await probe.setMode('AUTO');
    expect(await probe.arm()).toBe(RESULT.failed);

    await probe.setMode('GUIDED');
    expect([await probe.arm(), await probe.arm(), await probe.start()]).toEqual([0, 0, 0]);
    const liftOffS = await until(() => copter.airborne, 10);
    expectNear(liftOffS, 4, 1.5);
    await until(() => copter.position.z > 5, 10);
    expect(await probe.command(ARM_DISARM, 0)).toBe(RESULT.failed);
    expect(copter).toMatchObject({ armed: true, mode: 'AUTO', armCount: 1, launchCount: 1 });
    return { liftOffS };
  }),

  scenario('disarms after waiting 10 s', async ({ probe, copter, until }) => {
    await probe.setMode('GUIDED');
    await probe.arm();
    await until(() => copter.armed, 5);
    const disarmS = await until(() => !copter.armed, 20);
    expectNear(disarmS, 10, 1.5);
    return { disarmS };
  }),

  scenario('disarms during a delay before the take-off, and then never flies', async (rig) => {
    const { copter, until, wait } = rig;
    await launch(rig, [{ command: 93, frame: 2, param1: 15, param2: -1, param3: -1, param4: -1 }, ...MISSION]);
    await until(() => copter.armed, 5);
    await until(() => !copter.armed, 14);
    await wait(25);
    expect(copter).toMatchObject({ armed: false, launchCount: 0 });
  }),

  scenario('lets MISSION_START cancel an RTL', async (rig) => {
    const { probe, copter, until } = rig;
    await launch(rig, MISSION);
    await until(() => copter.position.x > 39, 60);
    copter.pilotSwitch('RTL');
    await until(() => copter.position.x < 30, 30);
    expect(await probe.start()).toBe(RESULT.accepted);
    await until(() => copter.mode === 'AUTO' && copter.position.x > 39, 40);
  }),
];
