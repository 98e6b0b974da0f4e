import type { ardupilotmega, common, Fields, minimal, standard } from '../../mavlink/codec.js';
import type { Wind } from '../../site/site.js';
import { modeName } from '../arducopter.js';
import type { Battery, Gps, Heartbeat, Position, VehicleState } from '../types.js';

export const GPS_FIX_3D = 3;
const GPS_FIXES_RTK = [5, 6];

const CHARGE_STATE_CRITICAL = 3;
const UNKNOWN_U16 = 0xffff;
const UNKNOWN_U8 = 0xff;
/** No copter flies in more. */
const STRONGEST_WIND_MPS = 50;
const MODE_FLAG_ARMED = 128;
const FAILSAFE_STATES = [5, 6];
const SENSOR = { radio: 0x1_0000, fence: 0x10_0000, battery: 0x200_0000, prearmCheck: 0x1000_0000 };
const LANDED_STATE = { unknown: 0, onGround: 1 };

const EKF = {
  attitude: 1,
  velocity: 2 | 4,
  absolutePosition: 16,
  absoluteHeight: 32,
  constantPosition: 128,
  uninitialised: 1024,
  gpsGlitch: 32768,
};
const EKF_NEEDED = EKF.attitude | EKF.velocity | EKF.absolutePosition | EKF.absoluteHeight;
const EKF_FAULTS = EKF.constantPosition | EKF.uninitialised | EKF.gpsGlitch;

/** Before its EKF has an origin, ArduCopter reports its drift as an offset from 0, 0. */
const NO_ORIGIN_DEG = 0.01;

export const isArmed = ({ baseMode }: Fields<minimal.Heartbeat>): boolean => (baseMode & MODE_FLAG_ARMED) !== 0;

/** The serial number of the autopilot's processor, or nothing where it gives none. */
export function boardOf({ uid, uid2 }: Fields<standard.AutopilotVersion>): string {
  if (uid2.some(Boolean)) return Buffer.from(uid2).toString('hex');
  return uid ? uid.toString(16) : '';
}

export function heartbeatOf(fields: Fields<minimal.Heartbeat>, isCopter: boolean): Heartbeat {
  return {
    mode: isCopter ? modeName(fields.customMode) : `MODE_${fields.customMode}`,
    armed: isArmed(fields),
    failsafe: FAILSAFE_STATES.includes(fields.systemStatus),
  };
}

export function positionOf(fields: Fields<common.GlobalPositionInt>, gps: Gps | undefined): Position {
  return {
    lat: fields.lat / 1e7,
    lon: fields.lon / 1e7,
    altitudeM: fields.relativeAlt / 1000,
    elevationM: fields.alt / 1000,
    accuracyM: gps?.accuracyM ?? null,
    northMps: fields.vx / 100,
    eastMps: fields.vy / 100,
    upMps: 0 - fields.vz / 100,
    bootMs: fields.timeBootMs,
    lateMs: 0,
  };
}

export function isRealPlace({ lat, lon }: { lat: number; lon: number }): boolean {
  const nearZero = Math.abs(lat) < NO_ORIGIN_DEG && Math.abs(lon) < NO_ORIGIN_DEG;
  return !nearZero && Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
}

const estimatesPosition = (flags: number): boolean =>
  (flags & (EKF.absolutePosition | EKF.constantPosition)) === EKF.absolutePosition;

export function hasPosition({ gps, ekf, unsupported }: VehicleState): boolean {
  if (ekf) return estimatesPosition(ekf.value.flags);
  // Only ArduPilot reports on its EKF.
  return unsupported !== undefined && (gps?.value.fixType ?? 0) >= GPS_FIX_3D;
}

export function whyNoPosition({ gps, ekf }: VehicleState): string | undefined {
  if (!ekf || estimatesPosition(ekf.value.flags)) return undefined;
  if (ekf.value.flags & EKF.uninitialised) return 'its estimator has not started';
  if (!gps) return 'its estimator has no position';
  if (gps.value.fixType < GPS_FIX_3D) return 'it has no GPS fix';
  return ekf.value.flags & EKF.gpsGlitch ? 'its GPS is glitching' : 'its estimator does not trust its GPS';
}

