import { common, decode } from '../../src/mavlink/codec.js';
import type { Frame } from '../../src/mavlink/types.js';
import { COMMAND, REPOSITION_CHANGES_MODE } from '../command-numbers.js';
import { modeNamed } from '../modes.js';
import type { ModeName } from '../types.js';

const MODE_OF_COMMAND: Record<number, ModeName> = {
  [COMMAND.rtl]: 'RTL',
  [COMMAND.land]: 'LAND',
  [COMMAND.returnPathStart]: 'AUTO_RTL',
  [COMMAND.landStart]: 'AUTO_RTL',
  [COMMAND.setMissionCurrent]: 'AUTO',
  [COMMAND.missionStart]: 'AUTO',
};

/** The mode that a station's frame may put a copter in. The firmware does not tell why its mode changed. */
export function askedMode(frame: Frame): ModeName | undefined {
  if (frame.msgid === common.MissionSetCurrent.MSG_ID) return 'AUTO';
  const mode = decode(frame, common.SetMode);
  if (mode) return modeNamed(mode.customMode);
  const sent = decode(frame, common.CommandLong) ?? decode(frame, common.CommandInt);
  if (!sent) return undefined;
  const command: number = sent.command;
  if (command === COMMAND.setMode) return modeNamed(sent.param2);
  if (command === COMMAND.reposition) return sent.param2 & REPOSITION_CHANGES_MODE ? 'GUIDED' : undefined;
  return MODE_OF_COMMAND[command];
}
