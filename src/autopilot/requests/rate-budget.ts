import { ardupilotmega, common, minimal } from '../../mavlink/codec.js';
import type { ReadingKey } from '../telemetry/fresh.js';

/** The interval of each class of message. */
export interface Rates {
  positionMs: number;
  statusMs: number;
  slowMs: number;
}

export interface Stream {
  msgid: number;
  /** On the wire, unsigned, as ArduCopter fills it. */
  bytes: number;
  rate: keyof Rates;
  /** The reading whose age shows that the stream has stopped. */
  feeds?: ReadingKey;
}

export const STREAMS: readonly Stream[] = [
  { msgid: common.GlobalPositionInt.MSG_ID, bytes: 40, rate: 'positionMs' },
  { msgid: minimal.Heartbeat.MSG_ID, bytes: 21, rate: 'statusMs' },
  { msgid: common.MissionCurrent.MSG_ID, bytes: 18, rate: 'statusMs', feeds: 'missionSeq' },
  { msgid: common.GpsRawInt.MSG_ID, bytes: 64, rate: 'slowMs', feeds: 'gps' },
  { msgid: ardupilotmega.EkfStatusReport.MSG_ID, bytes: 34, rate: 'slowMs', feeds: 'ekf' },
  { msgid: common.SysStatus.MSG_ID, bytes: 43, rate: 'slowMs', feeds: 'prearmOk' },
  { msgid: common.ExtendedSysState.MSG_ID, bytes: 14, rate: 'slowMs', feeds: 'landed' },
  // Never sent by a vehicle with no monitor, so its absence shows nothing.
  { msgid: common.BatteryStatus.MSG_ID, bytes: 53, rate: 'slowMs' },
  // Few vehicles have a second receiver, or an aircraft to report, so these come out of the link's spare room.
  { msgid: common.Gps2Raw.MSG_ID, bytes: 0, rate: 'slowMs' },
  { msgid: common.AdsbVehicle.MSG_ID, bytes: 0, rate: 'statusMs' },
];

const SIGNATURE_BYTES = 13;
/** The rest is for commands, missions, parameters and texts. */
const TELEMETRY_SHARE = 0.6;
/** Any slower and a position would be stale between reports. */
const SLOWEST_POSITION_MS = 1000;

/** From a free link to a crowded one. The steps are coarse, so that one more drone seldom changes every drone's rates. */
const STEPS: readonly Rates[] = [
  { positionMs: 0, statusMs: 500, slowMs: 1000 },
  { positionMs: 0, statusMs: 500, slowMs: 2000 },
  { positionMs: 250, statusMs: 500, slowMs: 2000 },
  { positionMs: 333, statusMs: 500, slowMs: 3000 },
  { positionMs: 500, statusMs: 500, slowMs: 4000 },
  { positionMs: 500, statusMs: 1000, slowMs: 6000 },
  { positionMs: SLOWEST_POSITION_MS, statusMs: 1000, slowMs: 10_000 },
];

export function telemetryBytesPerS(rates: Rates, signed: boolean): number {
  const extra = signed ? SIGNATURE_BYTES : 0;
  return STREAMS.reduce((sum, { bytes, rate }) => sum + ((bytes && bytes + extra) * 1000) / rates[rate], 0);
}

/** They show the wind. Few vehicles send the second, so it comes out of the link's spare room. */
export const WIND_MSGIDS = [common.Attitude.MSG_ID, ardupilotmega.Wind.MSG_ID];
const ATTITUDE_BYTES = 40;
const ATTITUDE_STEPS_MS = [2000, 4000, 8000];
/** Even a link with no room left can spare this much, which is a fortieth of the slowest other telemetry. */
const SLOWEST_ATTITUDE_MS = 16_000;

export interface LinkLoad {
  /** Absent is unlimited. */
  bytesPerS?: number | undefined;
  drones: number;
  signed: boolean;
}

export interface Budget {
  rates: Rates;
  /** Whether those rates fit the link. */
  fits: boolean;
  /** It gets the room that they leave, so it never slows them. */
  attitudeMs: number;
}

/** The best rates that fit, or the slowest that are of any use. */
export function budgetRates(telemetryHz: number, link: LinkLoad): Budget {
  const wantedMs = Math.min(SLOWEST_POSITION_MS, Math.round(1000 / telemetryHz));
  const allowance = ((link.bytesPerS ?? Infinity) * TELEMETRY_SHARE) / link.drones;
  const steps = STEPS.map((step) => ({ ...step, positionMs: Math.max(step.positionMs, wantedMs) }));
  const rates = steps.find((step) => telemetryBytesPerS(step, link.signed) <= allowance);
  const room = rates ? allowance - telemetryBytesPerS(rates, link.signed) : 0;
  const attitudeBytes = ATTITUDE_BYTES + (link.signed ? SIGNATURE_BYTES : 0);
  const attitudeMs = ATTITUDE_STEPS_MS.find((ms) => (attitudeBytes * 1000) / ms <= room) ?? SLOWEST_ATTITUDE_MS;
  return { rates: rates ?? steps.at(-1)!, fits: rates !== undefined, attitudeMs };
}
