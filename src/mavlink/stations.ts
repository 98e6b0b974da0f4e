import { common, decode, minimal, targetSystemOf } from './codec.js';
import { AUTOPILOT_COMPONENT, type Component } from './routes.js';
import type { Frame, Priority } from './types.js';

const USUAL_STATION_SYSTEM = 255;
const USUAL_STATION_COMPONENT = 190;
const TYPE_GCS: number = minimal.MavType.GCS;
const NO_AUTOPILOT: number = minimal.MavAutopilot.INVALID;

const idsOf = (...types: { MSG_ID: number }[]): Set<number> => new Set(types.map((type) => type.MSG_ID));

const FLIGHT_ORDERS = idsOf(
  common.SetMode,
  common.CommandLong,
  common.CommandInt,
  common.MissionSetCurrent,
  common.ManualControl,
  common.RcChannelsOverride,
  common.SetAttitudeTarget,
  common.SetPositionTargetLocalNed,
  common.SetPositionTargetGlobalInt,
);

const MISSION_ORDERS = idsOf(
  common.MissionCount,
  common.MissionItem,
  common.MissionItemInt,
  common.MissionClearAll,
  common.MissionWritePartialList,
);

/** Undefined for anything but a heartbeat. */
export function roleOf(frame: Frame): Component['role'] | undefined {
  const heartbeat = decode(frame, minimal.Heartbeat);
  if (!heartbeat) return undefined;
  if (heartbeat.type === TYPE_GCS) return 'station';
  return heartbeat.autopilot === NO_AUTOPILOT ? 'other' : 'autopilot';
}

/** Scripts and companion computers give orders without ever calling themselves a ground station. */
export function isFromStation(frame: Frame, role: Component['role'], ownSystemId: number): boolean {
  if (role !== 'other') return role === 'station';
  const { sysid, compid, msgid } = frame;
  if (compid === USUAL_STATION_COMPONENT) return true;
  if (compid !== AUTOPILOT_COMPONENT && (sysid === USUAL_STATION_SYSTEM || sysid === ownSystemId)) return true;
  return (FLIGHT_ORDERS.has(msgid) || MISSION_ORDERS.has(msgid)) && targetSystemOf(frame) !== ownSystemId;
}

/** Another station's orders are as urgent as ours, and its file transfers must not hold up a recall. */
export function forwardingPriority({ msgid }: Frame): Priority {
  return FLIGHT_ORDERS.has(msgid) || msgid === minimal.Heartbeat.MSG_ID ? 'command' : 'transfer';
}
