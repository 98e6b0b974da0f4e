// Judges how a deployment ends: what the station claimed, whether it stuck, and where and how full each drone came down.
import { MINUTE_MS } from '../rig.js';
import { distanceM, fromPadM } from '../truth.js';

/** The station's own limit for a landing at home, and half a metre for the error of its GPS. */
const HOME_M = 5.5;
const RESERVE_FRACTION = 0.2;
const LEAST_COVERED_FRACTION = 0.9;
/** Truth is sampled every two seconds, and the station learns of a loss a few seconds late. */
const COVER_TOLERANCE_FRACTION = 0.03;
/** With every fault over and no hold running, nothing moving for this long is a deadlock. */
const STUCK_MS = 5 * MINUTE_MS;
const MOVED_M = 3;

const isOnItsPad = (copter) => !copter.airborne && !copter.crashed && fromPadM(copter) <= HOME_M;

export class EndJudge {
  readonly falseSuccesses = [];
  /** Outside its mission while it could not hear the station: such a fault of all touched this one. */
  private readonly stranded = new Set();
  private readonly cover = { samples: 0, sum: 0 };
  private holdEndsMs = -Infinity;
  private movedMs;
  private places;
  private eventsSeen = 0;

  constructor(
    private readonly field,
    private readonly lengthM,
  ) {
    this.noteMovement(field.clock.now());
  }

  /** Call it every two seconds. */
  look(nowMs, faultsAreOver) {
    const { field, cover } = this;
    if (field.stationRuns) {
      const { stage, holdLeftS } = field.rig.station.snapshot();
      this.holdEndsMs = stage === 'holding' && holdLeftS > 0 ? nowMs + 1000 * holdLeftS : -Infinity;
    }
    if (nowMs < this.holdEndsMs) {
      cover.samples++;
      cover.sum += 1 - field.rig.darkM() / this.lengthM;
    }
    for (const copter of field.fleet) {
      const isCutOff = !field.passes('uplink', copter) || !field.passes('downlink', copter);
      if (isCutOff && copter.airborne && copter.mode !== 'AUTO') this.stranded.add(copter);
    }
    const moved = field.fleet.some(({ position }, index) => distanceM(position, this.places[index]) > MOVED_M);
    if (moved || !faultsAreOver || nowMs < this.holdEndsMs) this.noteMovement(nowMs);
  }

  /** Call it at every step, so that a claim is held against the truth of its moment. */
  hearClaims() {
    const { events } = this.field.rig;
    for (; this.eventsSeen < events.length; this.eventsSeen++) {
      const { type, data } = events[this.eventsSeen];
      // A restarted station tells its old events again.
      const isNew = events[this.eventsSeen].atMs > this.field.clock.now() - 1000;
      if (type === 'finished' && isNew && data.success) this.judgeSuccess();
    }
  }

  get isStuck() {
    return this.field.clock.now() - this.movedMs > STUCK_MS;
  }

  /** What is wrong with the drones that no fault touched. An order, such as a pause or a recall, touches none. */
  harmed() {
    const { fleet, touched } = this.field;
    const untouched = fleet.filter((copter) => !touched.has(copter) && !this.stranded.has(copter));
    const landings = untouched.flatMap((copter) => copter.landings.map((landing) => ({ copter, ...landing })));
    const fractionOf = ({ copter, chargeMah }) => chargeMah / copter.capacityMah;
    return {
      away: untouched
        .filter((copter) => !copter.airborne && !isOnItsPad(copter))
        .map((copter) => `${copter.sysid} ${copter.crashed ? 'crashed' : 'down'} at ${fromPadM(copter).toFixed(0)} m`),
      underReserve: landings
        .filter((landing) => fractionOf(landing) < RESERVE_FRACTION)
        .map((landing) => `${landing.copter.sysid} with ${(100 * fractionOf(landing)).toFixed(1)}%`),
      leastFraction: Math.min(1, ...landings.map(fractionOf)),
    };
  }

  private judgeSuccess() {
    const { field, cover, falseSuccesses } = this;
    for (const copter of field.fleet) {
      if (!field.intruders.has(copter) && !isOnItsPad(copter)) falseSuccesses.push(`${copter.sysid} is not home`);
    }
    // By length and time together, which is the most generous reading of a share.
    const fraction = cover.sum / cover.samples;
    if (fraction < LEAST_COVERED_FRACTION - COVER_TOLERANCE_FRACTION) {
      falseSuccesses.push(`only ${(100 * fraction).toFixed(0)}% was covered`);
    }
  }

  private noteMovement(nowMs) {
    this.movedMs = nowMs;
    this.places = this.field.fleet.map(({ position }) => position);
  }
}
