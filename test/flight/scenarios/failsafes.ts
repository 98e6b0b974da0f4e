// Failsafes and second faults, which must go the same way on the embedded copter and on real ArduCopter.
import { expect, test } from 'vitest';
import { RADIO_RETURN_PATH } from '../failsafe-params.js';
import { eastward, row } from '../rig.js';
import { closing, expectAllHomeApart, expectNoFailsafeCancelled } from '../support.js';
import { apartM, isHome } from '../truth.js';

/** Five drones at one height, whose pads are in line with the line: each straight way home passes the nearer stations. */
export const lineOfFive = (padSpacingM, params = {}) => ({
  line: eastward(250),
  drones: Array.from({ length: 5 }, (_, index) => ({
    pad: [-20 - index * padSpacingM, 0],
    radiusM: 28,
    copter: { params },
  })),
});

/** Nearest to the pads first. */
export const alongTheLine = (rig, plan) => plan.stations.map(({ sysid }) => rig.swarm.copter(sysid));

export async function failFarRadio(rig) {
  const plan = await rig.cover();
  const far = alongTheLine(rig, plan).at(-1);
  far.setRcLink(false);
  await rig.until(() => far.mode === 'RTL', 1);
  await rig.until(() => !far.armed, 5);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(rig.alerts(far.sysid)).not.toEqual([]);

  const others = rig.swarm.copters.filter((copter) => copter !== far);
  const isAtWork = ({ sysid }) => rig.view(sysid).phase === 'on-station';
  await rig.shown(far.sysid, () => others.every(isAtWork), 2);
  expect(others.map(({ mode }) => mode)).toEqual(others.map(() => 'AUTO'));
  await rig.recall();
  expectAllHomeApart(rig);
  expectNoFailsafeCancelled(rig);
}

export async function pauseLoseLeaderResume(rig, pauseAfterS) {
  await rig.dispatch(10);
  await rig.until(() => rig.swarm.copters.some(({ airborne }) => airborne));
  const leader = rig.swarm.copters.find(({ airborne }) => airborne);
  await rig.clock.advance(1000 * pauseAfterS);
  rig.station.pause();
  await rig.clock.advance(1500);
  leader.setSilent(true);
  await rig.clock.advance(5000);
  rig.station.resume();
  // Long enough for its mission to have taken it to its station, had it not stopped.
  await rig.clock.advance(100_000);
  expect(rig.closestM).toBeGreaterThanOrEqual(5);
  expect(rig.alerts(leader.sysid)).not.toEqual([]);
  leader.setSilent(false);
  await rig.allDown();
  expectAllHomeApart(rig);
}

export function failsafeScenarios(open) {
  const start = closing(open);
  const noteClosest = (rig, annotate) => annotate(`The closest approach was ${rig.closestM.toFixed(1)} m.`);

  test("the far drone's stock RC failsafe takes it home past a line of four", async ({ annotate }) => {
    const rig = await start(lineOfFive(5));
    await failFarRadio(rig);
    await noteClosest(rig, annotate);
  });

  test('recalled with one of them deaf, the others go round it and land at home', async ({ annotate }) => {
    const rig = await start(lineOfFive(5));
    const [deaf, ...others] = alongTheLine(rig, await rig.cover());
    const hoversAt = deaf.position;
    deaf.setDeaf(true);
    rig.station.recall();
    await rig.until(() => others.every(isHome), 7);
    expect(apartM(deaf.position, hoversAt)).toBeLessThan(2);
    expect(rig.alerts(deaf.sysid)).not.toEqual([]);
    deaf.setDeaf(false);
    expect(await rig.allDown(5)).toMatchObject({ notHome: [] });
    expectAllHomeApart(rig);
    await noteClosest(rig, annotate);
  });

  test("a pause in the launch, the leader's dead radio and a resume keep them apart", async ({ annotate }) => {
    const rig = await start({ line: eastward(200), drones: row(3, 6) });
    await pauseLoseLeaderResume(rig, 4);
    expect(rig.swarm.copters.filter(({ launchCount }) => launchCount > 0).length).toBeGreaterThan(1);
    await noteClosest(rig, annotate);
  });

  test('five RC failsafes at once follow their return paths, apart', async ({ annotate }) => {
    const rig = await start(lineOfFive(10, RADIO_RETURN_PATH));
    const { copters } = rig.swarm;
    await rig.cover();
    for (const copter of copters) copter.setRcLink(false);
    await rig.until(() => copters.every(({ mode }) => mode === 'AUTO_RTL'), 1);
    expect(await rig.finished(8)).toMatchObject({ notHome: [] });
    expectAllHomeApart(rig);
    expectNoFailsafeCancelled(rig);
    await noteClosest(rig, annotate);
  });
}
