import { common, decode } from '../mavlink/codec.js';
import type { Frame } from '../mavlink/types.js';
import { MAV_CMD, modeName } from './arducopter.js';

export const MISSION_TYPE = { mission: 0, all: 255 };
/** A mission item marked so is an order to fly there, or to that height, at once. */
const GUIDED_ITEM_MARKS = [2, 3];
const NAVIGATION_COMMANDS = { first: 16, last: 95 };

const FLIGHT_COMMANDS = new Map([
  [20, 'a return to launch'],
  [21, 'a landing'],
  [22, 'a takeoff'],
  [178, 'a change of speed'],
  [179, 'a new home'],
  [185, 'a flight termination'],
  [186, 'a change of height'],
  [188, 'a jump to its return path'],
  [189, 'a jump to its landing'],
  [192, 'a position to fly to'],
  [193, 'a pause or a resume'],
  [208, 'a parachute command'],
  [MAV_CMD.setMissionCurrent, 'a change of mission item'],
  [246, 'a reboot'],
  [MAV_CMD.missionStart, 'a mission start'],
  [601, 'a change of mission item'],
]);

const TARGET_MESSAGES = [
  common.SetPositionTargetGlobalInt.MSG_ID,
  common.SetPositionTargetLocalNed.MSG_ID,
  common.SetAttitudeTarget.MSG_ID,
];

function describeCommand({ command, param1, param2 }: Record<'command' | 'param1' | 'param2', number>) {
  if (command === MAV_CMD.setMode) return `a change of mode to ${modeName(param2)}`;
  if (command === MAV_CMD.arm) return param1 === 0 ? 'a disarm command' : 'an arm command';
  const navigates = command >= NAVIGATION_COMMANDS.first && command <= NAVIGATION_COMMANDS.last;
  return FLIGHT_COMMANDS.get(command) ?? (navigates ? 'a navigation command' : undefined);
}

/** The order behind an acknowledgement, if it changes how the vehicle flies and cannot be one of ours. */
export function describeObeyedCommand(command: number, isAddressedToUs: boolean): string | undefined {
  const weSendIt = command === MAV_CMD.setMissionCurrent || command === MAV_CMD.missionStart;
  return weSendIt && isAddressedToUs ? undefined : FLIGHT_COMMANDS.get(command);
}

/** What another station's frame tells a vehicle to do, if it changes how the vehicle flies. Reads and requests do not. */
export function describeForeignCommand(frame: Frame): string | undefined {
  const command = decode(frame, common.CommandLong) ?? decode(frame, common.CommandInt);
  if (command) return describeCommand(command);

  const mode = decode(frame, common.SetMode);
  if (mode) return `a change of mode to ${modeName(mode.customMode)}`;

  const upload = decode(frame, common.MissionCount) ?? decode(frame, common.MissionWritePartialList);
  if (upload?.missionType === MISSION_TYPE.mission) return 'a mission';

  const cleared = decode(frame, common.MissionClearAll)?.missionType;
  if (cleared === MISSION_TYPE.mission || cleared === MISSION_TYPE.all) return 'an order to clear its mission';

  if (frame.msgid === common.MissionSetCurrent.MSG_ID) return 'a change of mission item';

  const item = decode(frame, common.MissionItemInt) ?? decode(frame, common.MissionItem);
  const isTarget = item ? GUIDED_ITEM_MARKS.includes(item.current) : TARGET_MESSAGES.includes(frame.msgid);
  return isTarget ? 'a position to fly to' : undefined;
}
