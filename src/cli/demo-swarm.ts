// The field that `hoverline demo` flies over, and the clock that it flies by.
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_HOME, Ground } from '../../firmware-sim/ground.js';
import { createSteppedClock, type SteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm, type Swarm } from '../../firmware-sim/swarm.js';
import type { FleetEntry } from '../planning/types.js';
import type { LatLon } from '../site/types.js';

export interface DemoSwarm {
  line: LatLon[];
  fleet: FleetEntry[];
  swarm: Swarm;
  clock: SteppedClock;
  close(): Promise<void>;
}

const NAMES = ['Alpha', 'Bravo', 'Charlie', 'Delta', 'Echo', 'Foxtrot', 'Golf', 'Hotel', 'India', 'Juliett'];
const PAD_SPACING_M = 55;
const LAND_WHEN_EMPTY = { BATT_CRT_MAH: 500, BATT_FS_CRT_ACT: 1 };
const STEP_MS = 100;

function place(x: number, y: number): LatLon {
  const { lat, lon } = new Ground(DEFAULT_HOME).locate({ x, y, z: 0 });
  return { lat, lon };
}

/** Its clock is stepped rather than scaled, so that a busy machine slows the flight and never times it out. */
export function startDemoSwarm(count: number, speedup: number): DemoSwarm {
  const fleet = NAMES.slice(0, count).map((name, index) => ({
    sysid: index + 1,
    name,
    radiusM: 36 + 4 * (index % 3),
    altitudeM: 20 + 4 * ((index * 3) % 4),
  }));
  const copters = fleet.map(({ sysid }, index) => ({
    sysid,
    ...place(90 + index * PAD_SPACING_M, -30),
    params: LAND_WHEN_EMPTY,
  }));
  const clock = createSteppedClock(Date.now());
  const swarm = createSwarm({ scheduler: clock, copters, skipBoot: true, wind: { speedMps: 3, fromDeg: 250 } });

  let running = true;
  const pacing = (async () => {
    for (let dueMs = performance.now(); running;) {
      await clock.advance(STEP_MS);
      dueMs = Math.max(dueMs + STEP_MS / speedup, performance.now() - STEP_MS);
      await sleep(Math.max(0, dueMs - performance.now()));
    }
  })();
  return {
    line: [place(0, 0), place(300, 40), place(560, 0)],
    fleet,
    swarm,
    clock,
    async close() {
      await swarm.close();
      running = false;
      await pacing;
    },
  };
}
