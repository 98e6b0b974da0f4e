import type { SchedulerLike } from 'rxjs';
import { Airwaves } from './airwaves.js';
import { ApproachWatch } from './approach.js';
import { checkCopters, findCopter } from './copter-list.js';
import { airOf } from './copter/body.js';
import { Copter, STEP_MS, type World } from './copter/copter.js';
import { Ground } from './ground.js';
import { Random } from './random.js';
import type {
  Aircraft,
  ElevationAt,
  EmbeddedCopter,
  EmbeddedCopterOptions,
  RadioFaults,
  Swarm,
  Wind,
} from './types.js';
import { addScaled, copy } from './vector.js';

export { DEFAULT_HOME, padsInRow } from './ground.js';
export type * from './types.js';

export interface SwarmOptions {
  scheduler: SchedulerLike;
  /** Two may share a system id, as misconfigured aircraft do. */
  copters: EmbeddedCopterOptions[];
  /** Default 1. */
  seed?: number;
  wind?: Wind;
  /** Default level. The copters know nothing of it. */
  elevationAt?: ElevationAt;
  radio?: RadioFaults;
  /** Starts ready to arm, without the 41 s that the position estimate takes. A battery swap still takes them. */
  skipBoot?: boolean;
}

export interface EmbeddedSwarm extends Swarm<EmbeddedCopter> {
  setWind(wind: Wind | undefined): void;
  /** Every copter reports it in ADSB_VEHICLE once a second, until the returned function is called. */
  addAircraft(aircraft: Aircraft): () => void;
}

/** On a machine that cannot keep up, time is given up rather than the event loop. */
const MOST_STEPS_AT_ONCE = 20;

/** Embedded copters, switched on now and stepped by `scheduler` until `close`. */
export function createSwarm(options: SwarmOptions): EmbeddedSwarm {
  const { scheduler, seed = 1, skipBoot = false } = options;
  const ground = new Ground(checkCopters(options.copters), options.elevationAt);
  const airwaves = new Airwaves(scheduler, seed);
  airwaves.set(options.radio ?? {});
  const world: World = { scheduler, ground, airwaves, aircraft: new Set(), air: airOf(options.wind) };
  const copters = options.copters.map((copter, index) => new Copter(copter, world, new Random(seed, index), skipBoot));
  const watch = new ApproachWatch(copters);
  const hooks = new Set<(nowMs: number) => void>();

  let steppedToMs = scheduler.now();
  const stepping = scheduler.schedule(function () {
    const nowMs = scheduler.now();
    steppedToMs = Math.max(steppedToMs, nowMs - MOST_STEPS_AT_ONCE * STEP_MS);
    // A real timer may fire a little early.
    while (steppedToMs + STEP_MS / 2 <= nowMs) {
      steppedToMs += STEP_MS;
      for (const { position, velocity } of world.aircraft) addScaled(position, velocity, STEP_MS / 1000);
      for (const copter of copters) copter.step();
      watch.sample(steppedToMs);
      for (const hook of hooks) hook(steppedToMs);
    }
    this.schedule(undefined, Math.max(0, steppedToMs + STEP_MS - scheduler.now()));
  }, STEP_MS);

  return {
    copters,
    radio: airwaves,
    get closestApproach() {
      return watch.closest;
    },
    copter: (sysid) => findCopter(copters, sysid),
    link: (linkOptions) => airwaves.link(linkOptions),
    connect: (address) => airwaves.connect(address),
    setWind(wind) {
      world.air = airOf(wind);
    },
    addAircraft(aircraft) {
      const flying = { ...aircraft, position: copy(aircraft.position) };
      world.aircraft.add(flying);
      return () => void world.aircraft.delete(flying);
    },
    onStep(hook) {
      hooks.add(hook);
      return () => void hooks.delete(hook);
    },
    close() {
      stepping.unsubscribe();
      return airwaves.close();
    },
  };
}
