import { ardupilotmega, common, decode, minimal, type Fields } from '../mavlink/codec.js';
import type { Frame } from '../mavlink/types.js';
import { LEVEL_GROUND } from '../site/ground.js';
import { LocalFrame } from '../site/local-frame.js';
import { DroneLog, type Datum, type Sample } from './drone-log.js';
import { round } from './round.js';
import type { ReportEvent } from './types.js';

const { MavAutopilot, MavModeFlag, MavType } = minimal;
const ROTORCRAFT: number[] = [
  MavType.QUADROTOR,
  MavType.COAXIAL,
  MavType.HELICOPTER,
  MavType.HEXAROTOR,
  MavType.OCTOROTOR,
  MavType.TRICOPTER,
  MavType.DODECAROTOR,
  MavType.DECAROTOR,
];
const AUTOPILOT_COMPONENT = 1;

interface Known {
  log: DroneLog;
  compid: number;
  customMode?: number;
  /** The event that further chunks of a long text belong to. */
  text?: { id: number; event: ReportEvent };
}

/** Sorts a log's frames by vehicle, and notes what each one says. */
export class SwarmLog {
  readonly drones: DroneLog[] = [];
  private readonly known = new Map<number, Known>();

  constructor(
    private readonly onEvent: (event: ReportEvent) => void,
    /** Without a plan, it is set where the first drone is. */
    public frame: LocalFrame | undefined,
    private readonly datum: Datum = { ground: LEVEL_GROUND, padElevationM: () => undefined },
  ) {}

  take(frame: Frame, atS: number): { drone: DroneLog; sample: Sample } | undefined {
    const heartbeat = decode(frame, minimal.Heartbeat);
    const fromAutopilot = heartbeat
      ? heartbeat.autopilot !== Number(MavAutopilot.INVALID) && heartbeat.type !== Number(MavType.GCS)
      : frame.compid === AUTOPILOT_COMPONENT && frame.msgid === common.GlobalPositionInt.MSG_ID;
    const known = this.known.get(frame.sysid) ?? (fromAutopilot ? this.enrol(frame) : undefined);
    if (known?.compid !== frame.compid) return undefined;

    if (heartbeat && fromAutopilot) this.takeHeartbeat(known, heartbeat, atS);
    const text = decode(frame, common.StatusText);
    if (text) this.takeText(known, text, atS);
    const sample = known.log.take(frame, atS);
    return sample && { drone: known.log, sample };
  }

  private enrol({ sysid, compid }: Frame): Known {
    const known = { log: new DroneLog(sysid, (place) => (this.frame ??= new LocalFrame(place)), this.datum), compid };
    this.known.set(sysid, known);
    this.drones.push(known.log);
    return known;
  }

  private takeHeartbeat(
    known: Known,
    { type, autopilot, baseMode, customMode }: Fields<minimal.Heartbeat>,
    atS: number,
  ) {
    const { log } = known;
    const armed = (baseMode & MavModeFlag.SAFETY_ARMED) !== 0;
    log.multirotor = ROTORCRAFT.includes(type);
    if (customMode !== known.customMode) {
      const copter = log.multirotor && autopilot === Number(MavAutopilot.ARDUPILOTMEGA);
      this.note(log, atS, 'mode', `Mode ${(copter && ardupilotmega.CopterMode[customMode]) || customMode}`);
    }
    if (armed !== (log.armed ?? false)) this.note(log, atS, armed ? 'armed' : 'disarmed', armed ? 'Armed' : 'Disarmed');
    known.customMode = customMode;
    log.armed = armed;
  }

  private takeText(known: Known, { severity, text, id, chunkSeq }: Fields<common.StatusText>, atS: number) {
    const begun = known.text;
    if (id !== 0 && chunkSeq > 0 && begun?.id === id && begun.event.message.length < 1000) {
      begun.event.message += text;
      return;
    }
    const { ERROR, WARNING } = common.MavSeverity;
    const level = severity <= Number(ERROR) ? 'alert' : severity === Number(WARNING) ? 'warning' : 'info';
    known.text = { id, event: this.note(known.log, atS, 'status-text', text, level) };
  }

  private note({ sysid }: DroneLog, atS: number, type: string, message: string, level: ReportEvent['level'] = 'info') {
    const event: ReportEvent = { atS: round(atS, 2), source: 'tlog', level, type, sysid, message };
    this.onEvent(event);
    return event;
  }
}
