import type { Link } from '../src/mavlink/types.js';
import type { Vec3 } from './vector.js';

export type { Vec3 };

export type ModeName =
  | 'STABILIZE'
  | 'ALT_HOLD'
  | 'AUTO'
  | 'GUIDED'
  | 'LOITER'
  | 'RTL'
  | 'LAND'
  | 'POSHOLD'
  | 'BRAKE'
  | 'SMART_RTL'
  | 'AUTO_RTL';

export type ModeCause = 'command' | 'failsafe' | 'pilot';

export interface Wind {
  speedMps: number;
  /** Where it blows from, clockwise from north. */
  fromDeg: number;
  /** The standard deviation of the gusts. */
  gustMps?: number;
}

/** The true ground, in metres above sea level. */
export type ElevationAt = (lat: number, lon: number) => number;

/** What happens to frames that travel one way. Each field defaults to no fault. */
export interface ChannelFaults {
  /** The share of frames lost, each on its own. */
  loss?: number;
  /** Spells in which one copter's frames are all lost. Both times are means. */
  bursts?: { everyMs: number; lastsMs: number };
  delayMs?: number;
  /** Up to this much more delay. Order is kept. */
  jitterMs?: number;
  /** The share of frames held back so that later ones overtake them. */
  reorder?: number;
  duplicate?: number;
  /** The share of frames with one bit flipped. */
  corrupt?: number;
  blackout?: boolean;
  /** Shared by all copters on the link. Frames queue for up to two seconds, and are dropped beyond that. */
  bytesPerS?: number;
}

/** Top-level fields apply both ways; `uplink` (to the copters) and `downlink` override them. */
export interface RadioFaults extends ChannelFaults {
  uplink?: ChannelFaults;
  downlink?: ChannelFaults;
}

export type Direction = 'uplink' | 'downlink';

export interface Passage {
  direction: Direction;
  /** The copter that sent the frame, or would hear it. */
  sysid: number;
  messageId: number;
  bytes: Uint8Array;
}

export interface Radio {
  /** Replaces the faults of every link, from now on. */
  set(faults: RadioFaults): void;
  /** Loses each frame for which `shouldDrop` is true, until the returned function is called. It may also just watch. */
  drop(shouldDrop: (passage: Passage) => boolean | void): () => void;
  /** What was offered to the radio, and how many of those frames it lost. */
  readonly counts: Record<Direction, { frames: number; bytes: number; lost: number }>;
}

/** What both kinds of copter take. */
export interface CopterOptions {
  sysid: number;
  lat: number;
  lon: number;
  /** ArduCopter's parameters, in their own units, such as `{ WPNAV_SPEED: 700, BATT_CAPACITY: 5000 }`. */
  params?: Record<string, number>;
  /** It signs what it sends, and ignores what is not signed with these 32 bytes. */
  signingKey?: Uint8Array;
  /** The true height of its pad above the swarm's ground. Wherever it comes down, it stops that far above it. */
  padElevationM?: number;
  /** A second receiver, reported as GPS2_RAW. It flies on either. */
  secondGps?: boolean;
}

