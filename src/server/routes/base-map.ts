import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import type { TileSource } from '../base-map.js';
import { input } from '../schemas.js';

const TILE_EXTENSIONS = ['png', 'jpg', 'jpeg', 'webp'];
const digits = { type: 'string', pattern: '^\\d{1,10}$' };

/** For the console alone, and so left out of the OpenAPI document. */
export function baseMapRoutes(app: FastifyInstance, { baseMap, path }: TileSource): void {
  app.get('/base-map', { schema: { hide: true } }, () => baseMap);
  if (path === undefined) return;

  if (baseMap.kind === 'pmtiles') {
    app.get('/base-map/archive', { schema: { hide: true } }, (_, reply) =>
      reply.sendFile(basename(path), dirname(path)),
    );
    return;
  }
  app.get<{ Params: Record<'z' | 'x' | 'y', string> }>(
    '/base-map/tiles/:z/:x/:y',
    { schema: { hide: true, params: input({ z: digits, x: digits, y: digits }) } },
    ({ params: { z, x, y } }, reply) => {
      const tile = TILE_EXTENSIONS.map((type) => `${z}/${x}/${y}.${type}`).find((name) => existsSync(join(path, name)));
      return tile ? reply.sendFile(tile, path) : reply.code(204).send();
    },
  );
}
