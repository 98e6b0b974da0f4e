import type { Wind } from '../../site/site.js';
import { CALM_MPS, flowOf, minus, sizeOf, windOf, type Flow } from './air.js';
import { BASES, type Estimate } from './wind-meter.js';

/**
 * The site's wind is changed once the estimate has, over one of these times, been out by so much plus so many times
 * its spread. A new wind is followed at once, and gusts not at all.
 */
const CHANGES = [
  { overS: 6, byMps: 2, spreads: 1.5 },
  { overS: 20, byMps: 1, spreads: 1.5 },
  { overS: 60, byMps: 0.6, spreads: 1.2 },
];
const KEPT_S = Math.max(...CHANGES.map(({ overS }) => overS));

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)]! + sorted[Math.floor(sorted.length / 2)]!) / 2;
}

/** The median of those that rest on the best basis, so that one drone's bad estimate moves nothing. */
export function estimateAmong(estimates: Estimate[]): Estimate | undefined {
  const basis = BASES.find((it) => estimates.some((estimate) => estimate.basis === it));
  if (!basis) return undefined;
  const best = estimates.filter((estimate) => estimate.basis === basis);
  const flows = best.map(({ wind }) => flowOf(wind));
  const wind = windOf({ x: median(flows.map(({ x }) => x)), y: median(flows.map(({ y }) => y)) });
  return { basis, wind, spreadMps: median(best.map(({ spreadMps }) => spreadMps)) };
}

/** Says when the swarm's estimate has moved far enough, for long enough, to replace the site's wind. */
export class WindHysteresis {
  private recent: { flow: Flow; atMs: number }[] = [];

  /** The wind to adopt, if any. */
  next(estimate: Estimate | undefined, adopted: Wind | undefined, nowMs: number): Wind | undefined {
    if (!estimate) return void (this.recent = []);
    const watchedMs = nowMs - (this.recent[0]?.atMs ?? nowMs);
    this.recent = [
      ...this.recent.filter(({ atMs }) => nowMs - atMs <= 1000 * KEPT_S),
      { flow: flowOf(estimate.wind), atMs: nowMs },
    ];
    for (const { overS, byMps, spreads } of CHANGES) {
      if (watchedMs < 1000 * overS) continue;
      const flows = this.recent.filter(({ atMs }) => nowMs - atMs <= 1000 * overS).map(({ flow }) => flow);
      const flow = { x: median(flows.map(({ x }) => x)), y: median(flows.map(({ y }) => y)) };
      const isCalm = Math.max(sizeOf(flow), adopted?.speedMps ?? 0) < CALM_MPS;
      if (isCalm || sizeOf(minus(flow, flowOf(adopted))) <= byMps + spreads * estimate.spreadMps) continue;
      this.recent = [];
      return windOf(flow);
    }
    return undefined;
  }
}
