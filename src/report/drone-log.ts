import { common, decode, type Fields } from '../mavlink/codec.js';
import type { Frame } from '../mavlink/types.js';
import type { LocalFrame } from '../site/local-frame.js';
import type { Vec3 } from '../site/geometry.js';
import type { Ground } from '../site/ground.js';
import type { GeoPoint, LatLon } from '../site/types.js';
import { CostFit, type PlannedSpeeds } from './cost-fit.js';
import { Meter, type Mark } from './meter.js';
import { round } from './round.js';
import { Track, trackPointOf } from './track.js';
import type { DroneReport } from './types.js';

/** On the vehicle's clock, a position stands for this long. */
export const POSITION_FRESH_S = 3;
/** A boot time that falls by more than this is a reboot; by less, a late packet. */
const REBOOT_MS = 5000;
const LANDED_STATE_FRESH_S = 10;
const UNKNOWN_MV = 65_535;
/** More than a fix that wanders on a slope would put under a parked drone. */
const CLEAR_OF_GROUND_M = 3;

/** What puts a drone's heights on the site's datum. */
export interface Datum {
  ground: Ground;
  /** Undefined for a drone that has no flight of the station's. */
  padElevationM: (sysid: number) => number | undefined;
}

/** One position of one drone, with what was known of it then. */
export interface Sample extends Mark {
  sinceLastS: number;
  /** As it was reported: above its pad. */
  place: GeoPoint;
  /** Above the site's datum. */
  position: Vec3;
  aboveGroundM: number;
  /** Terrain data holds the ground under it. */
  isOverTerrain: boolean;
  batteryFraction: number | null;
  velocity: Vec3;
  airborne: boolean;
  /** It says that it is on the ground, which is more than not being seen to fly. */
  down: boolean;
  armed: boolean;
}

/** Follows one vehicle through a log. */
export class DroneLog {
  /** From its heartbeats. */
  armed: boolean | undefined;
  multirotor = true;
  /** Above sea level, by its own GPS, as it last took off. */
  reportedPadElevationM: number | undefined;
  latest: Sample | undefined;
  /** Seconds of its clock to one of the log's. */
  clockRate = 1;

  private readonly meter = new Meter();
  private readonly fit = new CostFit();
  private readonly track = new Track();
  private boot: { firstMs: number; firstAtS: number; lastMs: number } | undefined;
  private landedState: { value: number; timeS: number } | undefined;
  private hasFix = false;
  private padElevationM: number | undefined;
  private airborneS = 0;
  private unheardS = 0;
  private distanceM = 0;
  private maxAltitudeM = -Infinity;
  private firstBatteryFraction: number | null = null;
  private lastBatteryFraction: number | null = null;

  constructor(
    readonly sysid: number,
    private readonly frameNear: (place: LatLon) => LocalFrame,
    private readonly datum: Datum,
  ) {}

  /** Returns a sample if the frame was a new position. */
  take(frame: Frame, atS: number): Sample | undefined {
    const position = decode(frame, common.GlobalPositionInt);
    if (position) return this.takePosition(position, atS);

    const status = decode(frame, common.SysStatus);
    if (status) this.takeBattery(status.voltageBattery, status.currentBattery, status.batteryRemaining);
    const battery = decode(frame, common.BatteryStatus);
    if (battery?.id === 0) {
      const cellsMv = [...battery.voltages.filter((mv) => mv !== UNKNOWN_MV), ...battery.voltagesExt];
      const packMv = cellsMv.reduce((sum, mv) => sum + mv, 0);
      this.takeBattery(packMv, battery.currentBattery, battery.batteryRemaining);
      if (packMv > 0 && battery.currentConsumed >= 0) this.meter.readCharge(battery.currentConsumed, packMv / 1000);
    }
    const state = decode(frame, common.ExtendedSysState);
    if (state) this.landedState = { value: state.landedState, timeS: this.meter.timeS };
    const gps = decode(frame, common.GpsRawInt);
    if (gps) this.hasFix = gps.fixType >= 3;
    return undefined;
  }

  /** Its latest position, if it is in the air and that is not stale. */
  aloft(atS: number): Sample | undefined {
    const { latest } = this;
    return latest?.airborne && (atS - latest.atS) * this.clockRate <= POSITION_FRESH_S ? latest : undefined;
  }

  /** Its latest position, if that is stale and it may have flown since. */
  lastHeard(atS: number): Sample | undefined {
    const { latest } = this;
    const stale = latest && (atS - latest.atS) * this.clockRate > POSITION_FRESH_S;
    return stale && (this.endsAloft || this.armed) ? latest : undefined;
  }

  /** Nothing after its latest position says that it is down. */
  get endsAloft(): boolean {
    return this.latest?.airborne === true && !this.saysDown;
  }

  get saysDown(): boolean {
    return this.armed === false || this.landedState?.value === Number(common.MavLandedState.ON_GROUND);
  }

  private takeBattery(millivolts: number, centiamps: number, percent: number): void {
    if (millivolts > 0 && millivolts !== UNKNOWN_MV && centiamps >= 0)
      this.meter.readPower((millivolts * centiamps) / 1e5);
    if (percent < 0 || percent > 100) return;
    this.lastBatteryFraction = percent / 100;
    this.firstBatteryFraction ??= this.lastBatteryFraction;
  }

