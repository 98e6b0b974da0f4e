// The sorties that a tlog shows.
import { distance, type Vec3 } from '../../site/geometry.js';
import { POSITION_FRESH_S, type DroneLog, type Sample } from '../drone-log.js';
import { energyBetweenWh } from '../meter.js';
import { trackPointOf } from '../track.js';
import { Incidents, type Said } from './incidents.js';
import { Path } from './path.js';

/** A take-off or a landing has a time only if the records pin it down to this. */
export const PINNED_S = 10;
/** What the barometer or the fix of a drone on the ground may wander by. */
const WANDER_M = 5;
/** Less than this is a drone that was armed and never left. */
const HOP_M = 1;
/** Of all the sorties of one drone. Past it, each of their tracks is thinned further. */
const MOST_POINTS = 8000;

export class HeardSortie {
  readonly path = new Path();
  readonly incidents = new Incidents();
  /** Only where it was seen to leave the ground, and to meet it. */
  readonly takeoff: Sample | undefined;
  landing: Sample | undefined;
  lastAloft: Sample;
  /** Its first position on the ground, whether or not it was seen to get there. */
  touched: Sample | undefined;
  /** It is known to have been on the ground by then. */
  downByS: number | undefined;
  stopped: Sample | undefined;
  unheardS = 0;
  hasMoved = false;

  constructor(
    readonly firstAloft: Sample,
    /** Its last position on the ground, however long before. */
    readonly stood: Sample | undefined,
    /** Its charge counts from the start of its motors until it says that it is down. */
    private readonly started: Sample | undefined,
    /** By its own GPS. */
    readonly padElevationM: number | undefined,
  ) {
    this.lastAloft = firstAloft;
    this.takeoff = stood && firstAloft.timeS - stood.timeS <= PINNED_S ? stood : undefined;
  }

  get from(): Sample {
    return this.takeoff ?? this.firstAloft;
  }

  get to(): Sample {
    return this.landing ?? this.lastAloft;
  }

  get energyWh(): number | null {
    const whole = energyBetweenWh(this.started ?? this.from, this.stopped ?? this.to);
    return whole ?? energyBetweenWh(this.from, this.to);
  }
}

/** Cuts one drone's positions into sorties. */
export class HeardSorties {
  private readonly ended: HeardSortie[] = [];
  private open: HeardSortie | undefined;
  private last: Sample | undefined;
  private stood: Sample | undefined;
  private started: Sample | undefined;
  /** On its own clock, since when it has been heard without a break. */
  private heardSinceS = 0;
  /** A wreck may stay armed and above its pad, which would pass for a new sortie. */
  private restsAt: Vec3 | undefined;

  constructor(private readonly drone: DroneLog) {}

  add(sample: Sample): void {
    const hasRebooted = sample.sinceLastS === 0;
    if (hasRebooted) {
      this.close(sample.atS);
      this.stood = this.started = undefined;
    }
    if (hasRebooted || sample.sinceLastS > POSITION_FRESH_S) this.heardSinceS = sample.timeS;
    this.last = sample;
    // After a break, positions come before the heartbeat that says whether it still flies, or still stands.
    const isSettled = sample.timeS - this.heardSinceS > POSITION_FRESH_S;

    if (sample.airborne && !(this.restsAt && distance(this.restsAt, sample.position) <= WANDER_M))
      this.open ??= this.begin(sample);
    if (this.open) this.follow(this.open, sample, isSettled);
    if (sample.down) this.close(sample.atS);
    if (this.open || sample.airborne) return;
    this.restsAt = undefined;
    if (!isSettled && Math.abs(sample.place.altitudeM) > WANDER_M) return;
    this.stood = sample;
    if (!sample.armed || !this.started) this.started = sample;
  }

  /** A warning from the drone itself. That of a crash may come just after it is down. */
  warn(said: Said): void {
    const latest = this.ended.at(-1);
    (this.open ?? (latest && said.atS - latest.to.atS <= PINNED_S ? latest : undefined))?.incidents.add(said);
  }

  /** The station has found it on the ground. */
  putDown(atS: number): void {
    const { open, last } = this;
    if (!open || !last) return;
    const isFresh = (atS - last.atS) * this.drone.clockRate <= POSITION_FRESH_S;
    if (isFresh) [open.touched, this.restsAt] = [open.touched ?? last, last.position];
    this.close(isFresh ? atS : undefined);
  }

  /** Once the whole tlog has been read. It often stops with the disarming, before another position comes. */
  all(): HeardSortie[] {
    const { last } = this;
    if (last && this.drone.saysDown && Math.abs(last.aboveGroundM) <= WANDER_M) this.putDown(last.atS);
    this.close(undefined);
    return this.ended;
  }

  private begin(sample: Sample): HeardSortie {
    const sortie = new HeardSortie(sample, this.stood, this.started, this.drone.reportedPadElevationM);
    this.stood = this.started = this.restsAt = undefined;
    if (sortie.takeoff) this.trace(sortie, sortie.takeoff);
    return sortie;
  }

  private follow(sortie: HeardSortie, sample: Sample, isSettled: boolean): void {
    if (sample.airborne || !sortie.touched) this.trace(sortie, sample);
    if (!sample.airborne) return void (sortie.touched ??= sample);
    sortie.touched = undefined;
    if (sample !== sortie.firstAloft && sample.sinceLastS > POSITION_FRESH_S) sortie.unheardS += sample.sinceLastS;
    const { firstAloft, lastAloft } = sortie;
    const isSurelyAloft = isSettled || lastAloft.timeS >= this.heardSinceS || Math.abs(sample.aboveGroundM) > WANDER_M;
    if (isSurelyAloft) sortie.lastAloft = sample;
    // Until a heartbeat says that it is armed, a height may be only the drift of a barometer.
    if (this.drone.armed || sample.timeS - firstAloft.timeS > POSITION_FRESH_S)
      sortie.hasMoved ||= Math.abs(sample.place.altitudeM) > HOP_M || sortie.path.flownM > WANDER_M;
  }

  private trace({ path }: HeardSortie, sample: Sample): void {
    path.add(trackPointOf(sample), sample.isOverTerrain ? sample.aboveGroundM : undefined);
  }

  private close(downByS: number | undefined): void {
    const { open, ended } = this;
    this.open = undefined;
    if (!open?.hasMoved) return;
    if (downByS === undefined) open.touched = undefined;
    open.stopped = open.touched && this.last;
    open.downByS = open.touched?.atS ?? downByS;
    if (open.touched && open.touched.timeS - open.lastAloft.timeS <= PINNED_S) open.landing = open.touched;
    ended.push(open);
    // Only at each doubling of their number, so that the work stays in proportion to the log.
    const share = MOST_POINTS / 2 ** Math.ceil(Math.log2(ended.length));
    for (const { path } of Number.isInteger(Math.log2(ended.length - 1)) ? ended : [open]) path.track.keepTo(share);
  }
}
