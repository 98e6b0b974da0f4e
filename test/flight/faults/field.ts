// The rig, with the truth about what the faults have done to it. Faults may overlap, so each is counted in and out.
import { distanceM } from '../truth.js';
import { Operator } from './operator.js';

export class Field {
  readonly clock;
  readonly fleet;
  readonly strangers;
  readonly spares;
  readonly operator;
  /** Those that a fault struck. */
  readonly touched = new Set();
  readonly wrecks = new Set();
  readonly withoutGps = new Set();
  /** Flown from the ground by hand, and so no part of the deployment. */
  readonly intruders = new Set();
  stationRuns = true;
  private readonly cuts = new Set<{ directions: string[]; copter? }>();
  private stops = 0;
  private closing = Promise.resolve();

  constructor(
    readonly rig,
    plan,
    readonly draw,
    readonly trace?,
  ) {
    const { clock, swarm, fleet } = rig;
    this.clock = clock;
    this.fleet = swarm.copters.slice(0, fleet.length);
    this.strangers = swarm.copters.slice(fleet.length);
    this.spares = plan.spares.map(({ sysid }) => swarm.copter(sysid));
    this.operator = new Operator(this);
  }

  touch(copter) {
    this.touched.add(copter);
    return copter;
  }

  /** Those of the deployment that are under way, and whole. */
  flying() {
    return this.fleet.filter((copter) => copter.armed && !this.wrecks.has(copter) && !this.intruders.has(copter));
  }

  nearestTo(copter) {
    const { position } = copter;
    const others = this.flying().filter((other) => other !== copter);
    return others.sort((a, b) => distanceM(a.position, position) - distanceM(b.position, position))[0] ?? copter;
  }

  /** Of one copter, or of all. */
  cutRadio(directions, copter?) {
    const cut = { directions, copter };
    this.cuts.add(cut);
    this.applyCuts();
    return () => {
      this.cuts.delete(cut);
      this.applyCuts();
    };
  }

  /** Whether frames pass that way between a running station and the copter. */
  passes(direction, copter) {
    return this.stationRuns && !this.isCut(direction, copter);
  }

  stopStation() {
    this.stops++;
    this.stationRuns = false;
    this.closing = this.rig.station.close();
    return () => {
      void this.closing.then(() => {
        if (--this.stops > 0) return;
        this.rig.startStation();
        this.stationRuns = true;
      });
    };
  }

  private isCut(direction, copter) {
    for (const cut of this.cuts) {
      if ((cut.copter ?? copter) === copter && cut.directions.includes(direction)) return true;
    }
    return false;
  }

  private applyCuts() {
    for (const copter of this.rig.swarm.copters) {
      copter.setDeaf(this.isCut('uplink', copter));
      copter.setMute(this.isCut('downlink', copter));
    }
  }
}
