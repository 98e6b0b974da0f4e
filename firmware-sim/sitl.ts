import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { SchedulerLike } from 'rxjs';
import { realTimeScheduler } from '../src/clock.js';
import { HoverlineError } from '../src/errors.js';
import { Airwaves } from './airwaves.js';
import { ApproachWatch } from './approach.js';
import { requireArducopter } from './ardupilot/binary.js';
import { Feed, findFreePort } from './ardupilot/feed.js';
import { Instance } from './ardupilot/instance.js';
import { RealCopter } from './ardupilot/real-copter.js';
import { checkCopters, findCopter } from './copter-list.js';
import { Ground } from './ground.js';
import type { CopterOptions, ElevationAt, RadioFaults, SimCopter, Swarm, Wind } from './types.js';

export { findArducopter, requireArducopter } from './ardupilot/binary.js';

export interface SitlOptions {
  copters: CopterOptions[];
  /** Default 1. */
  speedup?: number;
  /** Of the radio's faults. Default 1. */
  seed?: number;
  radio?: RadioFaults;
  wind?: Wind;
  /** Default level. It is served to each copter as terrain data, since that is where SITL's physics takes it from. */
  elevationAt?: ElevationAt;
  /** ArduPilot's `-I` for the first copter. No port depends on it. Default 0. */
  firstInstance?: number;
  /** Default: from ARDUCOPTER or PATH. */
  binary?: string;
  /** Cuts short the waits for the start and for `ready`. The swarm must still be closed. */
  signal?: AbortSignal;
}

export interface SitlCopter extends SimCopter {
  /** On its own clock, which falls behind the scheduler's when the machine is busy. */
  readonly bootMs: number;
}

/** Real time at the swarm's speed-up, with the stepped clock's ways of waiting. */
export interface SitlClock extends SchedulerLike {
  advance(ms: number): Promise<void>;
  until(predicate: () => unknown, limitMs: number): Promise<void>;
  resolve<T>(promise: Promise<T>, limitMs?: number): Promise<T>;
}

export interface SitlSwarm extends Swarm<SitlCopter> {
  /** Give it to a station that is to keep pace with the copters. */
  readonly clock: SitlClock;
  /** Resolves once every live copter has the position estimate that arming in GUIDED needs. */
  ready(): Promise<void>;
  /** Resolves, with the error to show, if a process ends that was neither killed nor closed. */
  readonly failed: Promise<HoverlineError>;
}

const STEP_MS = 100;
/** In real time, since a busy machine starts processes no faster at a high speed-up. */
const START_LIMIT_MS = 60_000;
const READY_LIMIT_MS = 180_000;

function createSitlClock(speedup: number): SitlClock {
  const scheduler = realTimeScheduler(speedup);
  const advance = (ms: number): Promise<void> => new Promise((resolve) => scheduler.schedule(() => resolve(), ms));
  async function until(predicate: () => unknown, limitMs: number): Promise<void> {
    const endMs = scheduler.now() + limitMs;
    while (!predicate()) {
      if (scheduler.now() > endMs) throw new Error(`Still false after ${limitMs} ms: ${String(predicate)}`);
      await advance(STEP_MS / 2);
    }
  }
  return {
    ...scheduler,
    advance,
    until,
    async resolve(promise, limitMs = 600_000) {
      let settled = false;
      const markSettled = (): void => void (settled = true);
      promise.then(markSettled, markSettled);
      await until(() => settled, limitMs);
      return promise;
    },
  };
}

