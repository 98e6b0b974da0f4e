import type { Lean } from '../../autopilot/types.js';
import { maxAirspeedOf } from '../../performance/airspeed.js';
import type { Airframe } from '../../performance/types.js';
import type { Wind } from '../../site/site.js';
import { flowOf, minus, sizeOf, towards, windOf, type Flow } from './air.js';
import { LeanFilter } from './lean-filter.js';

/** What an estimate rests on, the best first. `hover` is a lean with a drag that no leg has told yet. */
export const BASES = ['lean', 'autopilot', 'hover', 'headway'] as const;
type Basis = (typeof BASES)[number];

export interface Estimate {
  wind: Wind;
  /** How far the wind strays from that mean: one sigma. */
  spreadMps: number;
  basis: Basis;
}

const MEAN_OVER_S = 20;
const SPREAD_OVER_S = 60;
const PACE_OVER_S = 8;
const LEAST_SAMPLES = 3;
/** An estimate outlives its last sample by this long. */
const KEPT_MS = 60_000;
/** Once the drag has been revised by this share, the samples so far were read wrongly. */
const REVISED_DRAG = 0.1;
/** With less of its cruising speed than this share, a drone is going as fast as it can. */
const FLAT_OUT = 0.9;
/** With less effort than this, it is not the air that holds it back. */
const LEAST_LIMITING_EFFORT = 0.6;
const SLOWEST_CRUISE_SHARE = 0.25;
const CAUTIOUS_SIGMAS = 2;

const weightOf = (elapsedS: number, overS: number): number => 1 - Math.exp(-elapsedS / overS);

/** The mean of the last while's samples, and their spread. */
class Mean {
  flow: Flow = { x: 0, y: 0 };
  variance = 0;
  samples = 0;
  atMs = -Infinity;

  add(flow: Flow, atMs: number): void {
    if (atMs - this.atMs > KEPT_MS) this.samples = 0;
    const weight = (overS: number) => Math.max(1 / this.samples, weightOf((atMs - this.atMs) / 1000, overS));
    const strayMps = this.samples++ === 0 ? 0 : sizeOf(minus(flow, this.flow));
    this.variance += (strayMps ** 2 - this.variance) * weight(SPREAD_OVER_S);
    this.flow = towards(this.flow, flow, weight(MEAN_OVER_S));
    this.atMs = atMs;
  }

  startAt(flow: Flow): void {
    this.flow = flow;
    this.samples = Math.min(this.samples, LEAST_SAMPLES - 1);
  }

  standsAt(nowMs: number): boolean {
    return this.samples >= LEAST_SAMPLES && nowMs - this.atMs <= KEPT_MS;
  }
}

/** What one drone's flight shows of the wind where it is, and of how fast it gets through the air. */
export class WindMeter {
  estimate: Estimate | undefined;
  /** Its airframe as it has been seen to fly. */
  airframe: Airframe;

  private readonly filter: LeanFilter;
  private readonly means = { lean: new Mean(), autopilot: new Mean(), headway: new Mean() };
  private meanTopMps: number;
  private leanAtMs: number | undefined;
  private pace: { groundMps: number; airspeedMps: number; atMs: number } | undefined;
  private limit: { airspeedMps?: number; groundMps?: number } = {};

  /**
   * Until a leg has told its drag, it is taken to need all of its lean for the top airspeed that it is known to make.
   * A sleeker airframe has more headway in hand at any lean, so that errs to the safe side.
   */
  constructor(
    private readonly stated: Airframe,
    measuredTopMps?: number,
  ) {
    this.airframe = stated;
    this.meanTopMps = measuredTopMps ?? maxAirspeedOf(stated);
    this.filter = new LeanFilter(this.meanTopMps, measuredTopMps !== undefined);
  }

  /** At 30° of lean. Undefined until its legs have told it. */
  get measuredTopMps(): number | undefined {
    return this.filter.isDragMeasured ? this.filter.topAirspeedMps() : undefined;
  }

  takeLean(lean: Lean, atMs: number): void {
    const { filter, means } = this;
    const elapsedS = Math.max(0, atMs - (this.leanAtMs ?? atMs)) / 1000;
    this.leanAtMs = atMs;
    const verdict = filter.observe(lean, elapsedS);
    if (verdict === 'ignored') return;
    if (verdict === 'new-wind' || Math.abs(filter.topAirspeedMps() / this.meanTopMps - 1) > REVISED_DRAG) {
      this.meanTopMps = filter.topAirspeedMps();
      means.lean.startAt(filter.wind);
    }
    means.lean.add(filter.wind, atMs);
  }

