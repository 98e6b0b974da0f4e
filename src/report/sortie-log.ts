import type { Course } from '../dispatch/vehicle/course.js';
import type { End } from '../dispatch/vehicle/state.js';
import { hoverWh } from '../performance/energy.js';
import type { Sortie } from '../planning/types.js';
import { distance, groundDistance, type Vec3 } from '../site/geometry.js';
import { extraAcrossM } from '../site/margins.js';
import { DEFAULT_SETTINGS } from '../settings.js';
import type { GeoPoint } from '../site/types.js';
import type { Work } from './coverage.js';
import { POSITION_FRESH_S, type Sample } from './drone-log.js';
import { energyBetweenWh, type Mark } from './meter.js';
import { round } from './round.js';
import { Track, trackPointOf } from './track.js';
import type { Comparison, SortieReport } from './types.js';

const { arrivalRadiusM, arrivalHeightM, arrivalSpeedMps, arrivalDwellS } = DEFAULT_SETTINGS.flight;
/** An airborne drone has set off once it is this far from where it waited. */
const SET_OFF_M = 0.5;
/** Within this of a pad, and its position's error, a drone is taking off or landing. */
const AT_PAD_M = 5;

type Ending = SortieReport['ended'];

/** Finds in a drone's telemetry when one sortie began, arrived, left and landed. */
export class SortieLog {
  readonly sortie: Sortie;
  /** Its positions in flight, thinned. Kept only over terrain. */
  readonly track = new Track();
  private readonly station: Vec3 | null;
  private lowest: Sample | undefined;
  private last: Sample | undefined;
  private waitedAt: Vec3 | undefined;
  private started: Mark | undefined;
  private flew = false;
  private settling: Mark | undefined;
  private arrived: { mark: Mark; position: Vec3 } | undefined;
  private left: Mark | undefined;
  private landed: Sample | undefined;
  /** What the journal says, for where the tlog is silent. */
  private readonly told: {
    launched?: true;
    ended?: Ending;
    flight?: { end: End; lastPosition: GeoPoint | null };
    arrival?: { atS: number; errorM: number; heightErrorM: number };
  } = {};

  constructor(
    readonly course: Course,
    private readonly assignedAtS: number,
    /** What the site's errors add to the arrival radius. */
    private readonly extraArrivalM: number,
  ) {
    this.sortie = course.sortie;
    this.station = course.station;
  }

  add(sample: Sample): void {
    if (this.landed || this.told.flight || (this.told.ended === 'not-launched' && !this.flew)) return;
    const before = this.last ?? sample;
    this.last = sample;
    this.waitedAt ??= sample.position;
    const setOff = this.sortie.drone.airborne ? distance(sample.position, this.waitedAt) > SET_OFF_M : sample.armed;
    if (setOff) this.started ??= before;
    this.flew ||= sample.airborne;
    if (this.flew && sample.down) this.landed = sample;
    if (!this.course.ground.isLevel && this.flew) this.followGround(sample);
    if (!this.station || !sample.airborne) return;

    const still = Math.hypot(sample.velocity.x, sample.velocity.y, sample.velocity.z) <= arrivalSpeedMps;
    const there = still && this.isNear(sample.position, this.arrived?.position ?? this.station);
    if (this.arrived) {
      if (there) this.left = sample;
      return;
    }
    this.settling = there ? (this.settling ?? sample) : undefined;
    if (this.settling && sample.timeS - this.settling.timeS >= arrivalDwellS) this.arrive(sample);
  }

  private followGround(sample: Sample): void {
    const { ground, pad, touchdown, site } = this.course;
    const { position, aboveGroundM, airborne } = sample;
    this.track.add(trackPointOf(sample));
    if (!airborne || aboveGroundM >= (this.lowest?.aboveGroundM ?? Infinity) || !ground.isKnownAt(position)) return;
    const fromPadM = Math.min(groundDistance(position, pad), groundDistance(position, touchdown));
    if (fromPadM > AT_PAD_M + extraAcrossM(site)) this.lowest = sample;
  }

  /** Once it has arrived, or if it is shifting from one station to another. */
  get atWork(): Work | undefined {
    const { radiusM, altitudeM, airborne } = this.sortie.drone;
    if (!this.station || !(this.arrived ?? airborne) || this.landed || this.told.flight) return undefined;
    return { radiusM, altitudeM, stationElevationM: this.station.z };
  }

