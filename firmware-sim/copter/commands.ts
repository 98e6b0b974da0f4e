import { build, common, decode, minimal } from '../../src/mavlink/codec.js';
import type { Frame } from '../../src/mavlink/types.js';
import { COMMAND, REPOSITION_CHANGES_MODE } from '../command-numbers.js';
import { modeNamed } from '../modes.js';
import { copy } from '../vector.js';
import { fliesMission, type Autopilot } from './autopilot.js';
import { SEVERITY, type Craft } from './craft.js';
import { followTarget, pointAt, type Place } from './guided.js';
import { FRAME_AMSL } from './mission-items.js';
import { REPORTS } from './reports.js';
import type { Telemetry } from './telemetry.js';

const TELEMETRY_COMMANDS: readonly number[] = [
  COMMAND.runPrearmChecks,
  COMMAND.getHome,
  COMMAND.setMessageInterval,
  COMMAND.requestMessage,
  COMMAND.requestCapabilities,
];

const RESULT = { accepted: 0, notNow: 1, denied: 2, unsupported: 3, failed: 4 } as const;
const FORCE_DISARM = 21196;
const FRAME_ABOVE_HOME = 3;
const CUSTOM_MODE = 1;
const AUTOPILOT_VERSION = 148;

const outcome = (succeeded: boolean): number => (succeeded ? RESULT.accepted : RESULT.failed);

/** Answers commands, parameter requests and the other single messages. */
export class Commands {
  /** A message that is to follow the acknowledgement. */
  private followUpId: number | undefined;

  constructor(
    private readonly craft: Craft,
    private readonly pilot: Autopilot,
    private readonly telemetry: Telemetry,
  ) {}

  receive(frame: Frame): void {
    const { craft, pilot, telemetry } = this;
    if (frame.msgid === minimal.Heartbeat.MSG_ID) return pilot.failsafes.noteHeartbeat(frame.sysid);

    const sent = decode(frame, common.CommandLong) ?? decode(frame, common.CommandInt);
    if (sent) {
      const params = [sent.param1, sent.param2, sent.param3, sent.param4, sent.param5, sent.param6, sent.param7];
      const unitsPerDeg = 'frame' in sent ? 1e7 : 1;
      const impliedFrame = sent.command === COMMAND.setHome ? FRAME_AMSL : FRAME_ABOVE_HOME;
      return this.answer(frame, sent.command, params, {
        frame: 'frame' in sent ? sent.frame : impliedFrame,
        lat: sent.param5 / unitsPerDeg,
        lon: sent.param6 / unitsPerDeg,
        altitudeM: sent.param7,
      });
    }
    const target = decode(frame, common.SetPositionTargetGlobalInt);
    if (target) return followTarget(craft, pilot, target);
    const sync = decode(frame, common.TimeSync);
    if (sync?.tc1 === 0n)
      craft.send(build(common.TimeSync, { tc1: BigInt(pilot.bootMs + 1) * 1_000_000n, ts1: sync.ts1 }));
    const mode = decode(frame, common.SetMode);
    if (mode) this.setMode(mode.baseMode, mode.customMode);
    const current = decode(frame, common.MissionSetCurrent);
    if (current && pilot.auto.mission.setCurrent(current.seq)) telemetry.send(common.MissionCurrent.MSG_ID);
    const stream = decode(frame, common.RequestDataStream);
    if (stream) telemetry.setDataStream(stream.reqStreamId, stream.startStop ? stream.reqMessageRate : 0);
    this.serveParameters(frame);
  }

  /** A name that it does not have gets no answer. */
  private serveParameters(frame: Frame): void {
    const { parameters } = this.craft;
    const reply = (nameOrIndex: string | number): void => {
      const found = parameters.find(nameOrIndex);
      if (found) this.telemetry.sendParameter(typeof nameOrIndex === 'number' ? found : { ...found, index: undefined });
    };
    const read = decode(frame, common.ParamRequestRead);
    if (read) reply(read.paramIndex >= 0 ? read.paramIndex : read.paramId);
    if (frame.msgid === common.ParamRequestList.MSG_ID)
      for (let index = 0; index < parameters.count; index++) reply(index);
    const write = decode(frame, common.ParamSet);
    if (write && parameters.find(write.paramId) && Number.isFinite(write.paramValue)) {
      parameters.set(write.paramId, write.paramValue);
      reply(write.paramId);
    }
  }

  private answer({ sysid, compid }: Frame, command: number, params: number[], place: Place): void {
    const result = this.run(command, params, place);
    if (!TELEMETRY_COMMANDS.includes(command)) this.craft.noteCommand(command, params, result);
    this.craft.send(build(common.CommandAck, { command, result, targetSystem: sysid, targetComponent: compid }));
    if (this.followUpId !== undefined) this.telemetry.send(this.followUpId);
    this.followUpId = undefined;
  }

