import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { fakeStation, holding } from '../server/fake-station.js';
import { serve } from '../server/harness.js';
import { png, tileArchive, tileFolder } from '../server/tiles.js';
import { LAPTOP, startBrowser } from './browser.js';

const COLOUR = [10, 200, 30];

let browser;
beforeAll(async () => void (browser = await startBrowser()));
afterEach(() => browser.closePages());
afterAll(() => browser?.close());

async function openWith(tiles, state, otherOrigins) {
  const { consoleUrl } = await serve({
    station: fakeStation(state),
    consoleDir: browser.consoleDir,
    server: { tiles },
  });
  return browser.open(consoleUrl, LAPTOP, otherOrigins);
}

test.each([
  ['a PMTiles archive', () => tileArchive(png(COLOUR)), {}],
  // The tile of zoom 14 that holds the line, which the map shows enlarged.
  ['a folder', () => tileFolder({ '14/8578/5735.png': png(COLOUR) }), holding(4)],
])('tiles are drawn from %s', async (_, tiles, state) => {
  const { page, problems } = await openWith(tiles(), state);
  const tile = page.locator('.base-tiles canvas.leaflet-tile-loaded[width="1"]').first();
  const pixel = await tile.evaluate((canvas) => [...canvas.getContext('2d').getImageData(0, 0, 1, 1).data]);
  expect(pixel).toEqual([...COLOUR, 255]);
  expect(problems).toEqual([]);
});

test('tiles are drawn from an address, which is never sent the token', async () => {
  const requests = [];
  const tileServer = createServer(({ url, headers }, response) => {
    requests.push({ url, authorization: headers.authorization });
    response.setHeader('content-type', 'image/png').end(png(COLOUR));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => tileServer.close().closeAllConnections());
  await once(tileServer, 'listening');
  const origin = `http://127.0.0.1:${tileServer.address().port}`;

  const { page, problems } = await openWith(`${origin}/{z}/{x}/{y}.png`, holding(4), [origin]);
  await page.locator('.base-tiles img.leaflet-tile-loaded').first().waitFor();
  expect(requests[0]).toEqual({ url: expect.stringMatching(/^\/\d+\/\d+\/\d+\.png$/), authorization: undefined });
  expect(problems).toEqual([]);
});