  /** The vehicle's seconds since its last position, or undefined for one that is late or repeated. */
  private tick(bootMs: number, atS: number): number | undefined {
    if (!this.boot || bootMs < this.boot.lastMs - REBOOT_MS) {
      if (this.boot) this.meter.reboot();
      this.boot = { firstMs: bootMs, firstAtS: atS, lastMs: bootMs };
      return 0;
    }
    const { firstMs, firstAtS, lastMs } = this.boot;
    if (bootMs <= lastMs) return undefined;
    this.boot.lastMs = bootMs;
    if (atS - firstAtS >= 1) this.clockRate = (bootMs - firstMs) / 1000 / (atS - firstAtS);
    return (bootMs - lastMs) / 1000;
  }

  private takePosition(fields: Fields<common.GlobalPositionInt>, atS: number): Sample | undefined {
    const place = { lat: fields.lat / 1e7, lon: fields.lon / 1e7, altitudeM: fields.relativeAlt / 1000 };
    // With no fix, an autopilot reports a place at or near 0, 0.
    if (Math.hypot(place.lat, place.lon) < (this.hasFix ? 1e-6 : 0.1)) return undefined;
    if (Math.abs(place.lat) > 90 || Math.abs(place.lon) > 180) return undefined;
    const sinceLastS = this.tick(fields.timeBootMs, atS);
    if (sinceLastS === undefined) return undefined;

    const { meter, landedState, latest: before } = this;
    const velocity = { x: fields.vy / 100, y: fields.vx / 100, z: -fields.vz / 100 };
    const said = landedState && meter.timeS - landedState.timeS <= LANDED_STATE_FRESH_S ? landedState.value : undefined;
    const down = this.armed === false || said === Number(common.MavLandedState.ON_GROUND);
    const position = this.locate(place, fields.alt / 1000);
    const { ground } = this.datum;
    const aboveGroundM = ground.heightOf(position);
    const moving =
      Math.abs(place.altitudeM) > 0.5 || aboveGroundM > CLEAR_OF_GROUND_M || Math.hypot(velocity.x, velocity.y) > 1;
    const airborne = !down && (moving || said === Number(common.MavLandedState.IN_AIR));
    const flew = airborne || before?.airborne === true;
    const armed = this.armed ?? airborne;
    meter.advance(sinceLastS, { running: flew || armed, airborne });

    const { timeS, energyWh, unmeteredS, power } = meter;
    this.latest = {
      atS,
      timeS,
      energyWh,
      unmeteredS,
      sinceLastS,
      place,
      position,
      aboveGroundM,
      isOverTerrain: !ground.isLevel && ground.isKnownAt(position),
      batteryFraction: this.lastBatteryFraction,
      velocity,
      airborne,
      down,
      armed,
    };
    if (!flew) return this.latest;

    if (!before?.airborne) this.reportedPadElevationM = (fields.alt - fields.relativeAlt) / 1000;
    if (before && !before.airborne) this.track.add(trackPointOf(before));
    this.track.add(trackPointOf(this.latest));
    this.maxAltitudeM = Math.max(this.maxAltitudeM, place.altitudeM);
    this.airborneS += sinceLastS;
    if (sinceLastS > POSITION_FRESH_S) this.unheardS += sinceLastS;
    if (before) this.distanceM += Math.hypot(position.x - before.position.x, position.y - before.position.y);
    if (airborne && this.multirotor && sinceLastS <= POSITION_FRESH_S && power && power.watts > 0) {
      this.fit.add({ timeS, sinceLastS, velocity, heightM: aboveGroundM, power });
    } else this.fit.interrupt();
    return this.latest;
  }

  /** A drone that the station does not fly has its pad where it last stood, or else where its own GPS puts it. */
  private locate(place: GeoPoint, reportedElevationM: number): Vec3 {
    const { ground, padElevationM } = this.datum;
    const position = this.frameNear(place).toLocal(place);
    if (ground.isLevel) return position;
    const isParked = this.armed === false && !this.latest?.airborne && ground.isKnownAt(position);
    this.padElevationM = padElevationM(this.sysid) ?? (isParked ? ground.elevationAt(position) : this.padElevationM);
    position.z += this.padElevationM ??= reportedElevationM - place.altitudeM;
    return position;
  }

  report(name: string, frame: LocalFrame | undefined, speeds?: PlannedSpeeds): DroneReport {
    return {
      sysid: this.sysid,
      name,
      airborneS: round(this.airborneS, 1),
      unheardS: round(this.unheardS, 1),
      distanceM: round(this.distanceM, 1),
      maxAltitudeM: round(this.maxAltitudeM, 2),
      energyWh: round(this.meter.totalWh(), 3),
      firstBatteryFraction: this.firstBatteryFraction,
      lastBatteryFraction: this.lastBatteryFraction,
      fit: this.fit.costs(speeds),
      track: this.track.points().map((point) => {
        const { lat, lon } = frame!.toGeo(point);
        const { ground } = this.datum;
        return {
          atS: round(point.atS, 2),
          lat: round(lat, 7),
          lon: round(lon, 7),
          altitudeM: round(point.altitudeM, 2),
          ...(!ground.isLevel && {
            elevationM: round(point.z, 2),
            aboveGroundM: ground.isKnownAt(point) ? round(ground.heightOf(point), 2) : null,
          }),
        };
      }),
    };
  }
}
