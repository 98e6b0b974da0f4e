// Starts and ends a script's faults. The first waits for one drone of the plan to reach the script's phase.
import { distanceM, truePlace } from '../truth.js';
import { FAULTS } from './kinds.js';

const ON_STATION_M = 3;
/** Faults that have yet to strike do so before the last drone gets this low. */
const LAST_CHANCE_M = 8;

export class Strikes {
  /** Each is `{ kind, sysid, atMs, lastsS }`. */
  readonly struck = [];
  private readonly waiting;
  private readonly sortie;
  private victim;
  private dueMs;
  private arrived = false;
  private lasting = 0;

  constructor(
    private readonly field,
    private readonly script,
    plan,
  ) {
    this.waiting = [...script.faults];
    this.sortie = field.draw.pick(plan.sorties);
    this.victim = field.rig.swarm.copter(this.sortie.sysid);
  }

  get areLasting() {
    return this.lasting > 0;
  }

  look(nowMs) {
    if (this.waiting.length === 0) return;
    this.dueMs ??= this.firstDueMs(nowMs);
    if (nowMs < (this.dueMs ?? Infinity) && !this.isLastChance()) return;
    this.strike(this.waiting.shift(), nowMs);
    this.dueMs = nowMs + 1000 * (this.waiting[0]?.afterS ?? 0);
  }

  private firstDueMs(nowMs) {
    const { victim, sortie, script, field } = this;
    const { releaseS, arriveS } = sortie.timetable;
    const offM = distanceM(victim.position, truePlace(sortie.station, victim, field.rig.swarm));
    this.arrived ||= offM < ON_STATION_M;
    const [hasBegun, lastsS] = {
      launch: [victim.armed, 10],
      'way out': [victim.position.altitudeM > 10, Math.max(1, arriveS - releaseS - 10)],
      hold: [field.rig.said('covered').length > 0, script.holdS],
      'way home': [this.arrived && offM > 2 * ON_STATION_M, 0.8 * sortie.homeS],
    }[script.phase];
    return hasBegun ? nowMs + 1000 * field.draw.between(0, lastsS) : undefined;
  }

  private isLastChance() {
    const flying = this.field.flying();
    if (flying.length === 0) return this.dueMs !== undefined;
    return flying.every(({ position, velocity }) => position.altitudeM < LAST_CHANCE_M && velocity.z < -0.2);
  }

  private strike({ kind, lastsS, victim: choice }, atMs) {
    const { field } = this;
    const flying = field.flying();
    const chosen = { same: this.victim, nearest: field.nearestTo(this.victim) }[choice];
    const victim = (this.victim = flying.includes(chosen) ? chosen : (field.draw.pick(flying) ?? this.victim));
    this.struck.push({ kind, sysid: victim.sysid, atMs, lastsS });
    field.trace?.(`FAULT ${kind}, drone ${victim.sysid}`);
    const end = FAULTS[kind](field, victim);
    if (!end) return;
    this.lasting++;
    field.clock.schedule(() => {
      field.trace?.(`FAULT OVER ${kind}, drone ${victim.sysid}`);
      this.lasting--;
      end();
    }, 1000 * lastsS);
  }
}