export interface EmbeddedCopterOptions extends CopterOptions {
  /** True speeds over those that the parameters state. */
  speedFactor?: number;
  /** True current over that of ArduPilot's simulated quadcopter. */
  drainFactor?: number;
  /** How full the pack is at power-on. The autopilot reports 100% regardless; use `setCharge` for an honest one. */
  packFraction?: number;
  /** Without `gps`, its place wanders by this much each way and it reports 0.3 m, as SITL does. Default 0.1. */
  gpsNoiseM?: number;
  /**
   * A receiver without RTK. It wanders by `wanderM`, radial RMS, with a correlation time of 60 s unless one is given.
   * Its height wanders by `verticalM`, by default 1.5 times that, and it reports both as its accuracy. The copter
   * steers by the wrong place, and its heights above sea level keep the error that the receiver had at the start.
   */
  gps?: { wanderM: number; correlationS?: number; verticalM?: number };
  /** In `overS` from each arming, by default 60, its barometer comes to read this much too high. */
  heightDrift?: { metres: number; overS?: number };
  /** The height above sea level that it reports for a `z` of 0. Nothing true changes with it. */
  groundAmslM?: number;
  /** `metric` has WP_SPD, RTL_ALT_M and the like. `params` may use either spelling. Default `classic`. */
  parameterNames?: 'classic' | 'metric';
  /** `4.5` refuses a mission that holds DO_RETURN_PATH_START. Default `4.7`. */
  firmware?: '4.5' | '4.7';
  /** A second battery monitor, with nothing plugged in. */
  idleSecondBattery?: boolean;
  /** How far the clock behind its signatures runs ahead of the scheduler's. */
  clockAheadMs?: number;
  /** As on ArduPilot's channel 0: it signs, but accepts unsigned frames. */
  acceptsUnsigned?: boolean;
  /** MAV_TYPE and MAV_AUTOPILOT, for a heartbeat that claims to be a plane or PX4. */
  identity?: { type?: number; autopilot?: number };
}

/** Metres east and north of the first copter's pad, and above level ground or, with `elevationAt`, above sea level. */
export interface TruePosition extends Vec3 {
  lat: number;
  lon: number;
  /** Above its own pad. */
  altitudeM: number;
}

/** Ground truth and faults, alike on the embedded copter and on real ArduCopter. */
export interface SimCopter {
  readonly sysid: number;
  readonly pad: TruePosition;
  readonly position: TruePosition;
  /** Metres a second: x east, y north, z up. */
  readonly velocity: Vec3;
  readonly airborne: boolean;
  readonly armed: boolean;
  /** ArduCopter's name for it, in capitals. */
  readonly mode: string;
  /** False once killed. */
  readonly alive: boolean;
  /** It has hit the ground faster than any landing. */
  readonly crashed: boolean;
  /** Above the ground under it. */
  readonly heightM: number;
  /** The least of `heightM` so far in flight, other than while it took off or landed. */
  readonly leastHeightM: number;
  /** Each place where it met the ground while it was neither taking off nor landing. */
  readonly strikes: readonly TruePosition[];
  readonly chargeMah: number;
  readonly capacityMah: number;
  readonly armCount: number;
  /** Times that it has left the ground. */
  readonly launchCount: number;
  /** Times that a command took it, armed, out of a mode that a failsafe had chosen. */
  readonly cancelledFailsafes: number;
  /** It falls and says nothing more. From then on it does not count in the closest approach. */
  kill(): void;
  /**
   * It falls with its radio still working, and reports that it is armed and flying until it is told to land. From then
   * on it does not count in the closest approach.
   */
  stopMotors(): void;
  /** Cuts its radio both ways, or restores it. It flies on. */
  setSilent(silent: boolean): void;
  /** Cuts only what it hears. */
  setDeaf(deaf: boolean): void;
  /** Cuts only what it says. */
  setMute(mute: boolean): void;
  /** The link from the pilot's transmitter. The RC failsafe starts a second after it is lost. */
  setRcLink(working: boolean): void;
  /** Of every receiver. In flight it carries on for some seconds without one, then lands, drifting with the wind. */
  setGpsFix(hasFix: boolean): void;
  /** Of the receiver behind GPS_RAW_INT alone. */
  setFirstGpsFix(hasFix: boolean): void;
  setParam(name: string, value: number): void;
  /** The pilot centres the throttle and flips the mode switch. */
  pilotSwitch(mode: ModeName): void;
  /**
   * Sets what is left in the pack, and what the autopilot reports, as a share of the capacity. A jump past a battery
   * failsafe's threshold does not start it: stop just above, and let the pack drain.
   */
  setCharge(fraction: number): void;
}

