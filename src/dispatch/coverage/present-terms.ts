import { allowanceOf } from '../../planning/job.js';
import type { Drone } from '../../planning/types.js';
import { positionErrorAmong } from '../../site/margins.js';
import type { Context } from '../context.js';
import type { Job } from '../job.js';
import type { Member } from '../vehicle/member.js';
import { outgrowsPlan, unseenDriftM } from '../vehicle/uncertainty.js';

export type Terms = Pick<Job, 'site' | 'rules'>;

/**
 * The job's site and rules, with whatever errors have outgrown them. Undefined where none has. `flyers` are those in
 * the air that may get a route, which must be higher by as much as any of them flies too low.
 */
export function widenedTerms(
  { swarm: { job }, members }: Context,
  flyers: Member[],
  spares: Drone[] = [],
): Terms | undefined {
  const errors = [...members.values()].map(({ track }) => track.errors);
  const positionErrorM = positionErrorAmong([...errors, ...spares].flatMap(({ accuracyM }) => accuracyM || [])) ?? 0;
  const driftsM = [0, ...errors.map(({ driftM }) => driftM)];
  const heightDriftM = Math.ceil(Math.max(...driftsM) - Math.min(...driftsM));
  const lowM = Math.ceil(Math.max(0, ...flyers.map(({ saggedM, track }) => saggedM + track.errors.driftM)));

  const higher =
    job.site.ground.kind === 'level'
      ? { minTransitAltitudeM: job.rules.minTransitAltitudeM + lowM }
      : { terrainAllowanceM: allowanceOf(job.rules) + lowM };
  const site = outgrowsPlan(job.site, positionErrorM) ? { positionErrorM } : undefined;
  const drift = heightDriftM > unseenDriftM(job) ? { heightDriftM } : undefined;
  const isLow = lowM > unseenDriftM(job);
  if (!site && !drift && !isLow) return undefined;
  return { site: { ...job.site, ...site }, rules: { ...job.rules, ...drift, ...(isLow && higher) } };
}
