import { expect, test } from 'vitest';
import { eastward, embedded, MINUTE_MS, row } from '../flight/rig.js';
import { closing, expectAllHomeApart } from '../flight/support.js';
import { fromPadM, local } from '../flight/truth.js';

const start = closing(embedded);
const three = () => start({ line: eastward(200), drones: row(3, 4) });

test('a recall of one drone leaves the others on station', async () => {
  const rig = await three();
  await rig.cover();
  rig.station.recall(2);
  await rig.next('landed', { sysid: 2 });
  expect(rig.swarm.copters.map(({ airborne }) => airborne)).toEqual([true, false, true]);
  await rig.recall();
  expectAllHomeApart(rig);
});

test.each([5, 12, 18, 25, 32, 40, 48])('a recall %i s into the launch brings everyone home apart', async (afterS) => {
  const rig = await start({ line: eastward(600), drones: row(4, 3, () => ({ radiusM: 80 })), radio: { loss: 0.2 } });
  await rig.dispatch();
  await rig.next('verified');
  await rig.clock.advance(afterS * 1000);
  expect(await rig.recall()).toMatchObject({ notHome: [] });
  expectAllHomeApart(rig);
});

test('a pause holds the launch queue until the resume', async () => {
  const rig = await three();
  await rig.dispatch();
  await rig.next('launched');
  rig.station.pause();
  await rig.clock.advance(2 * MINUTE_MS);
  expect(rig.swarm.copters.filter(({ armCount }) => armCount > 0)).toHaveLength(1);
  rig.station.resume();
  await rig.next('covered');
  await rig.recall();
  expectAllHomeApart(rig);
});

test('a forgotten pause still ends above the reserve', async () => {
  const rig = await start({ line: eastward(600), drones: row(1, 4, () => ({ radiusM: 310 })) });
  await rig.dispatch();
  await rig.next('launched');
  await rig.clock.advance(20_000);
  rig.station.pause();
  await rig.finished(30);
  expectAllHomeApart(rig);
  expect(rig.swarm.copter(1).landings[0].chargeMah).toBeGreaterThanOrEqual(2000);
});

test('land-here and RTL warn that they give up separation', async () => {
  const rig = await three();
  const plan = await rig.cover();
  const [near, , far] = plan.stations.map(({ sysid }) => rig.swarm.copter(sysid));
  rig.station.landHere(far.sysid);
  rig.station.returnToLaunch(near.sysid);
  await rig.until(() => !far.armed && !near.armed);
  expect(rig.said('separation').filter(({ message }) => message.includes('gives up separation'))).toHaveLength(2);
  expect(fromPadM(far)).toBeGreaterThan(100);
  expect(fromPadM(near)).toBeLessThan(2);
  expect(await rig.recall()).toMatchObject({ success: false, notHome: [far.sysid] });
});

test('a drone is held, with an alert, when another is blown into its way', async () => {
  const drones = [
    { pad: [110, -10], radiusM: 42 },
    { pad: [-250, 0], radiusM: 42 },
  ];
  const rig = await start({ line: eastward(150), drones, settings: { flight: { healAfterS: 600 } } });
  const plan = await rig.cover();
  const [blown, homing] = rig.swarm.copters;
  const [from, to] = plan.sorties
    .find(({ sysid }) => sysid === 2)
    .homebound.flat()
    .slice(-3, -1)
    .map(local);
  const hovering = local(blown.position);
  const ontoTrack = Object.fromEntries(
    ['x', 'y', 'z'].map((axis) => [axis, 0.3 * from[axis] + 0.7 * to[axis] - hovering[axis]]),
  );
  blown.push({ ...ontoTrack, y: ontoTrack.y + 15 });
  await rig.clock.advance(2 * MINUTE_MS);
  rig.station.recall(2);
  await rig.until(() => homing.velocity.x < -8);
  blown.push(ontoTrack);
  const alert = await rig.next('separation');
  expect(alert).toMatchObject({
    level: 'alert',
    sysid: 2,
    message: expect.stringMatching(/Drone 2 (is being held|gives way)/),
  });
  await rig.next('landed', { sysid: 2 });
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
});
