import type { Observable } from 'rxjs';
import type { Failsafes } from '../separation/failsafes.js';
import type { Vec3 } from '../site/geometry.js';
import type { Wind } from '../site/site.js';
import type { GeoPoint } from '../site/types.js';
import type { Zone } from '../site/zone.js';

/** A value, and when it arrived on the station's clock. */
export interface Reading<T> {
  value: T;
  atMs: number;
}

export type CommandedMode = 'GUIDED' | 'AUTO' | 'RTL' | 'AUTO_RTL' | 'SMART_RTL' | 'LAND';

export interface Heartbeat {
  /** ArduCopter's name for the mode, in capitals. */
  mode: string;
  armed: boolean;
  /** Its state is CRITICAL or worse. */
  failsafe: boolean;
}

export interface Position {
  lat: number;
  lon: number;
  /** Above home. */
  altitudeM: number;
  /** Above sea level. */
  elevationM: number | null;
  /** Horizontal, one sigma. */
  accuracyM: number | null;
  northMps: number;
  eastMps: number;
  upMps: number;
  /** The vehicle's own clock, by which its holds run. Never goes back, short of a reboot. */
  bootMs: number;
  /** How much later than usual for its link it arrived; 0 when live. Its true age is now - atMs + lateMs. */
  lateMs: number;
}

/** How a vehicle leaned at one moment, and how it was moving then. Each vector's x is east and its y is north. */
export interface Lean {
  /** The horizontal part of its thrust, as a share of the vertical part. */
  tilt: { x: number; y: number };
  /** Clockwise from north. */
  headingRad: number;
  velocity: Vec3;
  acceleration: Vec3;
}

/** The vehicle's best receiver. */
export interface Gps {
  fixType: number;
  satellites: number | null;
  hdop: number | null;
  /** Horizontal, one sigma. */
  accuracyM: number | null;
  /** It has an RTK fix, float or fixed. */
  rtk?: boolean;
  /** Its own height above sea level, which no barometer bears on. Absent where it states no accuracy for that. */
  height?: { elevationM: number; accuracyM: number };
}

/** A crewed aircraft, from ADS-B. A velocity that it does not report is zero. */
export interface Aircraft {
  icao: number;
  callsign: string;
  lat: number;
  lon: number;
  /** Above sea level, often by pressure. Null is unknown: it may be at any height. */
  elevationM: number | null;
  northMps: number;
  eastMps: number;
  upMps: number;
  atMs: number;
}

/** Null is unknown. */
export interface Battery {
  id: number;
  voltageV: number | null;
  currentA: number | null;
  remainingFraction: number | null;
  consumedMah: number | null;
  /** Its critical failsafe has fired. */
  critical?: true;
}

/** The parameters that bear on a plan, in SI units, whichever names the firmware uses. Absent is unknown. */
export interface VehicleFigures {
  climbMps?: number;
  cruiseMps?: number;
  descentMps?: number;
  landMps?: number;
  accelerationMps2?: number;
  capacityWh?: number;
  /** From an enabled fence, less its margin. */
  ceilingM?: number;
  maxRangeM?: number;
  /** The share of the capacity at which the battery failsafe acts. */
  failsafeFraction?: number;
  failsafes?: Failsafes;
  /** In series, where only one count fits the pack's voltage. */
  cells?: number;
}

/** An absent reading has never arrived. A present one may be stale: read it through `fresh`. */
export interface VehicleState {
  sysid: number;
  /** Why it will never be commanded, such as "a plane" or "PX4". */
  unsupported?: string;
  /** Two aircraft answer to this id. If one was flying, the state is that one's. */
  idConflict: boolean;
  /** It is heard, but has answered nothing for about 5 s, or 20 s while it is disarmed. */
  deaf: boolean;
  /** Why its estimator has no position. */
  noPosition?: string;
  /** Its RC receiver and its battery, as it judges them itself. */
  failing: { radio: boolean; battery: boolean };
  /** As asked for. */
  heartbeatIntervalMs: number;
  lastHeardMs: number;
  /** Rises each time that the autopilot is seen to have restarted. */
  bootCount: number;
  firmware?: string;
  heartbeat?: Reading<Heartbeat>;
  /** Only ever a position that its estimator vouches for. */
  position?: Reading<Position>;
  lean?: Reading<Lean>;
  /** Its own estimate, which only a vehicle that has been told its drag makes. */
  wind?: Reading<Wind>;
  home?: Reading<{ lat: number; lon: number }>;
  /** The first is the flight battery. */
  batteries?: Reading<Battery[]>;
  gps?: Reading<Gps>;
  ekf?: Reading<{ flags: number; healthy: boolean }>;
  prearmOk?: Reading<boolean>;
  landed?: Reading<boolean>;
  missionSeq?: Reading<number>;
  /** How often the slow readings were asked for. On a crowded link they come less often, and stay fresh longer. */
  slowIntervalMs?: number;
  /** Present once the parameters have been read. */
  figures?: VehicleFigures;
  /** The polygons and circles of its fence, if that is on. Absent while they are unknown. */
  fence?: Zone[];
  link: { name: string; lossFraction: number | null; latencyMs: number | null };
}

