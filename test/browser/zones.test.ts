import { expect, onTestFinished, test } from 'vitest';
import { embedded } from '../flight/rig.js';
import { behindWall, zoneOf } from '../flight/scenarios/zones.js';
import { closing } from '../flight/support.js';
import { serve } from '../server/harness.js';
import { screenshot, startBrowser } from './browser.js';

/** Of the map's canvases, the pixels that are the red of a zone's shading. */
const shadedPixels = () =>
  [...document.querySelectorAll('.map canvas')].reduce((count, canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    for (let at = 0; at < data.length; at += 4) if (data[at] > 180 && data[at + 1] < 40 && data[at + 3] > 0) count++;
    return count;
  }, 0);

test("the map shades a plan's zones", async () => {
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  const noFly = [zoneOf({ west: 40, east: 100, south: -80, north: -50 })];
  const rig = await closing(embedded)({ ...behindWall(), settings: { noFly } });
  await rig.plan();
  const { consoleUrl } = await serve({ station: rig.station, consoleDir: browser.consoleDir });
  const { page, problems } = await browser.open(consoleUrl);
  await expect.poll(() => page.evaluate(shadedPixels), { timeout: 30_000 }).toBeGreaterThan(2000);
  await screenshot(page, 'zones');
  expect(problems).toEqual([]);
});
