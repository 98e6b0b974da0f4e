import type { Observable } from 'rxjs';
import type { HoverlineError } from '../errors.js';

/** One message as it was on the wire, its checksum verified. Read its fields with `decode`. */
export interface Frame {
  readonly version: 1 | 2;
  readonly seq: number;
  readonly sysid: number;
  readonly compid: number;
  readonly msgid: number;
  readonly signed: boolean;
  /** False for a message that no dialect of ours defines. Its checksum cannot be verified: pass it on, never act on it. */
  readonly known: boolean;
  /** The whole frame, from its start byte to its signature. */
  readonly bytes: Buffer;
}

/** A message ready to be framed. Made by `build`. */
export interface Message {
  readonly msgid: number;
  readonly payload: Buffer;
}

export type LinkState =
  | { kind: 'opening' }
  | { kind: 'open' }
  /** It keeps trying. `fatal` marks what waiting is unlikely to cure, such as a port in use. */
  | { kind: 'down'; error: HoverlineError; fatal: boolean }
  | { kind: 'closed' };

export interface Chunk {
  /** Who sent it, such as `10.0.0.7:14555`. Any constant will do on a link with one far end. */
  peer: string;
  /** Not to be changed afterwards: frames are views of it. */
  bytes: Uint8Array;
}

/** A byte pipe with peers. In memory it is a Subject and a function. */
export interface Link {
  readonly name: string;
  readonly data$: Observable<Chunk>;
  /** Gives the present state on subscription. A link without it is always open. */
  readonly state$?: Observable<LinkState>;
  /** What it can carry each way, where the link itself knows. */
  readonly bytesPerS?: number;
  /** A frame for every peer costs one copy for each. */
  readonly copiesToEachPeer?: boolean;
  /** Takes one whole frame. Without `peer` it goes to every peer. Never throws, and keeps nothing for later. */
  write(bytes: Buffer, peer?: string): void;
  close(): void | Promise<void>;
}

export interface Received {
  readonly frame: Frame;
  readonly link: string;
  readonly peer: string;
  readonly atMs: number;
}

/** An autopilot's answer to one of the network's probes. */
export interface Echo extends Omit<Received, 'frame'> {
  readonly sysid: number;
  readonly sentMs: number;
  /** The autopilot's clock as it answered. */
  readonly bootMs: number;
}

export interface Traffic {
  readonly direction: 'in' | 'out';
  readonly bytes: Buffer;
  readonly atMs: number;
}

export interface LinkStatus {
  name: string;
  /** A link to other ground stations. */
  out: boolean;
  state: LinkState;
  /** Absent is unlimited. */
  bytesPerS?: number;
  /** The systems that are routed over it. */
  systems: number[];
  frames: number;
  unknownFrames: number;
  /** Bytes that were part of no frame. */
  noiseBytes: number;
}

export type SigningProblem =
  /** Its frames are signed with another key. They are dropped. */
  | 'wrong-key'
  /** We have a key and its frames are unsigned. They are dropped. */
  | 'unsigned'
  /** Its frames are signed with old timestamps. They are dropped. */
  | 'replayed'
  /** It signs and we have no key. Its frames are read, but it may ignore ours. */
  | 'no-key';

export interface SigningFailure {
  sysid: number;
  problem: SigningProblem;
  /** One line that names signing, with the remedy. */
  message: string;
}

export interface SystemStatus {
  /** The link that its commands take. */
  link: string;
  /** Of that link. Absent is unlimited. */
  bytesPerS?: number;
  lossFraction: number | null;
  /** The round trip. */
  latencyMs: number | null;
}

/** `command` goes before `transfer` (missions), and that before `background` (parameters, rates). */
export type Priority = 'command' | 'transfer' | 'background';

export interface SendOptions {
  /** Default `command`. */
  priority?: Priority;
  /** Once it aborts, the message is not sent. */
  signal?: AbortSignal;
  /** Not sent after this long in the queue. The default depends on the priority: see timing.ts. */
  expiresInMs?: number;
  /** A place where the system has been heard, in place of its usual route. */
  via?: Pick<Received, 'link' | 'peer'>;
}

/** The way to every vehicle on one link at once, behind all other traffic. */
export interface Broadcaster {
  readonly name: string;
  /** What a frame adds to a message's payload. */
  readonly framingBytes: number;
  isOpen(): boolean;
  /** What the link could broadcast if it carried nothing else. Zero while its radio's buffer is filling. */
  bytesPerS(): number;
  /** Resolves as the message leaves the queue, to whether it was sent. */
  send(message: Message, expiresInMs: number): Promise<boolean>;
}

