// A station and a swarm on one clock. It needs no test runner, so the benchmarks fly it too.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeGroundFile } from '../../firmware-sim/ground-file.js';
import { startSitl } from '../../firmware-sim/sitl.js';
import { createSteppedClock } from '../../firmware-sim/stepped-clock.js';
import { createSwarm } from '../../firmware-sim/swarm.js';
import { createGroundStation } from '../../src/station/station.js';
import { darkM, distanceM, elevationsOf, place } from './truth.js';

export const MINUTE_MS = 60_000;
const SITL_SPEEDUP = 4;

/** Drones on pads in a row, 20 m south of a line that runs east from the origin. */
export function row(count, spacingM, more = () => ({})) {
  return Array.from({ length: count }, (_, index) => ({ pad: [index * spacingM, -20], ...more(index) }));
}

export const eastward = (lengthM) => [
  [0, 0],
  [lengthM, 0],
];

const coptersOf = ({ drones, strangers = [] }) =>
  [...drones, ...strangers].map(({ pad, copter }, index) => ({ sysid: index + 1, ...place(pad), ...copter }));

const worldOf = ({ seed, wind, radio, ground }) => ({ seed, wind, radio, elevationAt: ground && elevationsOf(ground) });

export function embedded(scene) {
  const clock = createSteppedClock();
  const { skipBoot = true } = scene;
  const swarm = createSwarm({ scheduler: clock, copters: coptersOf(scene), ...worldOf(scene), skipBoot });
  return new Rig(scene, swarm, clock, true);
}

export async function real(scene) {
  const { speedup = SITL_SPEEDUP } = scene;
  const drones = scene.drones.map((drone) => ({ ...drone, copter: drone.realCopter ?? drone.copter }));
  const swarm = await startSitl({ copters: coptersOf({ drones }), ...worldOf(scene), speedup });
  return new Rig(scene, swarm, swarm.clock, false);
}

/**
 * A scene is `{ line, drones, settings, link, seed, wind, radio }`. Each drone has a `pad`, and may have `radiusM`,
 * `altitudeM`, more of its fleet `entry`, and simulator options in `copter`, or for SITL alone in `realCopter`.
 * It may also have `strangers`, which are like drones but not in the fleet table, and the station's `planningMs`.
 * Its `ground(east, north)` gives the true metres above sea level. The station gets that as a terrain file, written with
 * the options in `terrainFile`, or gets none if that is false.
 */
class Rig {
  events = [];
  stateDir = mkdtempSync(join(tmpdir(), 'hoverline-flight-'));

  constructor(scene, swarm, clock, inline) {
    Object.assign(this, { scene, swarm, clock, inline, startedMs: clock.now() });
    this.fleet = scene.drones.map(({ radiusM = 40, altitudeM = 20, entry }, index) => ({
      sysid: index + 1,
      radiusM,
      altitudeM,
      ...entry,
    }));
    const { ground, terrainFile } = scene;
    if (ground && terrainFile !== false) {
      const path = join(this.stateDir, 'made-up.tif');
      this.siteSettings = { terrain: [writeGroundFile(path, place([0, 0]), elevationsOf(ground), terrainFile)] };
    }
    this.startStation();
    this.station.setLine(scene.line.map(place));
    this.station.setFleet(this.fleet);
  }

  /** Give it a `scheduler` of its own for a computer whose clock steps or sleeps. */
  startStation(scheduler = this.clock) {
    this.link = this.swarm.link(this.scene.link);
    const planningMs =
      this.scene.planningMs &&
      ((task) => {
        this.onPlanning?.();
        return this.scene.planningMs(task);
      });
    this.station = createGroundStation(
      { stateDir: this.stateDir, ...this.siteSettings, ...this.scene.settings },
      { scheduler, links: [this.link], inline: this.inline, planningMs },
    );
    const note = (event) => {
      this.events.push(event);
      if (process.env.HOVERLINE_TRACE) console.error(((event.atMs - this.startedMs) / 1000).toFixed(1), event.message);
    };
    this.station.recentEvents().forEach(note);
    this.station.events$.subscribe(note);
  }

  stopStation() {
    return this.clock.resolve(this.station.close());
  }

