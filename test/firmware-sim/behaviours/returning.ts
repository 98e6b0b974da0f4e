import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { land, landStart, loiter, rallyPoint, RETURN_PATH_START, takeoff, waypoint } from '../probe.js';
import {
  beat,
  enters,
  expectNear,
  hears,
  hoverAt,
  launch,
  metresFrom,
  reaches,
  record,
  RESULT,
  scenario,
} from './scenario.js';

const RALLY_POINTS = 2;
const LAND_START = landStart(60, 30, 10);
const SEQ = { mark: 6, gatePoint: 7, corner: 8, overPad: 9, landing: 10 };
const FOLLOWS_MISSION = { params: { FS_THR_ENABLE: 6 } };

/** Out by the north, hold, gate, mark, and home by the south. */
const sortie = (mark) => [
  takeoff(10),
  waypoint(0, 30, 10),
  waypoint(60, 30, 10),
  loiter(60, 30, 10, 300),
  loiter(60, 30, 10, 30),
  mark,
  waypoint(60, 30, 10, 0),
  waypoint(60, 0, 12),
  waypoint(0, 0, 12),
  land(0, 0),
];

async function onStation(rig, mark = RETURN_PATH_START) {
  const item = await launch(rig, sortie(mark));
  await reaches(rig, 60, 30, 10);
  await rig.wait(5);
  return item;
}

async function onWayHome(rig, mark) {
  const item = await onStation(rig, mark);
  await rig.probe.setCurrent(SEQ.corner);
  await rig.until(() => item() === SEQ.overPad && rig.copter.position.x < 50, 40);
  return item;
}

/** Returns the seconds until it is above its pad. */
const followsWayHome = async (rig) => (await reaches(rig, 60, 0, 12)) + (await reaches(rig, 0, 0, 12));

const RTL_HEIGHTS = [
  { why: 'RTL_ALT', x: 30, z: 8, topM: 15 },
  { why: 'its own height, above RTL_ALT', x: 30, z: 20, topM: 20 },
  { why: 'RTL_CLIMB_MIN above where it was', x: 30, z: 14, topM: 19, params: { RTL_CLIMB_MIN: 500 } },
  { why: 'the cone, near home', x: 10, z: 5, topM: 10, params: { RTL_CONE_SLOPE: 1 } },
  { why: 'RTL_ALT near home, with no cone', x: 2, z: 5, topM: 15, params: { RTL_CONE_SLOPE: 0 } },
];

