import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { embedded } from '../flight/rig.js';
import { zoneOf } from '../flight/scenarios/zones.js';
import { closing } from '../flight/support.js';
import { localCaster } from '../rtk/local-sources.js';
import { serve } from '../server/harness.js';
import { button, headline, press, screenshot, startBrowser, TABLET } from './browser.js';

/** A ridge of 45 m lies between the pads and the line, which starts 40 m below them and climbs. */
const ground = (eastM, northM) =>
  560 + 45 * Math.exp(-(((northM + 130) / 45) ** 2)) + (northM > -130 ? (1 + northM / 130) * (eastM / 4 - 40) : 0);

/** In one column of the side view, how far down the canvas the ground and a drone on station begin. */
function topsAt(share) {
  const canvas = document.querySelector('.side-view canvas');
  const { data } = canvas.getContext('2d').getImageData(62 + share * (canvas.width - 94), 0, 1, canvas.height);
  const first = (...colour) => {
    for (let at = 0; at < data.length; at += 4)
      if (colour.every((value, part) => data[at + part] === value)) return at / 4;
  };
  return { groundPx: first(0xe4, 0xdc, 0xcb, 255), dronePx: first(0, 0x75, 0x3a, 255) };
}

test('a hilly site with a zone and wind, from the plan to the covered line', async () => {
  const browser = await startBrowser();
  onTestFinished(() => browser.close());
  const assets = join(browser.consoleDir, 'assets');
  for (const name of readdirSync(assets)) expect(readFileSync(join(assets, name), 'utf8')).not.toContain('UInt16LE');

  const noFly = [zoneOf({ west: 120, east: 170, south: -110, north: -70 })];
  const rig = await closing(embedded)({
    line: [
      [0, 0],
      [300, 0],
    ],
    drones: [130, 140, 150, 160].map((eastM) => ({ pad: [eastM, -260], radiusM: 42, altitudeM: 25 })),
    ground,
    terrainFile: { halfM: 800 },
    wind: { fromDeg: 180, speedMps: 5 },
    settings: { noFly, wind: '270/3', rtk: (await localCaster({ version: 2 })).address },
  });
  const plan = await rig.plan();
  const { consoleUrl } = await serve({ station: rig.station, consoleDir: browser.consoleDir });
  const { page, problems } = await browser.open(consoleUrl);
  const text = (selector) => page.locator(selector).innerText();
  const plansFetched = () =>
    page.evaluate(() => performance.getEntriesByType('resource').filter(({ name }) => name.endsWith('/plan')).length);

  await page.getByRole('img', { name: /routes over the ground/ }).waitFor();
  expect(await text('.conditions')).toMatch(/Wind from 270°, 3 m\/s, expected\s+\S+ RTK (waiting|stopped)/);
  expect(await text('.step')).toContain(`${plan.margins.clearanceM.toFixed(1)} m`);
  await page.getByLabel('Routes of').selectOption('3');
  await page.getByRole('img', { name: /^Drone 3's routes/ }).waitFor();
  await screenshot(page, 'hills-plan');

  await button(page, 'Next: confirm').click();
  const clearsAtM = Math.ceil(Math.max(...plan.lowRtls.map((rtl) => rtl.clearsAtM)));
  expect(await text('.step .rtl')).toMatch(new RegExp(`1–3 into the ground.* ${clearsAtM} m clears .* a zone forbids`));
  expect(await text('.step')).not.toContain('level ground');
  await screenshot(page, 'hills-confirm');
  await page.getByLabel('Everyone is clear').check();
  await press(page, /^Launch \d/);
  await headline(page, 'Launching').waitFor();
  await rig.next('covered');
  await headline(page, 'Line covered').waitFor();

  const [{ sysid, altitudeM }] = plan.stations;
  expect(altitudeM).toBeLessThan(0);
  expect(await text('.fleet thead')).toMatch(/Above\s+ground/);
  await page
    .locator('.fleet tbody tr')
    .nth(sysid - 1)
    .click();
  expect(await text('.fleet .selected')).toMatch(/\b2[456] m/);
  expect(await text('.drone-card')).toMatch(/Above the ground, its pad\s+2[456] m, -\d+ m/);
  expect(await text('.wind')).toMatch(/from 1[78]\d°, 5 m\/s, estimated/);
  await screenshot(page, 'hills-covered');

  // Each drone is drawn as high above its own ground as the others, and that ground climbs.
  const tops = await Promise.all(plan.stations.map(({ alongM }) => page.evaluate(topsAt, alongM / plan.lengthM)));
  expect(tops.at(-1).groundPx).toBeLessThan(tops[0].groundPx - 30);
  const heightsPx = tops.map(({ groundPx, dronePx }) => groundPx - dronePx);
  expect(Math.min(...heightsPx)).toBeGreaterThan(Math.max(20, Math.max(...heightsPx) - 3));

  await button(page, 'RTL').click();
  expect(await text('.sheet .rtl')).toContain(`drone ${sysid} into the ground`);
  await screenshot(page, 'hills-rtl');

  await page.setViewportSize(TABLET.viewport);
  expect(await page.locator('.wind').isVisible()).toBe(true);
  await screenshot(page, 'hills-tablet');
  expect(await plansFetched()).toBe(1);
  expect(problems).toEqual([]);
});
