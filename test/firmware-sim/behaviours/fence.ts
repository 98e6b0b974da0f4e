import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { hover, takeoff, waypoint } from '../probe.js';
import { enters, expectNear, hoverAt, launch, metresFrom, RESULT, scenario } from './scenario.js';

const FENCE_LIST = { missionType: 1 };
const ON = { FENCE_ENABLE: 1, FENCE_TYPE: 4 };
const ANSWER = { accepted: 0, error: 1 };

const fenceItem = (command, x, y, param1) => ({ ...waypoint(x, y, 0), command, param1 });
const circle = (keep, x, y, radiusM) => fenceItem(keep === 'in' ? 5003 : 5004, x, y, radiusM);
const WALL = [
  [40, -20],
  [60, -20],
  [60, 20],
  [40, 20],
].map(([x, y]) => fenceItem(5002, x, y, 4));
const round = (count) =>
  Array.from({ length: count }, (_, at) =>
    fenceItem(5001, 90 * Math.cos((6.28 * at) / count), 90 * Math.sin((6.28 * at) / count), count),
  );

async function upload({ probe }, items) {
  let reply = await probe.ask(common.MissionCount, { ...FENCE_LIST, count: items.length }, common.MissionRequest);
  for (const [seq, item] of items.entries()) {
    const replyType = seq === items.length - 1 ? common.MissionAck : common.MissionRequest;
    reply = await probe.ask(common.MissionItemInt, { ...item, ...FENCE_LIST, seq }, replyType);
  }
  return reply.type;
}

const storedCount = async ({ probe }) =>
  (await probe.ask(common.MissionRequestList, FENCE_LIST, common.MissionCount)).count;

export const FENCE = [
  scenario('stores a fence whole or not at all, and counts no lone circle in FENCE_TOTAL', async (rig) => {
    const { probe } = rig;
    expect(await upload(rig, [circle('out', 50, 0, 12.5)])).toBe(ANSWER.accepted);
    expect(await probe.parameter('FENCE_TOTAL')).toBe(0);
    expect(await upload(rig, WALL.slice(0, 3))).toBe(ANSWER.error);
    const { x, y } = circle('out', 50, 0, 0);
    const held = await probe.ask(common.MissionRequestInt, { ...FENCE_LIST, seq: 0 }, common.MissionItemInt);
    expect(held).toMatchObject({ command: 5004, param1: 12.5, frame: 0, x, y });
    expect([await upload(rig, round(69)), await upload(rig, round(70))]).toEqual([ANSWER.accepted, ANSWER.error]);
    expect([await storedCount(rig), await probe.parameter('FENCE_TOTAL')]).toEqual([69, 71]);
  }),

  scenario(
    'flies its mission into an exclusion fence, and then returns',
    async (rig) => {
      await upload(rig, WALL);
      await rig.wait(3);
      await launch(rig, [takeoff(15), hover(100, 0, 15)]);
      await rig.until(() => rig.copter.position.x > 20, 60);
      await enters(rig, 'RTL', 30);
      expectNear(rig.copter.position.x, 42, 3);
      await rig.wait(1);
      if ('fenceBreaches' in rig.copter) expect(rig.copter.fenceBreaches).toBe(1);
    },
    { params: ON },
  ),

  scenario(
    'ignores a GUIDED target that its fence forbids',
    async (rig) => {
      await upload(rig, WALL);
      await rig.wait(3);
      await hoverAt(rig, 5, 10);
      await rig.probe.setMode('GUIDED');
      rig.probe.goTo(50, 0, 10);
      await rig.wait(6);
      expect(metresFrom(rig.copter, 5, 0, 10)).toBeLessThan(1.5);
    },
    { params: ON },
  ),

  scenario(
    'arms only inside every inclusion area, unless FENCE_OPTIONS joins them',
    async (rig) => {
      await upload(rig, [circle('in', 0, 0, 40), circle('in', 200, 0, 40)]);
      await rig.probe.setMode('GUIDED');
      await rig.wait(3);
      expect(await rig.probe.arm()).toBe(RESULT.failed);
      rig.copter.setParam('FENCE_OPTIONS', 2);
      await rig.wait(3);
      expect(await rig.probe.arm()).toBe(RESULT.accepted);
    },
    { params: ON },
  ),
];
