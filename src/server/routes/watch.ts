import type { FastifyInstance } from 'fastify';
import { HoverlineError } from '../../errors.js';
import type { GroundStation } from '../../station/types.js';
import type { JobRunner } from '../job-runner.js';
import { answers, answersFile, input, listOf, oneOf, output, ref } from '../schemas.js';
import type { Stream } from '../stream.js';
import { sendDownload } from './download.js';

const tags = ['Watch'];

export function watchRoutes(app: FastifyInstance, station: GroundStation, jobs: JobRunner, stream: Stream): void {
  app.get(
    '/status',
    {
      schema: {
        tags,
        operationId: 'getStatus',
        summary: 'The deployment and every drone, now',
        description: 'A null reading is unknown or stale.',
        response: answers(ref('Status')),
      },
    },
    () => station.snapshot(),
  );
  app.get(
    '/events',
    {
      schema: {
        tags,
        operationId: 'getEvents',
        summary: 'The newest events, oldest first',
        response: answers(output({ events: listOf(ref('Event')) })),
      },
    },
    () => ({ events: station.recentEvents() }),
  );
  app.get('/stream', { websocket: true }, (socket) => stream.add(socket));
  app.get<{ Querystring: { format?: 'html' | 'json' } }>(
    '/report',
    {
      schema: {
        tags,
        operationId: 'downloadReport',
        summary: 'The report of the flight under way, or of the last one',
        querystring: input({ format: oneOf('html', 'json') }),
        response: answersFile('text/html', 'application/json'),
      },
    },
    async ({ query }, reply) => {
      const files = station.flightFiles();
      if (!files) throw new HoverlineError('not-found', 'There is no report: nothing has flown yet.');
      return sendDownload(reply, await jobs.run('report', files, query.format ?? 'html'));
    },
  );
}
