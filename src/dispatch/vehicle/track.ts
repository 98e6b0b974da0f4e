import { fresh, isSilent } from '../../autopilot/telemetry/fresh.js';
import type { Heartbeat, Reading, VehicleState } from '../../autopilot/types.js';
import { speedOf, type Fix } from '../../separation/reach.js';
import type { GeoPoint } from '../../site/types.js';
import { LIMITS } from '../limits.js';
import type { Course } from './course.js';
import { DrainMeter } from './drain-meter.js';
import { ErrorMeter } from './error-meter.js';
import { Spells } from './spells.js';
import { slackMps } from './uncertainty.js';

/** A position on the site's datum, with its true age and its uncertainty. */
export interface Sighting extends Fix {
  /** As it was reported: above the drone's pad. */
  geo: GeoPoint;
  /** Above the ground under it, as far as the site knows that. */
  heightM: number;
  /** The vehicle's own clock. */
  bootMs: number;
  /** Horizontal, one sigma. Null is unknown. */
  accuracyM: number | null;
}

export type Locator = Pick<Course, 'locate'>;

export function sightingOf({ position }: VehicleState, locator: Locator): Sighting | undefined {
  if (!position) return undefined;
  const { lat, lon, altitudeM, eastMps, northMps, upMps, bootMs, accuracyM, lateMs } = position.value;
  const geo = { lat, lon, altitudeM };
  const velocity = { x: eastMps, y: northMps, z: upMps };
  return { geo, ...locator.locate(geo, accuracyM), velocity, atMs: position.atMs - lateMs, bootMs, accuracyM };
}

/** No cell is charged beyond this, so a pack's highest voltage gives the fewest cells that it can have. */
const FULLEST_CELL_V = 4.4;
/** Of the most that it has drawn. No hover takes so little. */
const IDLING_SHARE = 0.2;

/** What is known of one drone from its telemetry. It holds no decision. */
export class Track {
  /** The newest position, however old. After a restart it is the journal's at first. */
  last: Sighting | undefined;
  /** The one before, where this process saw both. */
  previous: Sighting | undefined;
  /** Positions are arriving, though perhaps late. */
  reported = false;
  /** `last` is where it is now. */
  seen = false;
  silent = true;
  /** Only while it is fresh. */
  heartbeat: Reading<Heartbeat> | undefined;
  chargeFraction: number | undefined;
  lastCharge: { fraction: number; bootMs: number } | undefined;
  /** Under load. */
  cellV: number | undefined;
  readonly drain = new DrainMeter();
  readonly errors = new ErrorMeter();
  /** It draws far too little current to be flying. False where it reports none. */
  isIdling = false;
  readonly spells: Spells<'armed' | 'seen' | 'reported' | 'unreported' | 'silent' | 'at-rest'>;

  private reading: unknown;
  private cells = 0;
  private mostCurrentA = 0;

  constructor(
    private readonly locator: () => Locator,
    private readonly now: () => number,
  ) {
    this.spells = new Spells(now);
  }

  /** The present position, and nothing older. */
  get fix(): Sighting | undefined {
    return this.seen ? this.last : undefined;
  }

  /** The position that is being reported, however late. */
  get report(): Sighting | undefined {
    return this.reported ? this.last : undefined;
  }

  /** A braking drone swings back through zero speed, so it is at rest only after staying slow for a while. */
  get isAtRest(): boolean {
    return this.spells.lastedMs('at-rest') >= LIMITS.stoppedMs;
  }

  /** Only a position from the journal was timed by the old clock. */
  clockStepped(byMs: number): void {
    if (this.last && !this.reading) this.last = { ...this.last, atMs: this.last.atMs + byMs };
  }

  update(state: VehicleState | undefined, chargeFraction: number | undefined, statedCells: number | undefined): void {
    const nowMs = this.now();
    if (state) this.errors.observe(state);
    if (state?.position && state.position !== this.reading) {
      this.previous = this.reading ? this.last : undefined;
      const sighting = sightingOf(state, this.locator())!;
      [this.reading, this.last] = [state.position, { ...sighting, heightM: sighting.heightM - this.errors.driftM }];
    }
    this.silent = !state || isSilent(state, nowMs);
    this.reported = state !== undefined && fresh(state, 'position', nowMs) !== undefined;
    const quietMs = nowMs - (state?.lastHeardMs ?? -Infinity);
    this.seen = this.reported && quietMs <= LIMITS.quietMs && nowMs - this.last!.atMs <= LIMITS.oldestFixMs;
    this.heartbeat = state && fresh(state, 'heartbeat', nowMs) && state.heartbeat;
    this.spells.note('armed', this.heartbeat?.value.armed ?? false);
    this.spells.note('seen', this.seen);
    this.spells.note('reported', this.reported);
    this.spells.note('unreported', !this.reported);
    this.spells.note('silent', this.silent);
    const stoppedMps = LIMITS.stoppedMps + slackMps(this.errors.accuracyM);
    this.spells.note('at-rest', this.reported && speedOf(this.last!.velocity) <= stoppedMps);

    const voltageV = (state && fresh(state, 'batteries', nowMs)?.[0]?.voltageV) ?? undefined;
    this.cells = Math.max(this.cells, Math.ceil((voltageV ?? 0) / FULLEST_CELL_V));
    this.cellV = voltageV ? voltageV / (statedCells ?? state?.figures?.cells ?? this.cells) : undefined;
    const currentA = state && fresh(state, 'batteries', nowMs)?.[0]?.currentA;
    this.mostCurrentA = Math.max(this.mostCurrentA, currentA ?? 0);
    this.isIdling = (currentA ?? Infinity) < IDLING_SHARE * this.mostCurrentA;
    this.chargeFraction = chargeFraction;
    if (!this.reported || chargeFraction === undefined || !this.heartbeat?.value.armed) return;
    this.lastCharge = { fraction: chargeFraction, bootMs: this.last!.bootMs };
    this.drain.observe(chargeFraction, this.last!.bootMs);
  }
}