  launch(): void {
    this.told.launched = true;
  }

  end(how: Ending): void {
    if (!this.told.flight) this.told.ended ??= how;
  }

  /** An end that was unknown may be learned later. */
  endFlight(end: End, lastPosition: GeoPoint | null): void {
    this.told.flight = { end, lastPosition };
  }

  /** The station may have been set to judge an arrival less strictly. */
  stationSawArrival(atS: number, { errorM, heightErrorM }: Record<string, unknown>): void {
    this.told.arrival ??= { atS, errorM: Number(errorM), heightErrorM: Number(heightErrorM) };
    if (this.last && atS - this.last.atS <= POSITION_FRESH_S) this.arrive(this.last);
  }

  /** The recording stops with the last landing, often before another position comes. */
  stationSawLanding(atS: number): void {
    this.told.ended = 'landed';
    if (this.flew && this.last && atS - this.last.atS <= POSITION_FRESH_S) this.landed ??= this.last;
  }

  private arrive(sample: Sample): void {
    if (this.arrived || !this.station) return;
    this.arrived = { mark: this.settling ?? sample, position: sample.position };
    this.left = sample;
  }

  private isNear(a: Vec3, b: Vec3): boolean {
    return groundDistance(a, b) <= arrivalRadiusM + this.extraArrivalM && Math.abs(a.z - b.z) <= arrivalHeightM;
  }

  report(): SortieReport {
    const { sortie, arrived, started, left, lowest, course, told } = this;
    // A wreck reports that it is on the ground too.
    const landed = told.flight?.end === 'crashed' ? undefined : this.landed;
    const { sysid, station, outbound, homebound, timetable } = sortie;
    // The plan's own figure, which holds the site and the model of the release that made it.
    const outS = station && (outbound.length > 1 ? timetable.arriveS - timetable.releaseS : 0);
    const heldS = arrived && left && left.timeS - arrived.mark.timeS;
    const heldWh = heldS === undefined ? null : hoverWh(heldS, course.flyer.airframe);
    return {
      sysid,
      assignedAtS: round(this.assignedAtS, 2),
      ended: this.ending(),
      ...told.flight,
      station: station && {
        lat: station.lat,
        lon: station.lon,
        altitudeM: station.altitudeM,
        radiusM: station.radiusM,
        alongM: round(station.alongM, 2),
        ...(!course.ground.isLevel && { aboveGroundM: round(course.ground.heightOf(this.station!), 2) }),
      },
      route: [...outbound, ...homebound.flat()],
      arrivedAtS: round(arrived?.mark.atS ?? told.arrival?.atS, 2),
      errorM: round(arrived ? groundDistance(arrived.position, this.station!) : told.arrival?.errorM, 2),
      heightErrorM: round(arrived ? arrived.position.z - this.station!.z : told.arrival?.heightErrorM, 2),
      landingErrorM: round(landed && groundDistance(landed.position, course.touchdown), 2),
      ...(!course.ground.isLevel && {
        lowest: lowest
          ? {
              aboveGroundM: round(lowest.aboveGroundM, 2),
              atS: round(lowest.atS, 2),
              lat: lowest.place.lat,
              lon: lowest.place.lon,
            }
          : null,
      }),
      out: compare(outS, station?.routedEnergyWh, started, arrived?.mark),
      hold: compare(station && sortie.holdS, heldWh, arrived?.mark, left),
      home: compare(sortie.homeS, sortie.homeWh, station ? left : started, landed),
    };
  }

  private ending(): Ending {
    if (this.told.flight?.end === 'crashed') return 'unknown';
    if (this.landed) return 'landed';
    const stayedDown = !this.flew && !this.told.launched && !this.sortie.drone.airborne;
    if (stayedDown) return 'not-launched';
    const { ended = 'unknown' } = this.told;
    return ended === 'not-launched' && this.flew ? 'unknown' : ended;
  }
}

type Planned = number | null | undefined;

function compare(plannedS: Planned, plannedWh: Planned, from: Mark | undefined, to: Mark | undefined): Comparison {
  return {
    plannedS: round(plannedS, 1),
    measuredS: round(from && to && to.timeS - from.timeS, 1),
    plannedWh: round(plannedWh, 3),
    measuredWh: round(from && to && energyBetweenWh(from, to), 3),
  };
}