  async plan(options) {
    const { roster } = this.station.connection;
    let checkedMs = -Infinity;
    await this.until(() => {
      if (this.clock.now() - checkedMs < 500) return false;
      checkedMs = this.clock.now();
      return this.fleet.every(({ sysid }) => roster.readyDrone(sysid));
    }, 5);
    const planning = this.station.plan(options);
    // Files are read in real time, which a stepped clock would outrun. It waits until the planner has been reached.
    if (this.inline && this.station.settings.terrain.length > 0) {
      await Promise.race([planning, new Promise((resolve) => (this.onPlanning = resolve))]);
    }
    return this.clock.resolve(planning);
  }

  async dispatch(holdS) {
    const plan = await this.plan();
    this.station.dispatch(plan.id, { holdS });
    return plan;
  }

  /** Dispatches, and waits until the station says that the line is covered. */
  async cover(holdS) {
    const plan = await this.dispatch(holdS);
    await this.next('covered');
    return plan;
  }

  async until(predicate, minutes = 10) {
    try {
      await this.clock.until(predicate, minutes * MINUTE_MS);
    } catch (error) {
      const drones = this.station.snapshot().drones.map(({ sysid, phase, mode, waitsFor, reasons }) => {
        return `${sysid} ${phase} ${mode} ${waitsFor} ${reasons}`;
      });
      const said = this.events.slice(-12).map(({ message }) => message);
      throw new Error([error.message.split('\n')[0], ...drones, ...said].join('\n'), { cause: error });
    }
  }

  /** The next event of this type, from now on. */
  async next(type, { sysid, minutes } = {}) {
    let [seen, found] = [this.events.length, undefined];
    await this.until(() => {
      for (; !found && seen < this.events.length; seen++) {
        const event = this.events[seen];
        if (event.type === type && (sysid === undefined || event.sysid === sysid)) found = event;
      }
      return found;
    }, minutes);
    return found;
  }

  async finished(minutes = 20) {
    return (this.said('finished')[0] ?? (await this.next('finished', { minutes }))).data;
  }

  /** The last outcome, for a flight that may be given up and opened again. */
  async allDown(minutes?) {
    await this.until(() => !this.station.underWay && this.swarm.copters.every(({ armed }) => !armed), minutes);
    return this.said('finished').at(-1).data;
  }

  recall() {
    this.station.recall();
    return this.finished();
  }

  said(type) {
    return this.events.filter((event) => event.type === type);
  }

  view(sysid) {
    return this.station.snapshot().drones.find((drone) => drone.sysid === sysid);
  }

  /** Waits until the station's view of a drone passes the test, and gives that view. */
  async shown(sysid, test, minutes = 1) {
    let [checkedMs, view] = [-Infinity, undefined];
    await this.until(() => {
      if (this.clock.now() - checkedMs < 250) return false;
      checkedMs = this.clock.now();
      return test((view = this.view(sysid)));
    }, minutes);
    return view;
  }

  /** Waits until the station shows that fault on the drone, and gives the fault. */
  async fault(sysid, code, minutes?) {
    const named = ({ faults = [] }) => faults.find((fault) => fault.code === code);
    return named(await this.shown(sysid, named, minutes));
  }

  alerts(sysid?) {
    return this.events.filter((event) => event.level === 'alert' && (sysid === undefined || event.sysid === sysid));
  }

  darkM() {
    return darkM(this.scene.line, this.fleet, this.swarm);
  }

  /** Adds up, from now on, the time for which any of the line is truly dark. */
  meterDarkness() {
    const meter = { darkMs: 0, totalMs: 0 };
    let lastMs = this.clock.now();
    meter.stop = this.swarm.onStep((nowMs) => {
      if (this.darkM() > 0) meter.darkMs += nowMs - lastMs;
      meter.totalMs += nowMs - lastMs;
      lastMs = nowMs;
    });
    return meter;
  }

  /** Keeps, from now on, the least distance between two flying copters of which `counts` is true. */
  meterClosest(counts) {
    const meter = { distanceM: Infinity };
    const { copters } = this.swarm;
    const pairs = copters.flatMap((a, index) => copters.slice(index + 1).map((b) => [a, b]));
    const counted = pairs.filter(([a, b]) => counts(a, b));
    this.swarm.onStep(() => {
      for (const [a, b] of counted) {
        if (a.airborne && b.airborne) meter.distanceM = Math.min(meter.distanceM, distanceM(a.position, b.position));
      }
    });
    return meter;
  }

  get closestM() {
    return this.swarm.closestApproach?.distanceM ?? Infinity;
  }

  async close() {
    await this.clock.resolve(Promise.all([this.station.close(), this.swarm.close()]));
    rmSync(this.stateDir, { recursive: true, force: true });
  }
}
