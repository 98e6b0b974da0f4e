import { performanceOf } from '../performance/types.js';
import { LEVEL_SITE } from '../site/site.js';
import type { End } from '../dispatch/vehicle/state.js';
import { flightCost } from '../performance/energy.js';
import type { LocalFrame } from '../site/local-frame.js';
import type { Vec3 } from '../site/geometry.js';
import type { Drone, Sortie } from '../planning/types.js';
import { DEFAULT_SETTINGS } from '../settings.js';
import type { GeoPoint } from '../site/types.js';
import { POSITION_FRESH_S, type Sample } from './drone-log.js';
import { energyBetweenWh, type Mark } from './meter.js';
import { round } from './round.js';
import type { Comparison, SortieReport } from './types.js';

const { arrivalRadiusM, arrivalHeightM, arrivalSpeedMps, arrivalDwellS } = DEFAULT_SETTINGS.flight;
/** An airborne drone has set off once it is this far from where it waited. */
const SET_OFF_M = 0.5;

type Ending = SortieReport['ended'];

const overGroundM = (a: Vec3, b: Vec3): number => Math.hypot(a.x - b.x, a.y - b.y);
const apartM = (a: Vec3, b: Vec3): number => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);

/** Finds in a drone's telemetry when one sortie began, arrived, left and landed. */
export class SortieLog {
  private readonly station: Vec3 | undefined;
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
    readonly sortie: Sortie,
    private readonly assignedAtS: number,
    private readonly frame: LocalFrame,
  ) {
    this.station = sortie.station ? frame.toLocal(sortie.station) : undefined;
  }

  add(sample: Sample): void {
    if (this.landed || this.told.flight || (this.told.ended === 'not-launched' && !this.flew)) return;
    const before = this.last ?? sample;
    this.last = sample;
    this.waitedAt ??= sample.position;
    const setOff = this.sortie.drone.airborne ? apartM(sample.position, this.waitedAt) > SET_OFF_M : sample.armed;
    if (setOff) this.started ??= before;
    this.flew ||= sample.airborne;
    if (this.flew && sample.down) this.landed = sample;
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

  /** The drone, once it has arrived, or if it is shifting from one station to another. */
  get atWork(): Drone | undefined {
    const { drone, station } = this.sortie;
    return station && (this.arrived ?? drone.airborne) && !this.landed && !this.told.flight ? drone : undefined;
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
    return overGroundM(a, b) <= arrivalRadiusM && Math.abs(a.z - b.z) <= arrivalHeightM;
  }

  report(): SortieReport {
    const { sortie, arrived, started, left, frame, told } = this;
    // A wreck reports that it is on the ground too.
    const landed = told.flight?.end === 'crashed' ? undefined : this.landed;
    const { sysid, station, drone, outbound, homebound } = sortie;
    const out =
      station &&
      flightCost(
        outbound.map((point) => frame.toLocal(point)),
        performanceOf(drone.airframe, LEVEL_SITE, frame),
      );
    const heldS = arrived && left && left.timeS - arrived.mark.timeS;
    const heldWh = heldS === undefined ? null : (heldS * drone.airframe.hoverW) / 3600;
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
      },
      route: [...outbound, ...homebound.flat()],
      arrivedAtS: round(arrived?.mark.atS ?? told.arrival?.atS, 2),
      errorM: round(arrived ? overGroundM(arrived.position, this.station!) : told.arrival?.errorM, 2),
      heightErrorM: round(arrived ? arrived.position.z - this.station!.z : told.arrival?.heightErrorM, 2),
      landingErrorM: round(landed && overGroundM(landed.position, frame.toLocal({ ...drone.pad, altitudeM: 0 })), 2),
      out: compare(out?.timeS, station?.routedEnergyWh, started, arrived?.mark),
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
