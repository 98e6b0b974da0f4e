// `hoverline deploy` as a process of its own. `startSwarm` gives the embedded copter or the real one.
import { expect, test } from 'vitest';
import { deployOn } from '../../cli/deploy-scenarios.js';
import { endOf } from '../support.js';
import { fromPadM } from '../truth.js';

export function crashedDeployScenario(startSwarm) {
  test('motors that stop 12 m above the pad end deploy with a crash, and a non-zero exit', async () => {
    const { run, swarm } = await deployOn(startSwarm, '--hold 5 --yes --json');
    await run.event('covered');
    let fallen;
    swarm.onStep(() => {
      if (fallen) return;
      fallen = swarm.copters.find((copter) => fromPadM(copter) < 2 && copter.position.altitudeM < 12);
      fallen?.stopMotors();
    });
    const { code } = await run.ended;
    expect(fallen.crashed).toBe(true);
    expect(code).toBe(1);
    const { data } = await run.event('finished');
    expect(data.success).toBe(false);
    expect(endOf(data, fallen)).toMatchObject({ end: 'crashed' });
  });
}
