// `hoverline deploy` as a process of its own, over UDP. `startSwarm` gives the embedded copter or the real one.
import { existsSync, statSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { eastward } from '../flight/rig.js';
import { darkM, isHome, place } from '../flight/truth.js';
import { freeUdpPort, geojson, hoverline, workFolder } from './run.js';

const LINE = eastward(200);
const FLEET = [1, 2, 3].map((sysid) => ({ sysid, radiusM: 40, altitudeM: 15 + 5 * sysid }));

async function overUdp() {
  const port = await freeUdpPort();
  return [`udpin:127.0.0.1:${port}`, `udpout:127.0.0.1:${port}`];
}

/** The command and the copters start at the same moment. */
export async function deployOn(startSwarm, flags, wire = overUdp, start = hoverline) {
  const rows = FLEET.map(({ sysid, radiusM, altitudeM }) => `${sysid},${radiusM},${altitudeM}\n`);
  const folder = workFolder({
    'line.geojson': geojson(LINE),
    'fleet.csv': `sysid,radius_m,altitude_m\n${rows.join('')}`,
  });
  const [stationEnd, swarmEnd] = await wire(folder);
  const again = () => start(`deploy --link ${stationEnd} --line line.geojson --fleet fleet.csv ${flags}`, folder);
  const run = again();
  const swarm = await startSwarm(FLEET.map(({ sysid }) => ({ sysid, ...place([40 * sysid, -20]) })));
  onTestFinished(() => swarm.close());
  swarm.connect(swarmEnd);
  return { run, again, swarm, folder };
}

async function expectSuccess(run) {
  const { code } = await run.ended;
  const said = run.events().map(({ message }) => message);
  expect(code, said.join('\n')).toBe(0);
}

export function expectEachFlewOnce(swarm) {
  expect(swarm.copters.map((copter) => [copter.launchCount, isHome(copter)])).toEqual(FLEET.map(() => [1, true]));
  expect(swarm.closestApproach.distanceM).toBeGreaterThanOrEqual(5);
}

export function deployScenarios(startSwarm) {
  test('deploy covers 200 m with three copters, and exits 0 with all on their pads', async ({ annotate }) => {
    const { run, swarm } = await deployOn(startSwarm, '--hold 10 --yes --json');
    await run.event('covered');
    expect(darkM(LINE, FLEET, swarm)).toBe(0);
    await expectSuccess(run);
    expectEachFlewOnce(swarm);
    const { data } = await run.event('dispatched');
    expect(existsSync(data.journal)).toBe(true);
    expect(statSync(data.tlog).size).toBeGreaterThan(10_000);
    await annotate(run.events().findLast(({ type }) => type === 'ready').message);
  });

  test('killed in mid-flight and started again, deploy brings the same flight to its end', async () => {
    const { run, again, swarm } = await deployOn(startSwarm, '--hold 10 --yes --json');
    await run.event('launched');
    run.child.kill('SIGKILL');
    await run.ended;
    const second = again();
    await second.event('resumed');
    await second.event('covered');
    expect(darkM(LINE, FLEET, swarm)).toBe(0);
    await expectSuccess(second);
    expectEachFlewOnce(swarm);
  });
}
