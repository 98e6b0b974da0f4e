import { build, common } from '../../mavlink/codec.js';
import type { Message } from '../../mavlink/types.js';
import { AUTOPILOT_COMPONENT, MAV_CMD } from '../arducopter.js';

/** A command that nobody waits on: what it brings shows in the telemetry. */
export function errand(sysid: number, command: number, param1 = 0, param2 = 0): Message {
  const target = { targetSystem: sysid, targetComponent: AUTOPILOT_COMPONENT };
  return build(common.CommandLong, { ...target, command, param1, param2 });
}

export const requestFor = (sysid: number, msgid: number): Message => errand(sysid, MAV_CMD.requestMessage, msgid);
