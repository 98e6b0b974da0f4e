import type { Heartbeat, Position, Reading } from '../autopilot/types.js';
import type { LocalFrame } from '../site/local-frame.js';
import type { Vec3 } from '../site/geometry.js';
import type { Sortie } from '../planning/types.js';
import { Course, type Leg } from './course.js';
import { DrainMeter } from './drain-meter.js';
import { Exchanges } from './exchanges.js';
import type { SortieEntry } from './ledger.js';
import type { DronePhase } from './types.js';

/** What is fresh at this tick. Whatever is absent is unknown. */
export interface Sighting {
  heartbeat?: Reading<Heartbeat>;
  position?: Position;
  at?: Vec3;
  seq?: number;
  chargeFraction?: number;
}

/** One drone on one sortie: what was decided (`entry`, which survives a restart) and what has been seen since. */
export class Flight {
  readonly course: Course;
  readonly exchanges: Exchanges;
  readonly drain: DrainMeter;

  seen: Sighting = {};
  /** For guessing at a silent drone, never for commanding it. */
  last: { at?: Vec3; seq: number; atMs: number };
  lastCharge: { fraction: number; bootMs: number } | undefined;
  silentSinceMs: number | null = null;
  /** It has been silent at some time since it was told to arm, and so may have flown unseen. */
  missedSinceArming = false;
  bootCount: number | undefined;

  /** The mission has been read back by this process. */
  verified = false;
  /** It had not left when the station restarted. */
  needsYes = false;
  /** It waits for its planned time as well as for a clear route. After a restart that time has passed. */
  readonly keepsTimetable: boolean;
  /** Time zero of its timetable, on the vehicle's clock like the holds. */
  clearedBootMs: number | undefined;
  /** The first item of the new mission is current from this time on. Earlier reports are of the old one. */
  seqValidFromMs = -Infinity;
  /** It has been seen in the air by this process. */
  seenAloft = false;
  gateSinceBootMs: number | null = null;

  steadySinceBootMs: number | null = null;
  arrived = false;
  /** Its relief is due. This sticks, so that a wavering estimate sends no second one. */
  tired = false;

  waitsFor: number[] = [];
  /** How much earlier it must land, to leave the pads to those that run low just after it. */
  landingQueueS = 0;
  /** Braked in the middle of a leg. It needs the interlock's leave to go on. */
  held: boolean;

  private readonly conditionsSinceMs = new Map<string, number>();

  constructor(
    readonly entry: SortieEntry,
    frame: LocalFrame,
    now: () => number,
    before?: Flight,
  ) {
    this.course = new Course(entry.sortie, frame);
    this.exchanges = new Exchanges(now);
    this.drain = before?.drain ?? new DrainMeter();
    this.keepsTimetable = !before?.needsYes;
    this.lastCharge = before?.lastCharge;
    this.seenAloft = before?.seenAloft ?? false;
    this.held = entry.startedBootMs !== null && entry.modes.at(-1) === 'BRAKE';
    this.seen = { ...before?.seen, seq: undefined };
    const released = this.course.legs[entry.releasedLegs - 1];
    const holding = entry.holdSince && released?.kind !== 'homebound' ? this.course.mission.holdSeq : null;
    this.last = { at: before?.last.at, seq: holding ?? released?.firstSeq ?? 1, atMs: entry.knownAtMs };
  }

  get sortie(): Sortie {
    return this.entry.sortie;
  }

  get sysid(): number {
    return this.entry.sortie.sysid;
  }

  /** It has left the ground, as far as we know. */
  get aloft(): boolean {
    return this.sortie.drone.airborne || this.entry.startedBootMs !== null;
  }

  /** It is on the ground, and we have sent nothing that could change that. */
  get unarmed(): boolean {
    return !this.aloft && !this.entry.armSent;
  }

  /** It is flying this mission under our control. */
  get running(): boolean {
    return this.entry.startedBootMs !== null && !this.entry.stopping && !this.entry.handedOver;
  }

  get leg(): Leg {
    return this.course.legAt(this.last.seq);
  }

  /** It has leave to fly its present leg. */
  get released(): boolean {
    return this.entry.releasedLegs > this.leg.index;
  }

  get underWay(): boolean {
    return this.running && this.released && this.last.seq >= this.leg.firstSeq;
  }

  /** Null while its position is unknown. */
  get speedMps(): number | null {
    const { position } = this.seen;
    return position ? Math.hypot(position.northMps, position.eastMps, position.upMps) : null;
  }

  /** It has flown its way out, and has not been released for home. */
  get holding(): boolean {
    return this.running && !this.released && this.leg.waitSeq === this.course.mission.holdSeq;
  }

  get homebound(): boolean {
    return this.course.station === null || this.course.legs[this.entry.releasedLegs - 1]?.kind === 'homebound';
  }

  get phase(): DronePhase {
    if (this.entry.handedOver) return 'taken-over';
    if (!this.aloft) return this.entry.armSent ? 'launching' : this.phaseOnPad;
    if (!this.running) return 'retasking';
    if (this.homebound) return 'homebound';
    return this.arrived ? 'on-station' : 'outbound';
  }

  private get phaseOnPad(): DronePhase {
    if (this.needsYes) return 'queued';
    if (!this.verified) return 'uploading';
    return this.released ? 'launching' : 'queued';
  }

  /** Notes whether a condition holds now, and returns for how long it has without a break, or −1. */
  track(condition: Condition, holds: boolean, nowMs: number): number {
    if (!holds) this.conditionsSinceMs.delete(condition);
    else if (!this.conditionsSinceMs.has(condition)) this.conditionsSinceMs.set(condition, nowMs);
    return this.lasted(condition, nowMs);
  }

  lasted(condition: Condition, nowMs: number): number {
    const sinceMs = this.conditionsSinceMs.get(condition);
    return sinceMs === undefined ? -1 : nowMs - sinceMs;
  }
}

type Condition =
  | 'unready'
  | 'off-station'
  | 'unsettled'
  | 'off-mission'
  | 'blocked'
  | 'pad-taken'
  | 'starving'
  | 'stopped'
  | 'disarmed'
  | 'unseen'
  | 'no-battery';
