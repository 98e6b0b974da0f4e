import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { ground, hover, land, takeoff, waypoint } from '../probe.js';
import { expectNear, launch, reaches, scenario } from './scenario.js';

const PAD_M = 700;

/** Ground that rises by `slope` towards the east, for 200 m each way from the pad. */
const sloping = (slope) => ({
  elevationAt: (lat, lon) => PAD_M + slope * Math.max(-200, Math.min(200, ground.toLocal(lat, lon).x)),
});

export const TERRAIN = [
  scenario(
    'flies below its pad over falling ground, with heights above home, and lands there',
    async (rig) => {
      const { probe, copter, until, wait } = rig;
      expectNear((await probe.request(common.GlobalPositionInt)).alt / 1000, PAD_M, 0.5);
      await launch(rig, [takeoff(20), waypoint(260, 0, -50, 8), land(260, 0)]);
      const outS = await reaches(rig, 260, 0, PAD_M - 50);
      await wait(3);
      const { alt, relativeAlt } = await probe.request(common.GlobalPositionInt);
      expectNear(relativeAlt / 1000, -50, 1);
      expectNear(alt / 1000, PAD_M - 50, 1);
      expectNear(copter.heightM, 10, 1);
      await until(() => !copter.armed, 90);
      expectNear(copter.position.z, PAD_M - 60, 1);
      expect(copter).toMatchObject({ airborne: false, crashed: false, strikes: [], launchCount: 1 });
      expectNear(copter.leastHeightM, 10, 1);
      return { outS };
    },
    sloping(-0.3),
  ),

  scenario(
    'flies into a hill that lies across its mission',
    async (rig) => {
      const { copter, until } = rig;
      await launch(rig, [takeoff(30), hover(300, 0, 30)]);
      await until(() => copter.strikes.length > 0, 90);
      expectNear(copter.strikes[0].x, 100, 4);
      expect(copter.leastHeightM).toBe(0);
      return { struckAtM: copter.strikes[0].x };
    },
    sloping(0.3),
  ),
];
