import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import fastifySwagger from '@fastify/swagger';
import fastifyWebsocket from '@fastify/websocket';
import fastify, { type FastifyInstance } from 'fastify';
import type { SchedulerLike } from 'rxjs';
import { HoverlineError } from '../errors.js';
import type { ServerSettings } from '../settings.js';
import type { GroundStation } from '../station/types.js';
import { guard, STREAM_PROTOCOL } from './access.js';
import { openTileSource } from './base-map.js';
import { JobRunner } from './job-runner.js';
import { refuseLateOrders } from './late-orders.js';
import { answerRefusals, InputError } from './refusals.js';
import { baseMapRoutes } from './routes/base-map.js';
import { flightRoutes } from './routes/flight.js';
import { planRoutes } from './routes/plan.js';
import { setupRoutes } from './routes/setup.js';
import { watchRoutes } from './routes/watch.js';
import { SHARED_SCHEMAS } from './schemas.js';
import { Stream } from './stream.js';

const BODY_LIMIT_BYTES = 16 * 1024;
/** For a request to arrive whole: enough for the largest file over a poor wireless link. */
const REQUEST_TIMEOUT_MS = 120_000;

export interface AppOptions {
  server: ServerSettings;
  token: string;
  scheduler: SchedulerLike;
  consoleDir: string;
}

async function describeApi(app: FastifyInstance): Promise<void> {
  await app.register(fastifySwagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Hoverline', version: '1', description: 'Live state is on the WebSocket at /api/v1/stream.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    refResolver: { buildLocalReference: ({ $id }) => $id as string },
  });
  for (const [$id, schema] of Object.entries(SHARED_SCHEMAS)) app.addSchema({ $id, ...schema });
  // The response schemas only describe: they must never turn a value into one that fits.
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
}

/** JSON only, and none at all counts as `{}`: `curl -X POST .../recall` must work as it stands. */
function readBodies(app: FastifyInstance): void {
  const parseJson = app.getDefaultJsonParser('error', 'error');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (request, body: string, done) =>
    body === '' ? done(null, undefined) : parseJson(request, body, done),
  );
  app.addHook('preValidation', (request, _, done) => {
    if (request.method !== 'POST') return done();
    if (request.body === undefined) request.body = {};
    // Otherwise `land?sysid=3` would land every drone.
    const misplaced = Object.keys(request.query as object).length > 0;
    return done(
      misplaced ? new InputError('bad-request', 'Send the fields as a JSON body, not in the address.') : undefined,
    );
  });
}

function consoleRoutes(app: FastifyInstance, consoleDir: string): void {
  const options = { config: { open: true }, schema: { hide: true } };
  const send = (path: string) => {
    if (existsSync(join(consoleDir, path))) return path;
    throw new HoverlineError('not-found', 'This part of the console is missing: run `npm run build`.');
  };
  app.get('/', options, (_, reply) => reply.sendFile(send('index.html'), consoleDir));
  app.get<{ Params: { name: string } }>('/assets/:name(^[\\w-]+\\.\\w+$)', options, ({ params }, reply) =>
    reply.sendFile(send(`assets/${params.name}`), consoleDir),
  );
}

export async function createApp(station: GroundStation, options: AppOptions): Promise<FastifyInstance> {
  const tiles = openTileSource(options.server.tiles);
  const app = fastify({
    bodyLimit: BODY_LIMIT_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    forceCloseConnections: true,
    // By default a null would become 0, and a misspelt field would vanish.
    ajv: { customOptions: { coerceTypes: false, removeAdditional: false } },
  });
  const jobs = new JobRunner();
  const stream = new Stream(station, options.scheduler);
  app.addHook('preClose', async () => {
    stream.close();
    await jobs.close();
  });

  await app.register(fastifyWebsocket, {
    options: { maxPayload: 1024, handleProtocols: (offered) => offered.has(STREAM_PROTOCOL) && STREAM_PROTOCOL },
  });
  await app.register(fastifyStatic, { serve: false, cacheControl: false });
  await describeApi(app);
  guard(app, options.server, options.token, tiles.origin);
  answerRefusals(app);
  readBodies(app);
  consoleRoutes(app, options.consoleDir);
  await app.register(
    (api, _, done) => {
      refuseLateOrders(api, options.scheduler);
      setupRoutes(api, station, jobs);
      planRoutes(api, station, jobs);
      flightRoutes(api, station);
      watchRoutes(api, station, jobs, stream);
      baseMapRoutes(api, tiles);
      api.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
      done();
    },
    { prefix: '/api/v1' },
  );
  return app;
}
