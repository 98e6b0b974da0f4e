import type { FastifyInstance } from 'fastify';
import { HoverlineError } from '../../errors.js';
import type { Plan } from '../../planning/types.js';
import type { GroundStation } from '../../station/types.js';
import type { JobRunner } from '../job-runner.js';
import { answers, answersFile, boolean, input, listOf, oneOf, output, ref, string } from '../schemas.js';
import type { Download } from '../types.js';
import { sendDownload } from './download.js';

const tags = ['Plan'];

export function planRoutes(app: FastifyInstance, station: GroundStation, jobs: JobRunner): void {
  let exported: { planId: string; files: Download[] } | undefined;

  function currentPlan(): Plan {
    const plan = station.currentPlan();
    if (!plan) throw new HoverlineError('not-found', 'There is no plan: make one first.');
    return plan;
  }

  async function exportedFiles(): Promise<Download[]> {
    const plan = currentPlan();
    if (exported?.planId !== plan.id) exported = { planId: plan.id, files: await jobs.run('exportPlan', plan) };
    return exported.files;
  }

  app.post<{ Body: Parameters<GroundStation['plan']>[0] }>(
    '/plan',
    {
      schema: {
        tags,
        operationId: 'makePlan',
        summary: 'Plan with the listed drones that are ready now. Commands nothing',
        body: input({
          objective: oneOf('energy', 'endurance'),
          partial: { ...boolean, description: 'If the line cannot be covered, plan the longest stretch that can.' },
        }),
        response: answers(ref('Plan')),
      },
    },
    ({ body }) => station.plan(body),
  );
  app.get(
    '/plan',
    {
      schema: {
        tags,
        operationId: 'getPlan',
        summary: 'The plan that waits for its yes, or that is being flown',
        response: answers(ref('Plan')),
      },
    },
    currentPlan,
  );
  app.get(
    '/plan/files',
    {
      schema: {
        tags,
        operationId: 'listPlanFiles',
        summary: "The plan's exports",
        response: answers(output({ files: listOf(output({ fileName: string, mediaType: string })) })),
      },
    },
    async () => ({ files: (await exportedFiles()).map(({ fileName, mediaType }) => ({ fileName, mediaType })) }),
  );
  app.get<{ Params: { fileName: string } }>(
    '/plan/files/:fileName',
    {
      schema: {
        tags,
        operationId: 'downloadPlanFile',
        summary: 'One export. plan.zip holds them all',
        params: input({ fileName: string }, ['fileName']),
        response: answersFile('*/*'),
      },
    },
    async ({ params }, reply) => {
      const file = (await exportedFiles()).find(({ fileName }) => fileName === params.fileName);
      if (!file) throw new HoverlineError('not-found', 'The plan has no such export: see /api/v1/plan/files.');
      return sendDownload(reply, file);
    },
  );
}
