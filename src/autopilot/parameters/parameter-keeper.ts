import type { SchedulerLike } from 'rxjs';
import { HoverlineError } from '../../errors.js';
import type { Network } from '../../mavlink/types.js';
import {
  figuresFrom,
  hasCeilingAboveSea,
  interpretParameter,
  PARAMETER_NAMES,
  settingsThatMatter,
  type Parameters,
  type Setting,
} from './parameters.js';
import type { Telemetry } from '../telemetry/telemetry.js';

/** A name that does not exist gets no answer. It is absent once this many reads that got other answers have missed it. */
const READS_BEFORE_ABSENT = 3;
/** A read of so few, which is mostly waiting, keeps no other vehicle from its turn. */
const FEW_SETTINGS = 3;
/** The version decides the mission's return mark. It is asked for a dozen times, about a second apart. */
const VERSION_WAIT_MS = 20_000;
const REREAD_MS = { unanswered: 2000, notReady: 15_000, ready: 120_000 };

/** Keeps one vehicle's parameters, and the figures that follow from them, up to date. */
export class ParameterKeeper {
  known: Parameters = {};
  private misses = new Map<Setting, number>();
  private reading: AbortController | undefined;
  private readingCount = 0;
  private readAtMs = -Infinity;
  private answered = true;
  private packV: number | undefined;
  private version: number | undefined;
  /** Since when only the version has been lacking. */
  private completeAtMs: number | undefined;
  private awaitsVersion = false;
  private ceilingDatumM: number | undefined = 0;

  constructor(
    private readonly network: Network,
    private readonly telemetry: Telemetry,
    private readonly scheduler: SchedulerLike,
  ) {}

  /** Whether it is taking up room on the link. One that gets no answers must not keep others waiting. */
  get busy(): boolean {
    return this.reading !== undefined && this.answered && this.readingCount > FEW_SETTINGS;
  }

  /** Takes any PARAM_VALUE: the vehicle announces a change that another station has made. */
  take(name: string, raw: number): void {
    const [setting, parameter] = interpretParameter(name, raw) ?? [];
    if (!setting || !parameter || this.known[setting]?.value === parameter.value) return;
    this.known[setting] = parameter;
    this.publish();
  }

  /** After a reboot, and on closing. */
  forget(): void {
    this.reading?.abort();
    this.reading = undefined;
    this.known = {};
    this.misses = new Map();
    this.readAtMs = -Infinity;
    this.completeAtMs = undefined;
    this.awaitsVersion = false;
  }

  /** Starts a read if one is due and `mayRead`. Returns whether it did. */
  tend(nowMs: number, isReady: boolean, mayRead: boolean): boolean {
    const { packV, version, fenceSwitchedOn } = this.telemetry;
    const isFenceStale =
      Boolean(this.known.fenceSwitchedOn) !== fenceSwitchedOn || this.ceilingDatumM !== this.findCeilingDatumM();
    if (this.packV !== packV || this.version !== version || isFenceStale || this.awaitsVersion) this.publish();
    if (this.reading || this.awaitsVersion || !mayRead) return false;
    const sinceMs = nowMs - this.readAtMs;
    const { figures, heartbeat } = this.telemetry.state;
    if (!figures) {
      if (!this.answered && sinceMs < REREAD_MS.unanswered) return false;
      // One that is sure to exist shows that the others' silence means something.
      void this.read([...new Set<Setting>(['cruiseMps', ...this.missing()])]);
      return true;
    }
    if (heartbeat?.value.armed || sinceMs < (isReady ? REREAD_MS.ready : REREAD_MS.notReady)) return false;
    void this.read(settingsThatMatter(this.known));
    return true;
  }

  /** The height, above its pad, from which its fence's ceiling is counted. */
  private findCeilingDatumM(): number | undefined {
    if (!hasCeilingAboveSea(this.known)) return 0;
    const { position, heartbeat } = this.telemetry.state;
    const { elevationM = null, altitudeM = 0 } = position?.value ?? {};
    // Arming moves home to where it stands.
    return elevationM === null ? undefined : -Math.ceil(elevationM - (heartbeat?.value.armed ? altitudeM : 0));
  }

  private missing(): Setting[] {
    return settingsThatMatter(this.known).filter(
      (setting) => !this.known[setting] && (this.misses.get(setting) ?? 0) < READS_BEFORE_ABSENT,
    );
  }

  private async read(settings: Setting[]): Promise<void> {
    const reading = (this.reading = new AbortController());
    this.readingCount = settings.length;
    const names = settings.map((setting) => this.known[setting]?.name ?? Object.keys(PARAMETER_NAMES[setting]));
    const answers = await this.network
      .readParameters(this.telemetry.state.sysid, names, reading.signal)
      .catch((error: unknown) => {
        if (error instanceof HoverlineError) return new Map<string, number>();
        throw error;
      });
    if (reading.signal.aborted) return;
    this.reading = undefined;
    this.readAtMs = this.scheduler.now();
    this.answered = answers.size > 0;
    if (!this.answered) return;
    for (const setting of settings) {
      if (!this.known[setting]) this.misses.set(setting, (this.misses.get(setting) ?? 0) + 1);
    }
    this.publish();
  }

  /** There are no figures while anything is unread, such as the limits of a fence that has just been switched on. */
  private publish(): void {
    this.packV = this.telemetry.packV;
    this.version = this.telemetry.version;
    this.ceilingDatumM = this.findCeilingDatumM();
    this.known.fenceSwitchedOn = this.telemetry.fenceSwitchedOn;
    this.known.versionUnknown = this.version === undefined;
    const isComplete = this.missing().length === 0;
    if (isComplete) this.completeAtMs ??= this.scheduler.now();
    this.awaitsVersion =
      isComplete && this.version === undefined && this.scheduler.now() - this.completeAtMs! < VERSION_WAIT_MS;
    const figures =
      isComplete && !this.awaitsVersion
        ? figuresFrom(this.known, this.packV, this.version, this.ceilingDatumM)
        : undefined;
    if (JSON.stringify(figures) !== JSON.stringify(this.telemetry.state.figures)) this.telemetry.update({ figures });
  }
}