export interface CommandRequest {
  sysid: number;
  /** MAV_CMD. */
  command: number;
  /** Up to seven; the rest are 0. */
  params?: readonly number[];
  signal?: AbortSignal;
  priority?: Priority;
  /** Tries in all. The default is in timing.ts. */
  attempts?: number;
  /** Asked before each retry, with the time that the last try left. After `wait` it is soon asked again. */
  guard?: (lastSentMs: number) => 'retry' | 'wait' | 'stop';
}

export type CommandOutcome =
  /** `result` is a MAV_RESULT: 0 is accepted. `attempts` above 1 means that an earlier try may have acted too. */
  | { kind: 'acknowledged'; result: number; attempts: number }
  /** The guard said `stop`. */
  | { kind: 'stopped'; attempts: number }
  /** It may have acted all the same. */
  | { kind: 'unanswered'; attempts: number };

export interface MissionItem {
  command: number;
  frame: number;
  params: [number, number, number, number];
  lat: number;
  lon: number;
  altitudeM: number;
}

/**
 * Exchanges address component 1, the autopilot. They reject with a HoverlineError: code `aborted` once their signal
 * aborts or the network closes, and after that nothing more of theirs is sent.
 */
export interface Network {
  readonly systemId: number;
  readonly componentId: number;
  /**
   * Known messages from all but ground stations, once each. An autopilot with two radios numbers and times each
   * stream by itself, so both streams come through, and one may lag the other.
   */
  readonly frames$: Observable<Received>;
  /** Known messages from other ground stations, whatever their ids; never our own. See `targetSystemOf`. */
  readonly foreign$: Observable<Received>;
  /** Every link is probed every two seconds. An echo comes just after its frame. */
  readonly echo$: Observable<Echo>;
  /** Every frame in either direction, once, for the recorder. Never a signing key. */
  readonly traffic$: Observable<Traffic>;
  /** Each change of a link's state, starting with the present ones. */
  readonly linkState$: Observable<LinkStatus>;
  /** Once each time that a system's signing problem starts or changes. It may be a system that `frames$` never shows. */
  readonly signingFailure$: Observable<SigningFailure>;
  links(): LinkStatus[];
  /** One for each link to vehicles. */
  broadcasters(): Broadcaster[];
  system(sysid: number): SystemStatus | undefined;
  /** The system's present signing problem, if it has one. */
  signingFailure(sysid: number): SigningFailure | undefined;
  /** Resolves once no link is still opening. Rejects with the error of a link that is fatally down. */
  opened(): Promise<void>;
  /**
   * Sends once, to where `sysid` was last heard. Nothing goes to a system that was never heard. A position target
   * replaces any that is still waiting for that system.
   */
  send(sysid: number, message: Message, options?: SendOptions): void;
  /** Keeps all that is sent to a system on one route, wherever else its id is heard. Undefined frees it. */
  pin(sysid: number, route: Pick<Received, 'link' | 'peer'> | undefined): void;
  /** COMMAND_LONG. An acknowledgement names only the command, so those of one number to one system take turns. */
  command(request: CommandRequest): Promise<CommandOutcome>;
  /** Resolves only when the read-back matches. Item 0 is home. Codes: `mission-refused`, `-unanswered`, `-mismatch`. */
  uploadMission(sysid: number, items: readonly MissionItem[], signal?: AbortSignal): Promise<void>;
  /** Compare the result by `missionDifference` of exchanges/compare-missions.ts. */
  downloadMission(sysid: number, signal?: AbortSignal): Promise<MissionItem[]>;
  /** Resolves only when the read-back matches. Codes: `fence-refused`, `-unanswered`, `-mismatch`. */
  uploadFence(sysid: number, items: readonly MissionItem[], signal?: AbortSignal): Promise<void>;
  downloadFence(sysid: number, priority: Priority, signal?: AbortSignal): Promise<MissionItem[]>;
  /**
   * Each entry is a name, or a list of names for one parameter of which the first to answer is enough.
   * Names that got no answer are left out of the result.
   */
  readParameters(
    sysid: number,
    names: readonly (string | readonly string[])[],
    signal?: AbortSignal,
  ): Promise<Map<string, number>>;
  /** Closes the links too. */
  close(): Promise<void>;
}