  private run(command: number, [first = 0, second = 0]: number[], place: Place): number {
    const { pilot } = this;
    switch (command) {
      case COMMAND.rtl:
        return outcome(pilot.setMode('RTL'));
      case COMMAND.land:
        return outcome(pilot.setMode('LAND'));
      case COMMAND.takeoff:
        return outcome(pilot.takeOffGuided(place.altitudeM));
      case COMMAND.setMode:
        return this.setMode(first, second);
      case COMMAND.setHome:
        return this.setHome(first === 1, place);
      case COMMAND.returnPathStart:
        return this.craft.options.firmware === '4.5'
          ? RESULT.unsupported
          : outcome(pilot.returnByMission(['path'], 'command'));
      case COMMAND.landStart:
        return outcome(pilot.returnByMission(['start'], 'command'));
      case COMMAND.reposition:
        return this.reposition((second & REPOSITION_CHANGES_MODE) !== 0, place);
      case COMMAND.pauseContinue:
        return this.pauseOrContinue(first);
      case COMMAND.setMissionCurrent:
        return this.setCurrent(Math.trunc(first), second === 1);
      case COMMAND.missionStart:
        return first === 0 && second === 0 ? outcome(pilot.startMission()) : RESULT.denied;
      case COMMAND.armDisarm:
        return this.armOrDisarm(first, second === FORCE_DISARM);
      case COMMAND.runPrearmChecks:
        return this.runPrearmChecks();
      case COMMAND.getHome:
        return pilot.hasHome ? this.request(common.HomePosition.MSG_ID) : RESULT.failed;
      case COMMAND.setMessageInterval:
        return this.telemetry.setInterval(first, second) ? RESULT.accepted : RESULT.denied;
      case COMMAND.requestMessage:
        return this.request(first);
      case COMMAND.requestCapabilities:
        return this.request(AUTOPILOT_VERSION);
      default:
        return RESULT.unsupported;
    }
  }

  private request(messageId: number): number {
    this.followUpId = messageId;
    return outcome(REPORTS.has(messageId));
  }

  private setMode(baseMode: number, customMode: number): number {
    if (!(baseMode & CUSTOM_MODE)) return RESULT.denied;
    const mode = modeNamed(customMode);
    if (!mode) this.craft.say(`No such mode ${customMode}`, SEVERITY.warning);
    return outcome(mode !== undefined && this.pilot.setMode(mode));
  }

  private setHome(here: boolean, place: Place): number {
    const home = here ? copy(this.craft.body.estimate) : pointAt(this.craft, this.pilot, place);
    if (!home) return RESULT.denied;
    this.pilot.lockHome(home);
    return RESULT.accepted;
  }

  /** With the flag it leaves any mode for GUIDED, a failsafe's RTL included. */
  private reposition(changesMode: boolean, place: Place): number {
    const { craft, pilot } = this;
    const point = pointAt(craft, pilot, place);
    if (!point || (place.lat === 0 && place.lon === 0) || (pilot.mode !== 'GUIDED' && !changesMode))
      return RESULT.denied;
    if (!pilot.setMode('GUIDED')) return RESULT.failed;
    pilot.navigator.steerTo(point);
    return RESULT.accepted;
  }

  private armOrDisarm(wanted: number, force: boolean): number {
    if (wanted === 1) return outcome(this.pilot.arm());
    if (wanted !== 0) return RESULT.unsupported;
    if (!this.pilot.landed && !force) return RESULT.failed;
    this.pilot.disarm();
    return RESULT.accepted;
  }

  private runPrearmChecks(): number {
    if (this.pilot.armed) return RESULT.notNow;
    const problem = this.pilot.prearmProblem();
    if (problem) this.craft.say(`PreArm: ${problem}`, SEVERITY.critical);
    return RESULT.accepted;
  }

  /** Only a leg that is under way can be paused. */
  private pauseOrContinue(wanted: number): number {
    const { navigator, mode } = this.pilot;
    if (wanted !== 0 && wanted !== 1) return RESULT.denied;
    if (mode === 'GUIDED') return RESULT.accepted;
    if (!fliesMission(mode) || (wanted === 0 && (navigator.kind !== 'track' || navigator.arrived))) {
      this.craft.say(wanted === 0 ? 'Failed to pause' : 'Failed to resume');
      return RESULT.failed;
    }
    navigator.paused = wanted === 0;
    return RESULT.accepted;
  }

  private setCurrent(seq: number, reset: boolean): number {
    const { mission } = this.pilot.auto;
    if (!(seq >= 0 && seq < mission.items.length)) return RESULT.denied;
    if (reset) mission.reset();
    return mission.setCurrent(seq) ? this.request(common.MissionCurrent.MSG_ID) : RESULT.failed;
  }
}