export interface StatusText {
  sysid: number;
  /** MAV_SEVERITY: 0 is the gravest. */
  severity: number;
  text: string;
}

export interface VehicleMissionItem {
  command: number;
  frame: number;
  params: [number, number, number, number];
  lat: number;
  lon: number;
  altitudeM: number;
}

/** What a drone is about to be asked to do, for its pre-flight check. */
export interface PreflightContext {
  cells?: number;
  /** Speeds that the fleet file states, which the vehicle's parameters must not contradict. */
  expected: Pick<VehicleFigures, 'climbMps' | 'cruiseMps' | 'descentMps'>;
  altitudeM: number;
  ceilingM: number;
}

export interface Readiness {
  /** Why it cannot launch, each with its remedy. Empty when it is ready. */
  reasons: string[];
  warnings: string[];
}

/**
 * Commands resolve once telemetry or an acknowledgement shows that they took effect, and reject with a
 * HoverlineError. Once `signal` aborts, nothing more is sent for that call, not even from a queue.
 */
export interface Vehicle {
  readonly sysid: number;
  readonly state: VehicleState;
  readonly state$: Observable<VehicleState>;
  /** Each heartbeat, the moment that it arrives. */
  readonly heartbeat$: Observable<Reading<Heartbeat>>;
  /** Another station has sent this vehicle a mode, a mission or a flight command. Says which, maybe more than once. */
  readonly foreignCommand$: Observable<string>;
  readiness(context: PreflightContext): Readiness;
  /**
   * A retry is sent only after a heartbeat, newer than the last try, shows the mode that it started from.
   * With a stale heartbeat, only RTL and LAND are sent.
   */
  setMode(mode: CommandedMode, signal: AbortSignal): Promise<void>;
  /** Sent at once and not repeated. Only its heartbeats say what came of it. */
  askMode(mode: CommandedMode): void;
  /** A place to fly to, above its home. It is ignored in any mode but GUIDED. */
  sendTarget(at: GeoPoint): void;
  /** Only in GUIDED. Never forced, and never sent again once the vehicle has been seen armed. A refusal carries the vehicle's text. */
  arm(signal: AbortSignal): Promise<void>;
  /** A retry is sent only after a heartbeat, newer than the last try, shows it still armed and in GUIDED. */
  startMission(signal: AbortSignal): Promise<void>;
  /**
   * Naming the current item restarts it. No retry is sent once the mode changes, or once a vehicle that is flying its
   * mission has moved on, since the call, to a later item than `seq`. A renewal that comes too late is `item-passed`.
   */
  setCurrentItem(seq: number, signal: AbortSignal): Promise<void>;
  /** Resolves only when the read-back matches. Item 0 is home. Refused while it flies in AUTO. */
  uploadMission(items: VehicleMissionItem[], signal: AbortSignal): Promise<void>;
  /** Reads the mission back and compares. */
  hasMission(items: VehicleMissionItem[], signal: AbortSignal): Promise<boolean>;
}

export interface Fleet {
  vehicle(sysid: number): Vehicle | undefined;
  vehicles(): Vehicle[];
  /** The reason, with its remedy, to give for a listed drone that `vehicle` does not know. It may name signing. */
  whyUnheard(sysid: number): string;
  /** Each vehicle once, when it is first heard. */
  readonly discovered$: Observable<Vehicle>;
  readonly text$: Observable<StatusText>;
  /** The system id of each vehicle that is seen to have restarted. */
  readonly reboot$: Observable<number>;
  /** Those reported lately. */
  aircraft(): Aircraft[];
  close(): void;
}
