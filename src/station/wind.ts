// The wind that the station shows, and the wind that a new plan is made for.
import type { Planner } from '../dispatch/context.js';
import type { Deployment } from '../dispatch/deployment.js';
import type { Swarm } from '../dispatch/journal/fold.js';
import { LIMITS } from '../dispatch/limits.js';
import { describeWind } from '../dispatch/wind/air.js';
import { HoverlineError } from '../errors.js';
import { parseWind } from '../formats/wind.js';
import { siteOf } from '../planning/job.js';
import type { Plan, PlanRequest } from '../planning/types.js';
import type { Settings } from '../settings.js';
import type { Wind } from '../site/site.js';
import type { WindView } from './types.js';

export { describeWind };

/** What a deployment that has only just ended had estimated, where that is stronger than what is expected. */
function windLeftBy(last: Swarm | undefined, expected: Wind | undefined, nowMs: number): Wind | undefined {
  if (!last?.windIsEstimated || Math.abs(nowMs - last.lastRecordMs) > LIMITS.earlierOutingMs) return undefined;
  const wind = last.job.site.wind!;
  return wind.speedMps > (expected?.speedMps ?? 0) ? wind : undefined;
}

export function windView(
  settings: Settings,
  deployment: Deployment | undefined,
  last: Swarm | undefined,
  nowMs: number,
): WindView | undefined {
  const shown = (wind: Wind | undefined, source: WindView['source']) => wind && { ...wind, source };
  if (deployment) {
    const { job, windIsEstimated } = deployment.context.swarm;
    const onSite = shown(job.site.wind, windIsEstimated ? 'estimated' : 'expected');
    return shown(deployment.wind.estimate, 'estimated') ?? onSite;
  }
  const expected = settings.wind === undefined ? undefined : parseWind(settings.wind);
  return shown(windLeftBy(last, expected, nowMs), 'estimated') ?? shown(expected, 'expected');
}

export async function planInWind(
  planner: Planner,
  request: PlanRequest,
  last: Swarm | undefined,
  nowMs: number,
): Promise<Plan> {
  const wind = windLeftBy(last, request.site?.wind, nowMs);
  if (!wind) return planner.plan(request);
  const note = `The wind is taken to be what the last flight met, ${describeWind(wind)}. That holds for ${LIMITS.earlierOutingMs / 60_000} min after it.`;
  const plan = await planner.plan({ ...request, site: { ...siteOf(request), wind } }).catch((error: unknown) => {
    if (error instanceof HoverlineError) error.message += ` ${note}`;
    throw error;
  });
  return { ...plan, notes: [...plan.notes, note] };
}