/** As the autopilot stores it. Index 0 is home. */
export interface MissionItem {
  command: number;
  frame: number;
  params: [number, number, number, number];
  lat: number;
  lon: number;
  altitudeM: number;
}

export interface EmbeddedCopter extends SimCopter {
  readonly mission: MissionItem[];
  /** As MISSION_CURRENT would give it. */
  readonly missionSeq: number;
  /** Times that it has truly flown where the polygons and circles of its fence forbid, whether that is on or not. */
  readonly fenceBreaches: number;
  readonly armings: readonly { atMs: number; mission: MissionItem[] }[];
  /** Each touchdown, a crash included. */
  readonly landings: readonly { atMs: number; chargeMah: number; speedMps: number; position: TruePosition }[];
  /** Every command that reached it, with its MAV_RESULT. Requests for telemetry are left out. */
  readonly commands: readonly { atMs: number; command: number; params: number[]; result: number }[];
  readonly modeChanges: readonly { atMs: number; from: ModeName; to: ModeName; cause: ModeCause }[];
  /** Carries it that far off and holds it there, as a gale would, until `push({})`. Its telemetry shows it. */
  push(offsetM: Partial<Vec3>): void;
  /** Its next GLOBAL_POSITION_INT, and only that, is out by this much. */
  strayOnce(offsetM: Partial<Vec3>): void;
  /** On the ground only: a new pack and a reboot. The mission and the parameters stay; the telemetry rates do not. */
  swapBattery(packFraction?: number): void;
  /** Arming fails with this text, which follows after `textDelayMs`. `undefined` lifts the fault. */
  refuseArming(reason: string | undefined, textDelayMs?: number): void;
  /** The pilot disarms it, wherever it is. */
  disarm(): void;
  /** The pilot holds the sticks for this velocity, in LOITER unless it is in POSHOLD, until the mode changes. */
  pilotFly(velocity: Vec3): void;
  /** The pilot arms it in LOITER and climbs to this height above its pad. */
  pilotTakeOff(heightM: number): void;
  /**
   * Under load its cells fall below 3.3 V in 10 s and below 3.0 V in 70 s, while the percentage looks good. After 150 s
   * the pack no longer holds it up.
   */
  collapseVoltage(): void;
  /** As `swapBattery`, but anywhere and with the same pack, which it then takes to be full. In the air it falls. */
  reboot(): void;
  /** What it sends is held back this long, as by a buffer. */
  setDelay(delayMs: number): void;
  /** Sends a STATUSTEXT. */
  say(text: string, severity?: number): void;
  /** Its frames come from a new address from now on, and those sent to the old one are lost. */
  changePort(): void;
}

/** A crewed aircraft on a straight line. */
export interface Aircraft {
  icao: number;
  callsign: string;
  /** Where it is as it is added, in the frame of the ground truth. */
  position: Vec3;
  velocity: Vec3;
}

export interface LinkOptions {
  name?: string;
  /** The copters that it reaches. Default all. */
  sysids?: number[];
  /** Makes it one shared serial radio of that speed, rather than a network on which each copter has an address. */
  baud?: number;
}

export interface Approach {
  distanceM: number;
  sysids: [number, number];
  /** On the swarm's scheduler. */
  atMs: number;
}

export interface Swarm<Copter extends SimCopter = SimCopter> {
  readonly copters: readonly Copter[];
  /** Throws if there is none. */
  copter(sysid: number): Copter;
  /** A new in-memory link to the copters. Closing it leaves the swarm flying. */
  link(options?: LinkOptions): Link;
  /** Puts the swarm on a real socket or serial port, such as `udpout:127.0.0.1:14550`. */
  connect(address: string): Link;
  readonly radio: Radio;
  /** The least distance so far between two airborne copters; undefined until two have been up together. */
  readonly closestApproach: Approach | undefined;
  /** Calls `hook` whenever the truth has moved on, until the returned function is called. */
  onStep(hook: (nowMs: number) => void): () => void;
  close(): Promise<void>;
}
