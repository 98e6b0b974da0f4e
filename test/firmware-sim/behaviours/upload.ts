import { expect } from 'vitest';
import { common } from '../../../src/mavlink/codec.js';
import { createProbe, HOME_ITEM, land, takeoff, waypoint } from '../probe.js';
import { expectNear, scenario } from './scenario.js';

const ACK = { accepted: 0, invalidSequence: 13, denied: 14, cancelled: 15 };
const MISSION = [takeoff(10), waypoint(20, 0, 10), land(0, 0)];

export const UPLOAD = [
  scenario('puts home in the place of item 0, and leaves it out of the total', async ({ probe, copter }) => {
    await probe.ask(common.MissionCount, { count: 2 }, common.MissionRequest);
    await probe.ask(common.MissionItemInt, { ...waypoint(500, 500, 50), seq: 0 }, common.MissionRequest);
    const ack = await probe.ask(common.MissionItemInt, { ...takeoff(10), seq: 1 }, common.MissionAck);
    expect(ack.type).toBe(ACK.accepted);
    expect(probe.heard(common.MissionRequestInt)).toEqual([]);

    const [home] = await probe.download();
    expect(home).toMatchObject({ command: 16, frame: 0 });
    expectNear(home.x / 1e7, copter.pad.lat, 1e-5);
    expectNear(home.y / 1e7, copter.pad.lon, 1e-5);
    expectNear(home.z, 584, 0.5);
    expect((await probe.current()).total).toBe(1);
  }),

  scenario('refuses a repeated item, and goes on with the upload', async ({ probe }) => {
    await probe.upload([takeoff(10), land(0, 0)], 2);
    const send = async (item, seq) =>
      (await probe.ask(common.MissionItemInt, { ...item, seq }, common.MissionAck)).type;
    expect(await send(takeoff(10), 1)).toBe(ACK.invalidSequence);
    expect(await send(land(0, 0), 2)).toBe(ACK.accepted);
  }),

  scenario('asks again each second, gives up after 8 s, and keeps half of the upload', async ({ probe, until }) => {
    await probe.upload(MISSION);
    await probe.upload([takeoff(33), waypoint(99, 0, 33), land(99, 0)], 2);
    const since = probe.frames.length;
    const givesUpS = await until(() => probe.heard(common.MissionAck, since).length > 0, 20);
    expectNear(givesUpS, 8, 1);
    expect(probe.latest(common.MissionAck).type).toBe(ACK.cancelled);
    expectNear(probe.heard(common.MissionRequest, since).filter(({ seq }) => seq === 2).length, 7, 1);
    expect((await probe.download()).slice(1)).toMatchObject([{ z: 33 }, { z: 10 }, { y: HOME_ITEM.y }]);
  }),

  scenario('sends telemetry at a quarter of the rate during an upload', async ({ probe, wait }) => {
    await probe.stream(common.GlobalPositionInt, 5);
    await probe.upload(MISSION, 2);
    const since = probe.frames.length;
    await wait(5);
    const [first, second] = probe.heard(common.GlobalPositionInt, since);
    expectNear(second.timeBootMs - first.timeBootMs, 800, 50);
  }),

  scenario('reads back less than it was sent', async ({ probe }) => {
    const changeSpeed = { command: 178, frame: 2, param1: 1, param2: 7, param3: -1 };
    await probe.upload([{ ...waypoint(20, 0, 12.3456, 1.7), param2: 3 }, changeSpeed]);
    const [, point, speed] = await probe.download();
    expect(point).toMatchObject({ frame: 3, param1: 1, param2: 0, z: expect.closeTo(12.34, 4) });
    expect(speed).toMatchObject({ ...changeSpeed, frame: 0 });
  }),

  scenario('during an upload, denies read-back and other senders, but lets this one start over', async (rig) => {
    const { probe, swarm, clock } = rig;
    const other = createProbe(swarm.link(), clock, { ownId: 254 });
    await probe.upload(MISSION, 2);
    expect((await probe.ask(common.MissionRequestList, {}, common.MissionAck)).type).toBe(ACK.denied);
    const isForOther = ({ targetSystem }) => targetSystem === 254;
    expect((await other.ask(common.MissionCount, { count: 2 }, common.MissionAck, isForOther)).type).toBe(ACK.denied);
    expect((await probe.upload(MISSION)).type).toBe(ACK.accepted);
  }),
];