/** Starts one ArduCopter process for each copter, and resolves once ground truth flows from all, early in their boot. */
export async function startSitl(options: SitlOptions): Promise<SitlSwarm> {
  const { speedup = 1, seed = 1, firstInstance = 0, wind, signal, binary = requireArducopter() } = options;
  const ground = new Ground(checkCopters(options.copters), options.elevationAt);
  const clock = createSitlClock(speedup);
  const airwaves = new Airwaves(clock, seed);
  airwaves.set(options.radio ?? {});

  const root = mkdtempSync(join(tmpdir(), 'hoverline-sitl-'));
  const feeds: Feed[] = [];
  const instances: Instance[] = [];
  const copters: RealCopter[] = [];
  const hooks = new Set<(nowMs: number) => void>();
  let watch: ApproachWatch | undefined;
  let failure: HoverlineError | undefined;
  let reportFailure: (error: HoverlineError) => void;
  const failed = new Promise<HoverlineError>((resolve) => (reportFailure = resolve));

  const stepping = clock.schedule(function () {
    watch?.sample(clock.now());
    for (const hook of hooks) hook(clock.now());
    this.schedule(undefined, STEP_MS);
  }, STEP_MS);

  const killAll = (): void => copters.forEach((copter) => copter.kill());
  const removeFolders = (): void => rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  const onExit = (): void => {
    killAll();
    removeFolders();
  };
  process.once('exit', onExit);

  async function close(): Promise<void> {
    stepping.unsubscribe();
    for (const feed of feeds) feed.close();
    for (const instance of instances) instance.kill();
    await Promise.all([airwaves.close(), ...instances.map(({ ended }) => ended)]);
    removeFolders();
    process.off('exit', onExit);
  }

  async function launch(copter: CopterOptions, index: number): Promise<void> {
    const [truth, radio] = [await Feed.open(), await Feed.open()];
    feeds.push(truth, radio);
    const ports = { truth: truth.port, radio: radio.port, sticks: await findFreePort() };
    const folder = join(root, String(index));
    const instance = new Instance({
      binary,
      folder,
      instance: firstInstance + index,
      speedup,
      copter,
      wind,
      ground,
      ports,
    });
    instances.push(instance);
    const antenna = airwaves.addAntenna(copter.sysid, (bytes) => {
      real.overhear(bytes);
      radio.send(bytes);
    });
    void instance.ended.then((how) => {
      if (stepping.closed || !real.alive) return;
      const message = `ArduCopter ${copter.sysid} stopped by itself, with ${how}; check that ${binary} is a SITL build`;
      reportFailure((failure ??= new HoverlineError('sitl-failed', message)));
      real.fall();
    });
    const real = new RealCopter(copter, { clock, ground, instance, feed: truth, antenna, sticksPort: ports.sticks });
    radio.onFrame = ({ bytes }) => real.alive && airwaves.broadcast(antenna, bytes);
    copters.push(real);
  }

  async function waitForAll(what: string, isThere: (copter: RealCopter) => boolean, limitMs: number): Promise<void> {
    const late = (): RealCopter | undefined => copters.find((copter) => copter.alive && !isThere(copter));
    const endMs = clock.now() + limitMs * speedup;
    const isOver = (): boolean => stepping.closed || signal?.aborted === true || !late();
    await clock.until(() => failure ?? (isOver() || clock.now() > endMs), Infinity);
    if (failure) throw failure;
    if (isOver()) return;
    const message = `ArduCopter ${late()?.sysid} had no ${what} after ${limitMs / 1000} s; start fewer, or lower the speed-up`;
    throw new HoverlineError('sitl-failed', message);
  }

  try {
    for (const [index, copter] of options.copters.entries()) await launch(copter, index);
    watch = new ApproachWatch(copters);
    await waitForAll('telemetry', ({ observed }) => observed, START_LIMIT_MS);
  } catch (error) {
    await close();
    throw error;
  }

  return {
    clock,
    copters,
    failed,
    close,
    radio: airwaves,
    get closestApproach() {
      return watch.closest;
    },
    ready: () => waitForAll('position estimate', ({ navigating }) => navigating, READY_LIMIT_MS),
    copter: (sysid) => findCopter(copters, sysid),
    link: (linkOptions) => airwaves.link(linkOptions),
    connect: (address) => airwaves.connect(address),
    onStep(hook) {
      hooks.add(hook);
      return () => void hooks.delete(hook);
    },
  };
}