export function gpsOf(fields: Fields<common.GpsRawInt> | Fields<common.Gps2Raw>): Gps {
  return {
    fixType: fields.fixType,
    satellites: fields.satellitesVisible === UNKNOWN_U8 ? null : fields.satellitesVisible,
    hdop: fields.eph === UNKNOWN_U16 ? null : fields.eph / 100,
    accuracyM: fields.fixType >= GPS_FIX_3D && fields.hAcc > 0 ? fields.hAcc / 1000 : null,
    rtk: GPS_FIXES_RTK.includes(fields.fixType),
    ...(fields.fixType >= GPS_FIX_3D &&
      fields.vAcc > 0 && { height: { elevationM: fields.alt / 1000, accuracyM: fields.vAcc / 1000 } }),
  };
}

export function ekfOf({ flags }: Fields<ardupilotmega.EkfStatusReport>): { flags: number; healthy: boolean } {
  return { flags, healthy: (flags & (EKF_NEEDED | EKF_FAULTS)) === EKF_NEEDED };
}

/** A vehicle that makes no estimate still sends the message, with a speed of exactly zero. */
export function windOf({ direction, speed }: Fields<ardupilotmega.Wind>): Wind | undefined {
  const isSound = Number.isFinite(direction) && speed > 0 && speed <= STRONGEST_WIND_MPS;
  return isSound ? { fromDeg: ((direction % 360) + 360) % 360, speedMps: speed } : undefined;
}

const isFailing = (fields: Fields<common.SysStatus>, sensor: number): boolean =>
  (fields.onboardControlSensorsEnabled & ~fields.onboardControlSensorsHealth & sensor) !== 0;

/** A vehicle with its checks switched off has none to fail. */
export function prearmOkOf(fields: Fields<common.SysStatus>): boolean {
  return !isFailing(fields, SENSOR.prearmCheck);
}

export function failingOf(fields: Fields<common.SysStatus>): VehicleState['failing'] {
  return { radio: isFailing(fields, SENSOR.radio), battery: isFailing(fields, SENSOR.battery) };
}

export const isFenceOn = (fields: Fields<common.SysStatus>): boolean =>
  (fields.onboardControlSensorsEnabled & SENSOR.fence) !== 0;

export function landedOf({ landedState }: Fields<common.ExtendedSysState>): boolean | undefined {
  return landedState === LANDED_STATE.unknown ? undefined : landedState === LANDED_STATE.onGround;
}

const fractionOf = (percent: number): number | null => (percent >= 0 && percent <= 100 ? percent / 100 : null);
const currentOf = (centiamps: number): number | null => (centiamps === -1 ? null : centiamps / 100);

export function batteryOf(fields: Fields<common.BatteryStatus>): Battery {
  let millivolts = 0;
  for (const cell of [...fields.voltages, ...fields.voltagesExt]) if (cell !== UNKNOWN_U16) millivolts += cell;
  return {
    id: fields.id,
    voltageV: millivolts > 0 ? millivolts / 1000 : null,
    currentA: currentOf(fields.currentBattery),
    remainingFraction: fractionOf(fields.batteryRemaining),
    consumedMah: fields.currentConsumed < 0 ? null : fields.currentConsumed,
    ...(Number(fields.chargeState) === CHARGE_STATE_CRITICAL && { critical: true }),
  };
}

/** SYS_STATUS speaks of the first monitor. It has no room for the charge used, or for more than 65 V. */
export function flightBatteryOf(fields: Fields<common.SysStatus>, detailed: Battery | undefined): Battery {
  const fits = fields.voltageBattery !== UNKNOWN_U16 && (detailed?.voltageV ?? 0) * 1000 < UNKNOWN_U16;
  return {
    id: 0,
    voltageV: fits ? fields.voltageBattery / 1000 || null : (detailed?.voltageV ?? null),
    currentA: currentOf(fields.currentBattery),
    remainingFraction: fractionOf(fields.batteryRemaining),
    consumedMah: detailed?.consumedMah ?? null,
    ...(detailed?.critical && { critical: true }),
  };
}
