import { describe, expect, it } from 'vitest';
import { common, decode } from '../../../src/mavlink/codec.js';
import { rig, sampleMission } from '../rig.js';
import { mockAutopilot } from './mock-autopilot.js';

const RESULT = common.MavMissionResult;
const latitudes = (items) => items.slice(1).map(({ lat, x }) => x ?? Math.round(lat * 1e7));
const expectHeld = (pilot, items) => expect(latitudes(pilot.mission)).toEqual(latitudes(items));

function missionRig(faults, options) {
  const parts = rig(options);
  const upload = (items, signal) => parts.clock.resolve(parts.network.uploadMission(1, items, signal));
  return { ...parts, pilot: mockAutopilot(parts, 1, faults), upload };
}

describe('a mission upload', () => {
  it('sends each item once on a clean link, and reads them back several at a time', async () => {
    const { clock, link, network, pilot, upload } = missionRig({ delayMs: 100 });
    const startMs = clock.now();
    await upload(sampleMission(12));
    expectHeld(pilot, sampleMission(12));
    expect(link.sent(common.MissionItemInt)).toHaveLength(12);
    expect(link.sent(common.MissionRequestInt)).toHaveLength(12);
    expect((clock.now() - startMs) / 200).toBe(13 + 3);
    expect(latitudes(await clock.resolve(network.downloadMission(1)))).toEqual(latitudes(pilot.mission));
  });

  it('matches replies on sender, target and mission type while two uploads interleave', async () => {
    const parts = rig();
    const pilots = [1, 2].map((sysid) => mockAutopilot(parts, sysid, { delayMs: 10 * sysid }));
    const missions = [sampleMission(10), sampleMission(14, 50)];
    const uploads = Promise.all(missions.map((items, index) => parts.network.uploadMission(index + 1, items)));
    await parts.clock.advance(90);
    pilots[0].say(common.MissionAck, { type: RESULT.NO_SPACE, missionType: 1 });
    pilots[0].say(common.MissionRequest, { seq: 0, missionType: 1 });
    pilots[1].say(common.MissionAck, { type: RESULT.NO_SPACE, targetSystem: 254 });
    pilots[1].say(common.MissionRequest, { seq: 0, targetComponent: 191 });
    await parts.clock.resolve(uploads);
    pilots.forEach((pilot, index) => expectHeld(pilot, missions[index]));
    expect(parts.link.sent(common.MissionItemInt)).toHaveLength(24);
  });

  it.each([1, 2, 3, 4, 5])('is verified at 700 ms, a fifth lost and no last acknowledgement: seed %i', async (seed) => {
    const { link, pilot, upload } = missionRig({ delayMs: 700, loss: 0.2, seed });
    pilot.says = (type, fields) => type !== common.MissionAck || fields.type !== RESULT.ACCEPTED;
    await upload(sampleMission());
    expectHeld(pilot, sampleMission());
    expect(new Set(link.sent(common.MissionRequestInt).map(({ seq }) => seq)).size).toBe(12);
  });

  it('is verified by read-back when no acknowledgement of any kind arrives', async () => {
    const { pilot, upload } = missionRig();
    pilot.says = (type) => type !== common.MissionAck;
    await upload(sampleMission());
    expectHeld(pilot, sampleMission());
  });

  it('gets through 30% loss with reordering, over an old mission', async () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { pilot, upload } = missionRig({ loss: 0.3, jitterMs: 200, seed });
      for (const items of [sampleMission(16), sampleMission(11, 70)]) {
        await upload(items);
        expectHeld(pilot, items);
      }
    }
  });

  it('fails when the link dies after item 1 over an old mission', async () => {
    const { pilot, upload } = missionRig();
    await upload(sampleMission());
    pilot.hears = (frame) => !(pilot.silent = decode(frame, common.MissionItemInt)?.seq === 2);
    await expect(upload(sampleMission(12, 70))).rejects.toMatchObject({ code: 'mission-unanswered' });
  });

  it('starts over after a blackout in which the vehicle gave up', async () => {
    const { clock, pilot, upload } = missionRig();
    clock.schedule(() => (pilot.silent = true), 100);
    clock.schedule(() => (pilot.silent = false), 9000);
    await upload(sampleMission());
    expectHeld(pilot, sampleMission());
  });

  it('fails when the vehicle accepts the mission and holds another', async () => {
    const { pilot, upload } = missionRig();
    pilot.stores = (item) => (item.seq === 4 ? { ...item, z: 5 } : item);
    await expect(upload(sampleMission())).rejects.toMatchObject({
      code: 'mission-mismatch',
      message: expect.stringContaining('item 4 has altitude 5 m'),
    });
  });

  it.each([
    [RESULT.NO_SPACE, /no space/],
    [RESULT.DENIED, /denied.*other station/],
  ])('reports refusal %i', async (type, reason) => {
    const { pilot, upload } = missionRig();
    pilot.hears = () => pilot.say(common.MissionAck, { type });
    await expect(upload(sampleMission())).rejects.toThrow(reason);
  });

  it('refuses a bad item before it touches the mission on board', async () => {
    const { link, upload } = missionRig();
    const items = sampleMission();
    items[8].lat = NaN;
    await expect(upload(items)).rejects.toThrow(/NaN/);
    expect(link.sent(common.MissionCount)).toEqual([]);
  });

  it('sends nothing once aborted, and the next upload is not misled by what remains of it', async () => {
    const { clock, link, pilot, upload } = missionRig();
    const abort = new AbortController();
    clock.schedule(() => abort.abort(), 95);
    await expect(upload(sampleMission(), abort.signal)).rejects.toMatchObject({ code: 'aborted' });
    const sentItems = link.sent(common.MissionItemInt).length;
    await clock.advance(3000);
    expect(link.sent(common.MissionItemInt)).toHaveLength(sentItems);
    pilot.hears = () => void (pilot.hears = () => true);
    pilot.say(common.MissionRequest, { seq: 4 });
    await upload(sampleMission(12, 70));
    expectHeld(pilot, sampleMission(12, 70));
    expect(link.sent(common.MissionItemInt)).toHaveLength(sentItems + 12);
  });

  it('keeps to the cap on each link, and an aborted waiter gives up its place', async () => {
    const parts = rig({ radio: { maxConcurrentUploads: 2 } });
    const { clock, link, second, network } = parts;
    const pilots = [1, 2, 3, 4, 5].map((sysid) => mockAutopilot({ clock, link: sysid < 5 ? link : second }, sysid));
    const abort = new AbortController();
    const uploads = Promise.allSettled(
      pilots.map((_, index) =>
        network.uploadMission(index + 1, sampleMission(), index === 2 ? abort.signal : undefined),
      ),
    );
    await clock.advance(50);
    expect(pilots.map(({ upload }) => Boolean(upload))).toEqual([true, true, false, false, true]);
    abort.abort();
    await clock.resolve(uploads);
    expect(pilots.map(({ mission }) => mission.length)).toEqual([12, 12, 0, 12, 12]);
  });
});
