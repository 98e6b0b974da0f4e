import type { SchedulerLike } from 'rxjs';
import type { Planner } from '../dispatch/context.js';
import { HoverlineError } from '../errors.js';

export const planningCancelled = (): HoverlineError =>
  new HoverlineError('planning-cancelled', 'Planning was stopped, since its answer is no longer wanted.');

/** Makes planning take time on a stepped clock, on which it would otherwise take none. Infinity never answers. */
export function delayedPlanner(
  planner: Planner,
  scheduler: SchedulerLike,
  planningMs: (task: keyof Planner) => number,
): Planner {
  const wait = (task: keyof Planner, signal?: AbortSignal) =>
    new Promise<void>((resolve, reject) => {
      const delayMs = planningMs(task);
      const timer = delayMs === Infinity ? undefined : scheduler.schedule(() => resolve(), delayMs);
      signal?.addEventListener('abort', () => {
        timer?.unsubscribe();
        reject(planningCancelled());
      });
    });
  return {
    plan: (request, signal) => wait('plan', signal).then(() => planner.plan(request)),
    amend: (request, signal) => wait('amend', signal).then(() => planner.amend(request)),
    planReturn: (request, signal) => wait('planReturn', signal).then(() => planner.planReturn(request)),
    retime: (request, signal) => wait('retime', signal).then(() => planner.retime(request)),
  };
}
