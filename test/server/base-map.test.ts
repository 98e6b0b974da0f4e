import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openTileSource } from '../../src/server/base-map.js';
import { serve, temporaryFolder } from './harness.js';
import { png, tileArchive, tileFolder } from './tiles.js';

const TILE = png([10, 200, 30]);

test('a folder serves its tiles, and nothing else in it', async () => {
  const tiles = tileFolder({ '14/1/2.png': TILE, '16/3/4.jpg': 'jpeg', 'notes.png': 'notes' });
  const { send } = await serve({ server: { tiles } });
  expect((await send('GET', 'base-map')).json).toEqual({ kind: 'folder', minZoom: 14, maxZoom: 16 });
  expect((await send('GET', 'base-map/tiles/14/1/2')).bytes).toEqual(TILE);
  expect((await send('GET', 'base-map/tiles/16/3/4')).headers['content-type']).toBe('image/jpeg');
  expect((await send('GET', 'base-map/tiles/16/3/5')).status).toBe(204);
  expect((await send('GET', 'base-map/tiles/14/%2e%2e/notes')).status).toBeGreaterThanOrEqual(400);
});

test('an archive is served by ranges', async () => {
  const { send } = await serve({ server: { tiles: tileArchive(TILE) } });
  const { status, bytes } = await send('GET', 'base-map/archive', undefined, { range: 'bytes=0-6' });
  expect([status, String(bytes)]).toEqual([206, 'PMTiles']);
});

test("a tile address opens the page's policy to its origin alone, and its key stays behind the token", async () => {
  const { send } = await serve({ server: { tiles: 'https://{s}.tiles.example/{z}/{x}/{y}.png?key=secret' } });
  const { headers, json } = await send('GET', 'base-map');
  expect(json.url).toContain('key=secret');
  expect(headers['content-security-policy']).toContain("img-src 'self' data: blob: https://*.tiles.example;");
});

test('a base map that could only be blank is refused with the reason', () => {
  expect(() => openTileSource(join(temporaryFolder(), 'none'))).toThrow(/does not exist/);
  expect(() => openTileSource(temporaryFolder())).toThrow(/holds no tiles/);
  expect(() => openTileSource(tileArchive(TILE, 1))).toThrow(/vector tiles/);
  expect(() => openTileSource(join(tileFolder({ 'a.mbtiles': 'SQLite' }), 'a.mbtiles'))).toThrow(/not a PMTiles/);
  for (const address of [
    'https://t.example/{z}/{x}.png',
    'https://t.example/{z}/{x}/{y}?k={key}',
    'http://a b/{z}/{x}/{y}',
  ]) {
    expect(() => openTileSource(address)).toThrow(/not a tile address/);
  }
});
