import { describe, it } from 'vitest';
import { findArducopter, startSitl } from '../../firmware-sim/sitl.js';
import { flyEmbedded, SCENARIOS } from '../firmware-sim/behaviours/all.js';
import { copterAt, rigOf } from '../firmware-sim/probe.js';

const SPEEDUP = 4;
const AGREED_SHARE = 0.1;
/** In seconds, metres or metres a second. A tenth of a small figure is finer than telemetry can show. */
const FINEST = 1;

async function flyReal({ fly, copter, cold, world }, firstInstance) {
  const swarm = await startSitl({ copters: [copterAt(1, 0, 0, copter)], ...world, speedup: SPEEDUP, firstInstance });
  try {
    const rig = rigOf(swarm, swarm.clock, () => swarm.copter(1).bootMs);
    if (!cold) await swarm.ready();
    return await Promise.race([fly(rig), swarm.failed.then((error) => Promise.reject(error))]);
  } finally {
    await swarm.close();
  }
}

describe.skipIf(!findArducopter()).concurrent('real ArduCopter, like the embedded copter,', () => {
  for (const [index, scenario] of SCENARIOS.entries()) {
    it(scenario.name, async ({ expect }) => {
      const real = (await flyReal(scenario, 30 + (index % 10))) ?? {};
      const embedded = await flyEmbedded(scenario);
      for (const [name, figure] of Object.entries(real)) {
        const both = `${name}: real ${figure.toFixed(1)}, embedded ${embedded[name].toFixed(1)}`;
        console.log(`${scenario.name}: ${both}`);
        expect
          .soft(Math.abs(embedded[name] - figure), both)
          .toBeLessThanOrEqual(Math.max(FINEST, AGREED_SHARE * figure));
      }
    });
  }
});
