import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { hover, land, takeoff, waypoint } from '../probe.js';
import { expectNear, launch, RESULT, scenario, speedOf } from './scenario.js';

const LANDING = 4;

const easterly = (speedMps) => ({ wind: { speedMps, fromDeg: 90 } });
const degrees = (rad) => (rad * 180) / Math.PI;
const currentA = async ({ probe }) => (await probe.request(common.SysStatus)).currentBattery / 100;

async function expectFlying(rig, wanted) {
  const { roll, pitch, yaw } = await rig.probe.request(common.Attitude);
  expectNear(degrees(roll), wanted.rollDeg, 1.5);
  expectNear(degrees(pitch), wanted.pitchDeg, 1.5);
  expectNear(degrees(yaw), wanted.yawDeg, 5);
  expectNear(speedOf(rig.copter), wanted.groundMps, 0.3);
  expectNear(await currentA(rig), wanted.currentA, 0.4);
}

async function touchDown(rig) {
  const { copter, until } = rig;
  await launch(rig, [takeoff(5), waypoint(0, 0, 5, 5), land(0, 0)]);
  await until(() => copter.position.z > 4, 30);
  await until(() => !copter.airborne, 40);
}

export const WIND = [
  scenario(
    'leans into 6 m/s in a hover, and as far as it may against it and across it',
    async (rig) => {
      const { probe, copter, until, wait } = rig;
      const legs = [waypoint(0, 0, 12, 12), waypoint(80, 0, 12, 3), waypoint(80, 200, 12, 3), hover(-70, 0, 12)];
      const item = await launch(rig, [takeoff(12), ...legs]);
      await until(() => item() === 2, 30);
      await wait(10);
      await expectFlying(rig, { rollDeg: 15.1, pitchDeg: 0, yawDeg: 0, groundMps: 0, currentA: 28.5 });
      expect((await probe.request(common.VfrHud)).airspeed).toBeLessThan(0.3);
      const againstS = await until(() => copter.position.x > 55, 40);
      await expectFlying(rig, { rollDeg: 0, pitchDeg: -30, yawDeg: 90, groundMps: 4.3, currentA: 30.65 });
      const acrossS = await until(() => copter.position.y > 140, 60);
      await expectFlying(rig, { rollDeg: 14.5, pitchDeg: -26.5, yawDeg: 0, groundMps: 9.5, currentA: 31.5 });
      await until(() => copter.position.y > 195, 30);
      const withS = await until(() => copter.position.y < 70, 60);
      await expectFlying(rig, { rollDeg: -10.7, pitchDeg: -16.2, yawDeg: -142, groundMps: 10, currentA: 29.1 });
      return { againstS, acrossS, withS };
    },
    easterly(6),
  ),

  scenario(
    'keeps its heading in an RTL',
    async (rig) => {
      const { probe, copter, until, wait } = rig;
      await launch(rig, [takeoff(15), hover(120, 0, 15)]);
      await until(() => copter.position.x > 119, 60);
      await wait(3);
      await probe.setMode('RTL');
      await until(() => copter.position.x < 50, 30);
      const { pitch, yaw } = await probe.request(common.Attitude);
      expectNear(degrees(yaw), 90, 8);
      return { pitchDeg: degrees(pitch) };
    },
    easterly(3),
  ),

  scenario(
    'disarms after a landing in 5 m/s',
    async (rig) => {
      await touchDown(rig);
      return { disarmS: await rig.until(() => !rig.copter.armed, 10) };
    },
    easterly(5),
  ),

  scenario(
    'stays armed on the ground after a landing in 6.5 m/s, until it stops holding its place',
    async (rig) => {
      const { probe, copter, until, wait } = rig;
      await touchDown(rig);
      await wait(30);
      await probe.setMode('LAND');
      await wait(10);
      expect(await probe.command(400, 0)).toBe(RESULT.failed);
      expect(copter).toMatchObject({ armed: true, airborne: false });
      expect((await probe.request(common.ExtendedSysState)).landedState).toBe(LANDING);
      expectNear(await currentA(rig), 2.8, 0.5);
      copter.pilotSwitch('ALT_HOLD');
      await until(() => !copter.armed, 30);
    },
    easterly(6.5),
  ),
];