export const RETURNING = [
  ...RTL_HEIGHTS.map(({ why, x, z, topM, params }) =>
    scenario(
      `flies RTL at ${why}, and waits above home`,
      async (rig) => {
        const { probe, copter, until } = rig;
        await hoverAt(rig, x, z);
        const track = record(rig);
        await probe.setMode('RTL');
        const homeS = await reaches(rig, 0, 0, topM);
        const waitS = await until(() => copter.position.z < topM - 1.5, 30);
        expect(waitS).toBeGreaterThan(5);
        expectNear(Math.max(...track.map(({ position }) => position.z)), topM, 0.7);
        return { descendsS: homeS + waitS };
      },
      { params },
    ),
  ),

  scenario('flies RTL to a rally point that is nearer than home', async (rig) => {
    const { probe, copter, until } = rig;
    await probe.ask(common.MissionCount, { count: 1, missionType: RALLY_POINTS }, common.MissionRequest);
    await probe.ask(common.MissionItemInt, { ...rallyPoint(40, 20, 18), missionType: RALLY_POINTS }, common.MissionAck);
    expect(await probe.parameter('RALLY_TOTAL')).toBe(1);
    await hoverAt(rig, 40, 10);
    await probe.setMode('RTL');
    const thereS = await reaches(rig, 40, 20, 18);
    await until(() => !copter.armed, 60);
    expect(metresFrom(copter, 40, 20, 0)).toBeLessThan(1);
    return { thereS };
  }),

  scenario('reads back either return mark as it was sent', async ({ probe }) => {
    for (const mark of [RETURN_PATH_START, LAND_START]) {
      await probe.upload(sortie(mark));
      const blank = { param1: 0, param2: 0, param3: 0, param4: 0, x: 0, y: 0, z: 0 };
      expect((await probe.download())[SEQ.mark]).toMatchObject({ ...blank, ...mark });
    }
  }),

  ...Object.entries({ 'its return path': RETURN_PATH_START, DO_LAND_START: LAND_START }).map(([name, mark]) =>
    scenario(
      `follows ${name} home from the hold on action 6`,
      async (rig) => {
        const { copter, until } = rig;
        await onStation(rig, mark);
        copter.setRcLink(false);
        const homeS = await followsWayHome(rig);
        expect(copter.mode).toBe('AUTO_RTL');
        await until(() => !copter.armed, 60);
        expect(metresFrom(copter, 0, 0, 0)).toBeLessThan(1);
        return { homeS };
      },
      FOLLOWS_MISSION,
    ),
  ),

  scenario(
    'flies plain RTL on action 6 when the mission has no mark',
    async (rig) => {
      await hoverAt(rig, 10, 10);
      rig.copter.setRcLink(false);
      await enters(rig, 'RTL');
      await hears(rig, 'Trying RTL Mode');
    },
    FOLLOWS_MISSION,
  ),

  scenario(
    "cuts straight to the end of the return path's nearest segment on the way out",
    async (rig) => {
      const { copter, until } = rig;
      const item = await launch(rig, sortie(RETURN_PATH_START));
      await until(() => copter.position.y > 12, 60);
      copter.setRcLink(false);
      await enters(rig, 'AUTO_RTL');
      await rig.wait(0.5);
      // The landing's own column is a segment too.
      expect(item()).toBe(SEQ.landing);
      await reaches(rig, 0, 0, 10);
    },
    FOLLOWS_MISSION,
  ),

  ...[
    ['carries on along its return path', RETURN_PATH_START, SEQ.overPad],
    ['turns back to DO_LAND_START', LAND_START, SEQ.gatePoint],
  ].map(([does, mark, seq]) =>
    scenario(
      `${does} when it was sent home past the mark`,
      async (rig) => {
        const item = await onWayHome(rig, mark);
        rig.copter.setRcLink(false);
        await enters(rig, 'AUTO_RTL');
        await rig.wait(1);
        expect(item()).toBe(seq);
      },
      FOLLOWS_MISSION,
    ),
  ),

  scenario(
    'calls itself AUTO when it joins its return path from GUIDED',
    async (rig) => {
      await onStation(rig);
      await rig.probe.setMode('GUIDED');
      rig.probe.goTo(60, 36, 16);
      await rig.wait(10);
      rig.copter.setRcLink(false);
      const homeS = await followsWayHome(rig);
      expect(rig.copter.mode).toBe('AUTO');
      return { homeS };
    },
    FOLLOWS_MISSION,
  ),

  scenario(
    'turns AUTO_RTL back into AUTO when an item is made current',
    async (rig) => {
      const { probe, copter } = rig;
      await onStation(rig);
      copter.setRcLink(false);
      await enters(rig, 'AUTO_RTL');
      expect(await probe.setCurrent(2)).toBe(RESULT.accepted);
      await reaches(rig, 0, 30, 10);
      expect(copter).toMatchObject({ mode: 'AUTO', cancelledFailsafes: 1 });
    },
    FOLLOWS_MISSION,
  ),

  scenario(
    'follows its return path without the station on action 6',
    async (rig) => {
      await onStation(rig);
      await beat(rig, rig.probe, 2);
      const homeS = await followsWayHome(rig);
      expect(rig.copter.mode).toBe('AUTO_RTL');
      return { homeS };
    },
    { params: { FS_GCS_ENABLE: 6 } },
  ),

  ...Object.entries({
    low: { BATT_LOW_MAH: 3000, BATT_FS_LOW_ACT: 6 },
    critical: { BATT_CRT_MAH: 3000, BATT_FS_CRT_ACT: 6 },
  }).map(([level, params]) =>
    scenario(
      `lets "continue in AUTO" override action 6 for the transmitter, but not for a ${level} battery`,
      async (rig) => {
        const { copter, wait } = rig;
        await onStation(rig);
        copter.setRcLink(false);
        await wait(5);
        expect(copter.mode).toBe('AUTO');
        copter.setCharge(0.302);
        await followsWayHome(rig);
        expect(copter.mode).toBe('AUTO_RTL');
      },
      { params: { FS_THR_ENABLE: 6, FS_OPTIONS: 3, ...params } },
    ),
  ),

  scenario(
    'does not let "continue in AUTO" cover AUTO_RTL',
    async (rig) => {
      await onStation(rig);
      expect(await rig.probe.setMode('AUTO_RTL')).toBe(RESULT.accepted);
      await enters(rig, 'AUTO_RTL');
      rig.copter.setRcLink(false);
      await enters(rig, 'RTL');
    },
    { params: { FS_OPTIONS: 1 } },
  ),

  scenario(
    'has no fence action that follows the return path',
    async (rig) => {
      await launch(rig, sortie(RETURN_PATH_START));
      await rig.until(() => rig.copter.position.x > 20, 60);
      await rig.until(() => rig.copter.mode !== 'AUTO', 30);
      expect(rig.copter.mode).toBe('RTL');
    },
    { params: { FENCE_ENABLE: 1, FENCE_TYPE: 2, FENCE_RADIUS: 50, FENCE_ACTION: 6 } },
  ),

  scenario(
    "retraces its way out on the fence's SmartRTL action",
    async (rig) => {
      const { copter, until } = rig;
      await launch(rig, sortie(RETURN_PATH_START));
      await enters(rig, 'SMART_RTL', 90);
      const track = record(rig);
      const downS = await until(() => !copter.airborne, 90);
      expect(Math.min(...track.map((sample) => metresFrom(sample, 0, 30, 10)))).toBeLessThan(3);
      expect(Math.max(...track.map(({ position }) => position.z))).toBeLessThan(11);
      expect(metresFrom(copter, 0, 0, 0)).toBeLessThan(1);
      return { downS };
    },
    { params: { FENCE_ENABLE: 1, FENCE_TYPE: 2, FENCE_RADIUS: 50, FENCE_ACTION: 3 } },
  ),
];
