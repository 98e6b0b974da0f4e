// The job and the plan stand on the same terrain, which can be over a megabyte. The journal holds it in the job alone.
import type { JournalRecord } from './records.js';

const AS_IN_THE_JOB = 'as-in-the-job';

export function withTerrainOnce(record: JournalRecord): object {
  if (record.type !== 'dispatched') return record;
  const { job, plan } = record;
  if (plan.site?.ground.kind !== 'terrain' || plan.site.ground !== job.site.ground) return record;
  return { ...record, plan: { ...plan, site: { ...plan.site, ground: AS_IN_THE_JOB } } };
}

export function withTerrainRestored(record: JournalRecord): JournalRecord {
  if (record.type !== 'dispatched') return record;
  const { job, plan } = record;
  if (!plan.site || (plan.site.ground as unknown) !== AS_IN_THE_JOB) return record;
  return { ...record, plan: { ...plan, site: { ...plan.site, ground: job.site.ground } } };
}
