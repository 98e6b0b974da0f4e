// The copters that `hoverline demo` flies, and the clock that they fly by.
import { setTimeout as sleep } from 'node:timers/promises';
import { createSteppedClock, type SteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm, type Swarm } from '../../firmware-sim/swarm.js';
import type { DemoField } from './demo-site.js';
import { paramsOf, type SimWorld } from './sim-world.js';

export interface DemoSwarm extends DemoField {
  swarm: Swarm;
  clock: SteppedClock;
  close(): Promise<void>;
}

const LAND_WHEN_EMPTY = { BATT_CRT_MAH: 500, BATT_FS_CRT_ACT: 1 };
const STEP_MS = 100;

/** Its clock is stepped rather than scaled, so that a busy machine slows the flight and never times it out. */
export function startDemoSwarm(field: DemoField, speedup: number, world: SimWorld = {}): DemoSwarm {
  const copters = field.fleet.map((entry, index) => ({
    sysid: entry.sysid,
    ...field.pads[index]!,
    params: { ...LAND_WHEN_EMPTY, ...paramsOf(entry) },
  }));
  const clock = createSteppedClock(Date.now());
  const swarm = createSwarm({ scheduler: clock, copters, skipBoot: true, ...world });

  let running = true;
  const pacing = (async () => {
    for (let dueMs = performance.now(); running;) {
      await clock.advance(STEP_MS);
      dueMs = Math.max(dueMs + STEP_MS / speedup, performance.now() - STEP_MS);
      await sleep(Math.max(0, dueMs - performance.now()));
    }
  })();
  return {
    ...field,
    swarm,
    clock,
    async close() {
      await swarm.close();
      running = false;
      await pacing;
    },
  };
}
