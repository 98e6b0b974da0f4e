import type { Message } from '../../src/mavlink/types.js';
import type { Ground } from '../ground.js';
import type { ModeLog } from '../mode-log.js';
import type { Random } from '../random.js';
import type { Aircraft, EmbeddedCopterOptions, MissionItem, ModeName } from '../types.js';
import type { Vec3 } from '../vector.js';
import type { Battery } from './battery.js';
import type { Body } from './body.js';
import type { Parameters } from './parameters.js';
import type { Sensors } from './sensors.js';

export const SEVERITY = { emergency: 0, critical: 2, warning: 4, info: 6 } as const;

/** What outlasts a reboot: the hardware and its storage. */
export interface Craft {
  readonly options: EmbeddedCopterOptions;
  readonly ground: Ground;
  /** What the autopilot takes a `z` of 0 to be. */
  readonly groundAmslM: number;
  readonly random: Random;
  readonly body: Body;
  readonly sensors: Sensors;
  readonly battery: Battery;
  readonly parameters: Parameters;
  /** Index 0 stands for home. */
  readonly items: MissionItem[];
  readonly rallyPoints: MissionItem[];
  readonly fence: MissionItem[];
  readonly faults: {
    noFix: boolean;
    noFirstFix: boolean;
    noRcLink: boolean;
    motorsStopped: boolean;
    /** For the next position report alone. */
    strayM: Vec3 | undefined;
    armingRefusal: { reason: string; textDelayMs: number } | undefined;
  };
  /** What its ADS-B receiver hears, each where it is now. */
  readonly aircraft: ReadonlySet<Aircraft>;
  readonly modeLog: ModeLog<ModeName>;
  send(message: Message): void;
  /** Texts queue, so they follow the acknowledgement of the command that caused them. */
  say(text: string, severity?: number, delayMs?: number): void;
  noteArming(): void;
  noteCommand(command: number, params: number[], result: number): void;
}

export const hasThrust = ({ battery, faults }: Craft): boolean => battery.canLift && !faults.motorsStopped;
