import type { FastifyInstance } from 'fastify';
import { fleetCsv, validateFleet } from '../../formats/fleet.js';
import { LIMITS } from '../../formats/limits.js';
import { validateLine } from '../../formats/line.js';
import type { GroundStation } from '../../station/types.js';
import type { JobRunner } from '../job-runner.js';
import { asInput } from '../refusals.js';
import { answers, answersFile, bytes, input, listOf, number, orNull, output, ref, string, sysid } from '../schemas.js';
import { sendDownload } from './download.js';

/** JSON is read on the main thread, so it gets less room than a file. */
const TABLE_LIMIT_BYTES = 1024 * 1024;

const tags = ['Setup'];
const fileName = { type: 'string', minLength: 1, maxLength: 255, description: "The file's name, with its extension." };
const fleetRows = listOf({
  description: 'A row of the fleet table. It may also have the optional columns of a fleet file, in camel case.',
  ...output({ sysid, radiusM: number, altitudeM: number, name: string }, ['name']),
});
const lineAnswer = answers(output({ line: orNull(listOf(ref('LatLon'))) }));
const fleetAnswer = answers(output({ fleet: fleetRows }));

interface Upload {
  Querystring: { name: string; line?: string };
  Body: Buffer | undefined;
}

function uploadRoutes(app: FastifyInstance, station: GroundStation, jobs: JobRunner): void {
  // Whatever type the client's system gave the file, it is bytes.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  const upload = (schema: object) => ({
    bodyLimit: LIMITS.fileBytes,
    schema: { tags, ...schema },
    config: {
      swaggerTransform: ({ schema, url }: { schema: object; url: string }) => ({
        schema: { ...schema, consumes: ['application/octet-stream'], body: bytes },
        url,
      }),
    },
  });

  app.put<Upload>(
    '/line/file',
    upload({
      operationId: 'uploadLine',
      summary: 'Set the line from a file',
      querystring: input(
        { name: fileName, line: { ...string, description: 'Which line of several: its name, or its number from 1.' } },
        ['name'],
      ),
      response: lineAnswer,
    }),
    async ({ body = Buffer.alloc(0), query }) => {
      const line = await asInput(() => jobs.run('parseLine', body, query.name, query.line));
      station.setLine(line);
      return { line };
    },
  );
  app.put<Upload>(
    '/fleet/file',
    upload({
      operationId: 'uploadFleet',
      summary: 'Set the fleet table from a file',
      querystring: input({ name: fileName }, ['name']),
      response: fleetAnswer,
    }),
    async ({ body = Buffer.alloc(0), query }) => {
      station.setFleet(await asInput(() => jobs.run('parseFleet', body, query.name)));
      return { fleet: station.fleet() };
    },
  );
}

/** The line and the fleet table. */
export function setupRoutes(app: FastifyInstance, station: GroundStation, jobs: JobRunner): void {
  app.get('/line', { schema: { tags, operationId: 'getLine', summary: 'The line', response: lineAnswer } }, () => ({
    line: station.snapshot().line,
  }));
  app.put<{ Body: { line: unknown } }>(
    '/line',
    {
      bodyLimit: TABLE_LIMIT_BYTES,
      schema: {
        tags,
        operationId: 'setLine',
        summary: 'Set the line',
        body: input({ line: listOf(ref('LatLon')) }, ['line']),
        response: lineAnswer,
      },
    },
    async ({ body }) => {
      const line = await asInput(() => validateLine(body.line));
      station.setLine(line);
      return { line };
    },
  );

  app.get(
    '/fleet',
    { schema: { tags, operationId: 'getFleet', summary: 'The fleet table', response: fleetAnswer } },
    () => ({ fleet: station.fleet() }),
  );
  app.put<{ Body: { fleet: unknown } }>(
    '/fleet',
    {
      bodyLimit: TABLE_LIMIT_BYTES,
      schema: {
        tags,
        operationId: 'setFleet',
        summary: 'Set the fleet table',
        body: input({ fleet: fleetRows }, ['fleet']),
        response: fleetAnswer,
      },
    },
    async ({ body }) => {
      station.setFleet(await asInput(() => validateFleet(body.fleet)));
      return { fleet: station.fleet() };
    },
  );
  app.get(
    '/fleet/file',
    {
      schema: {
        tags,
        operationId: 'downloadFleet',
        summary: 'The fleet table as a file',
        response: answersFile('text/csv'),
      },
    },
    (_, reply) =>
      sendDownload(reply, { fileName: 'fleet.csv', mediaType: 'text/csv', content: fleetCsv(station.fleet()) }),
  );

  app.register((scope, _, done) => {
    uploadRoutes(scope, station, jobs);
    done();
  });
}
