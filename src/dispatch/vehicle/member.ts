import type { Helm } from '../../autopilot/helm/helm.js';
import type { Progress } from '../../autopilot/mission.js';
import type { Sortie } from '../../planning/types.js';
import { distance, type Vec3 } from '../../site/geometry.js';
import type { LocalFrame } from '../../site/local-frame.js';
import { SIGMAS } from '../../site/margins.js';
import type { Fault } from '../contingency/table.js';
import type { Job } from '../job.js';
import { LIMITS } from '../limits.js';
import type { FaultCode } from '../types.js';
import { isOurs } from './conduct.js';
import { Course } from './course.js';
import { Spells } from './spells.js';
import type { Flight, FlightState } from './state.js';
import { Track } from './track.js';
import { isLessAccurateThanPlanned, slackM } from './uncertainty.js';

/** Conditions that count only once they have lasted. */
type Condition =
  | FaultCode
  | 'unready'
  | 'steady'
  | 'disarmed'
  | 'tampered'
  | 'blocked'
  | 'unobeyed'
  | 'pad-taken'
  | 'pad-crowded'
  | 'crowded'
  | 'moved'
  | 'autopilot-flown'
  | 'held-up'
  | 'stuck'
  | 'grounded';

/**
 * One drone of a deployment, from its assignment until it is down: its state, which only events change, beside what
 * this process has seen of it and the helm that flies it.
 */
export class Member {
  readonly track: Track;
  readonly spells: Spells<Condition>;
  /** Absent until the drone has been heard. */
  helm: Helm | undefined;
  /** What is wrong with it now, the gravest first. */
  faults: Fault[] = [];
  /** Who is in the way of the clearance that it asks for. */
  waitsFor: number[] = [];
  /** How much earlier it must land, to leave the pads to those that run low just after it. */
  landingQueueS = 0;
  /** The longest that it has been foreseen to queue on its way home, where its battery did not allow for that. */
  forecastWaitS = 0;
  /** It has waited long enough for the room that worsened accuracy calls for, and comes home on the plan's margins. */
  makesDo = false;
  /** How far it was once found under its planned height. */
  saggedM = 0;
  /** When this process took it on. */
  readonly enlistedMs: number;

  private readonly plannedAccuracyM: number;
  private laidOut: Course | undefined;
  private reached: { sortie: Sortie; progress: Progress } | undefined;

  constructor(
    readonly sysid: number,
    /** A copy of the swarm's, which only open-context.ts replaces. */
    public state: FlightState,
    private readonly jobNow: () => Job,
    private readonly frame: LocalFrame,
    now: () => number,
  ) {
    this.track = new Track(() => this.course, now);
    this.spells = new Spells(now);
    this.enlistedMs = now();
    const { accuracyM = 0 } = state.flight.sortie.drone;
    this.track.errors.accuracyM = accuracyM;
    // A spare may have launched with an accuracy that the plan never saw.
    this.plannedAccuracyM = Math.min(accuracyM, (jobNow().site.positionErrorM ?? 0) / SIGMAS);
  }

  /** It can be replaced in flight. */
  get job(): Job {
    return this.jobNow();
  }

  get flight(): Flight {
    return this.state.flight;
  }

  get sortie(): Sortie {
    return this.flight.sortie;
  }

  /** The sortie that it flies, or is being stopped to be given. */
  get nextSortie(): Sortie {
    const { state } = this;
    return (state.is === 'stopping' && state.next?.sortie) || state.flight.sortie;
  }

  get course(): Course {
    const { sortie } = this;
    const { site } = this.job;
    if (this.laidOut?.sortie !== sortie || this.laidOut.site !== site)
      this.laidOut = new Course(sortie, site, this.frame, this.flight.pad);
    return this.laidOut;
  }

  /** As last seen, or else the start of the leg that its state has it at. */
  get progress(): Progress {
    const { sortie, leg } = this.flight;
    const seen = this.reached?.sortie === sortie ? this.reached.progress : undefined;
    if (seen && (seen.leg >= leg || !isOurs(this.state))) return seen;
    if (leg === 0 && !sortie.drone.airborne) return { leg, stage: 'flying', toward: 1 };
    return { leg, stage: leg === 1 && sortie.station ? 'hold' : 'gate', toward: 0 };
  }

  set progress(progress: Progress) {
    this.reached = { sortie: this.sortie, progress };
  }

  /** It is in the air, is ours, and would hear and obey. */
  get commandable(): boolean {
    return isOurs(this.state) && this.wouldObey;
  }

  /** It is in an RTL that we ordered, and would hear and obey. */
  get returnsByOrder(): boolean {
    const { state } = this;
    return state.is === 'ordered' && state.order === 'straight-home' && this.wouldObey;
  }

  private get wouldObey(): boolean {
    const { track } = this;
    return track.reported && !!track.heartbeat && this.faults[0]?.action !== 'keep-clear';
  }

  /** It can also be sent somewhere else, which takes knowing where it is. One that has stopped is there however late. */
  get manoeuvrable(): boolean {
    const { track, state } = this;
    const isPlaced = track.seen || (state.is === 'stopped' && track.isAtRest);
    // One that has touched down is not sent up again, though its autopilot may not have noticed the ground.
    if (state.is === 'en-route' && this.spells.lastedMs('grounded') >= 0) return false;
    return this.commandable && isPlaced && (track.last!.heightM > LIMITS.lowestTurnM || track.isAtRest);
  }

  get isLessAccurateThanPlanned(): boolean {
    return isLessAccurateThanPlanned(this.job.site, this.track.errors.accuracyM, this.plannedAccuracyM);
  }

  has(code: FaultCode): boolean {
    return this.faults.some((fault) => fault.code === code);
  }

  /** Half of the tracking margin is each drone's own, so within that, and the jitter of its fix, it counts as on its track. */
  nominalPlace(at: Vec3, trackingMarginM: number): Vec3 {
    const onTrack = this.course.onTrack(this.progress, at);
    return distance(at, onTrack) <= trackingMarginM / 2 + slackM(this.track.errors.accuracyM) / 4 ? onTrack : at;
  }

  /** What is left of its present leg, from this place. */
  legFrom(at: Vec3): Vec3[] {
    return [at, ...this.course.ahead(this.progress, at)];
  }

  /** All that is left of its mission, from where it was last seen. */
  get route(): Vec3[] {
    const { course, progress } = this;
    const from = (isOurs(this.state) && this.track.last?.at) || course.legs[progress.leg]!.points[0]!;
    return [...this.legFrom(from), ...course.after(progress.leg)];
  }
}
