// Drones that their own failsafes bring home, and those that make room for them.
import { expect, test } from 'vitest';
import { embedded } from '../rig.js';
import { alongTheLine, failFarRadio, failsafeScenarios, lineOfFive } from '../scenarios/failsafes.js';
import { closing, expectAllHomeApart, expectNoFailsafeCancelled } from '../support.js';

const start = closing(embedded);
const LOSSY = { loss: 0.2, delayMs: 30, jitterMs: 30 };

failsafeScenarios(embedded);

// Healing moves drones along the line, which may take them out of the way by chance.
test("with no healing, the rest still keep clear of the far drone's RC failsafe", async () => {
  await failFarRadio(await start({ ...lineOfFive(5), settings: { flight: { authority: 'propose' } } }));
});

// The two on failsafes are beyond any command, so only the other pairs are judged.
test.each([1, 2, 3])(
  'the rest give way to two failsafes at once, with a fifth of frames lost (seed %i)',
  async (seed) => {
    const rig = await start({ ...lineOfFive(10), seed, radio: LOSSY });
    const [, , middle, , far] = alongTheLine(rig, await rig.cover());
    const closest = rig.meterClosest((a, b) => ![a, b].every((copter) => copter === middle || copter === far));
    middle.setRcLink(false);
    far.setRcLink(false);
    await rig.until(() => !middle.armed && !far.armed, 5);
    await rig.recall();
    expect(closest.distanceM).toBeGreaterThanOrEqual(5);
    expect([middle.mode, far.mode]).toEqual(['RTL', 'RTL']);
    expectNoFailsafeCancelled(rig);
    expect(rig.said('error')).toEqual([]);
  },
);

test.each([0, 0.5, 1.5, 3])(
  'a failsafe that starts %f s into a stop is not cancelled, with a fifth of frames lost',
  async (afterS) => {
    const rig = await start({ ...lineOfFive(10), seed: 1 + 2 * afterS, radio: LOSSY });
    await rig.dispatch();
    const isCruising = ({ velocity }) => velocity.x > 8;
    await rig.until(() => rig.swarm.copters.some(isCruising));
    const leader = rig.swarm.copters.find(isCruising);
    // The failsafe starts a second after the link is lost.
    rig.clock.schedule(() => leader.setRcLink(false), 1000 * afterS);
    await rig.clock.advance(800);
    rig.station.pause();
    await rig.clock.advance(10_000);
    expect(leader.mode).toBe('RTL');
    await rig.recall();
    expectNoFailsafeCancelled(rig);
    expectAllHomeApart(rig);
  },
);

test('the time that a drone spends giving way is short, and is reported', async () => {
  const rig = await start(lineOfFive(10));
  const [near, , , , far] = alongTheLine(rig, await rig.cover());
  // A pilot's course is no path that a station could have been placed off.
  far.pilotFly({ x: (near.position.x - far.position.x) / 40, y: (near.position.y - far.position.y) / 40, z: 0 });
  await rig.next('giving-way', { sysid: near.sysid, minutes: 1 });
  await rig.clock.advance(15_000);
  far.pilotFly({ x: 0, y: 4, z: 0 });
  await rig.shown(near.sysid, ({ state }) => state === 'on-station', 2);
  await rig.clock.advance(20_000);
  far.pilotSwitch('RTL');
  const { outsideMissionS } = await rig.recall();

  const changes = near.modeChanges.filter(({ atMs }) => atMs > rig.said('covered')[0].atMs);
  const trueS =
    changes.reduce((sum, { atMs, from }, at) => sum + (from === 'GUIDED' ? atMs - changes[at - 1].atMs : 0), 0) / 1000;
  expect(trueS).toBeGreaterThan(0);
  expect(trueS).toBeLessThan(60);
  expect(Math.abs(outsideMissionS.find(({ sysid }) => sysid === near.sysid).seconds - trueS)).toBeLessThan(5);
  expectAllHomeApart(rig);
});