  takeReport(wind: Wind, atMs: number): void {
    this.means.autopilot.add(flowOf(wind), atMs);
  }

  /** Its speed along a track on which it should have all of its cruising speed. `assumed` is the site's wind. */
  takePace(track: Flow, alongMps: number, assumed: Wind | undefined, atMs: number): void {
    const { pace, stated, estimate, filter, means } = this;
    const leans = means.lean.standsAt(atMs);
    const flow = flowOf(estimate?.wind ?? assumed);
    // A lean shows its airspeed at once, whereas the estimate lags a wind that rises.
    const throughAirMps = leans
      ? filter.effort * filter.topAirspeedMps()
      : sizeOf(minus({ x: track.x * alongMps, y: track.y * alongMps }, flow));
    const isFlatOut = (groundMps: number) => groundMps < FLAT_OUT * stated.cruiseMps;
    const weight = pace ? weightOf((atMs - pace.atMs) / 1000, PACE_OVER_S) : 1;
    const steadied = (mean: number | undefined, sample: number) => sample * weight + (mean ?? 0) * (1 - weight);
    const groundMps = steadied(pace?.groundMps, alongMps);
    // Only the airspeed at which it falls behind is its limit.
    const airspeedMps = pace && isFlatOut(pace.groundMps) ? steadied(pace.airspeedMps, throughAirMps) : throughAirMps;
    this.pace = { groundMps, airspeedMps, atMs };

    if (estimate && estimate.basis !== 'headway') {
      if (!isFlatOut(groundMps)) this.limit = {};
      else if (!leans || filter.effort >= LEAST_LIMITING_EFFORT) this.limit = { airspeedMps };
      else this.limit = { groundMps: Math.max(groundMps, SLOWEST_CRUISE_SHARE * stated.cruiseMps) };
    } else if (isFlatOut(groundMps) || estimate) {
      // At its cruising speed it shows only that the wind is no worse than it can beat.
      const topMps = maxAirspeedOf(stated);
      const isAtTop = isFlatOut(groundMps) || throughAirMps > topMps;
      means.headway.add(isAtTop ? windThatLeaves(track, alongMps, topMps, flow) : flow, atMs);
    }
  }

  /** It is on no such stretch. */
  endPace(): void {
    this.pace = undefined;
  }

  /** Brings `estimate` and `airframe` up to date. */
  conclude(nowMs: number): void {
    const { means, filter, stated, limit } = this;
    const meanOf = (basis: Basis) => means[basis === 'hover' ? 'lean' : basis];
    const basis = BASES.find((it) => meanOf(it).standsAt(nowMs) && (it !== 'lean' || filter.isDragMeasured));
    const mean = basis && meanOf(basis);
    const spreadMps = Math.max(Math.sqrt(mean?.variance ?? 0), mean === means.lean ? filter.gustsMps : 0);
    this.estimate = basis && { basis, wind: windOf(mean!.flow), spreadMps };

    const cruiseMps = limit.groundMps ?? stated.cruiseMps;
    const cruiseWhPerM = (stated.cruiseWhPerM * stated.cruiseMps) / cruiseMps;
    this.airframe = { ...stated, cruiseMps, cruiseWhPerM, maxAirspeedMps: limit.airspeedMps ?? this.topByDragMps() };
  }

  /** More than the default is believed only as far as it is sure, and more than a stated figure never. */
  private topByDragMps(): number {
    const { filter, stated, measuredTopMps } = this;
    const knownMps = maxAirspeedOf(stated);
    if (measuredTopMps === undefined) return knownMps;
    if (measuredTopMps < knownMps) return measuredTopMps;
    return stated.maxAirspeedMps ?? Math.max(knownMps, filter.topAirspeedMps(CAUTIOUS_SIGMAS));
  }
}

/** This wind, with its part along the track changed so that the airspeed makes that ground speed. */
function windThatLeaves({ x: east, y: north }: Flow, groundMps: number, airspeedMps: number, wind: Flow): Flow {
  const acrossMps = wind.x * north - wind.y * east;
  const alongMps = groundMps - Math.sqrt(Math.max(0, airspeedMps ** 2 - acrossMps ** 2));
  return { x: alongMps * east + acrossMps * north, y: alongMps * north - acrossMps * east };
}
