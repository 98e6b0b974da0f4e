import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { VirtualTimeScheduler } from 'rxjs';
import { at, droneView, fakeStation, holding } from '../server/fake-station.js';
import { serve } from '../server/harness.js';
import {
  button,
  dropFile,
  headline,
  kml,
  LAPTOP,
  press,
  screenshot,
  startBrowser,
  TABLET,
  TABLET_ACROSS,
} from './browser.js';

const MARKUP = '<img src=x onerror="window.ran=1"><b>bold</b>';
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

let browser;
beforeAll(async () => void (browser = await startBrowser()));
afterEach(() => browser.closePages());
afterAll(() => browser?.close());

async function openOn(state, device, options = {}) {
  const server = await serve({ station: fakeStation(state), consoleDir: browser.consoleDir, ...options });
  return { ...server, ...(await browser.open(server.consoleUrl, device)) };
}

/** Eight stations, of which the third has fallen silent, and two drones on the ground. */
function troubled() {
  const state = holding(8);
  const lost = { heard: false, position: null, silentS: 14, covers: [], batteryFraction: null, timeLeftS: null };
  Object.assign(state.drones[2], lost, { mode: null, armed: null, voltageV: null, speedMps: null });
  Object.assign(state.drones[5], { batteryFraction: 0.22, lossFraction: 0.41 });
  state.drones.push(droneView(9), droneView(10, { ready: false, reasons: ['It has no GPS fix: wait for one.'] }));
  const proposal = { id: 'p1', kind: 'heal', message: 'Launch spare 9 to replace drone 3.', sysids: [9], dark: [] };
  return { ...state, coveredM: 532, dark: [{ fromM: 152, toM: 228 }], proposals: [proposal] };
}

test('the token leaves the address bar, and a wrong one is asked for again', async () => {
  const { url, consoleUrl } = await serve({ consoleDir: browser.consoleDir });
  const { page } = await browser.open(`${url}/#token=wrong`);
  await page.getByText('The daemon refused this token.').waitFor();
  expect(page.url()).toBe(`${url}/`);

  await page.getByLabel('Address or token').fill(consoleUrl);
  await button(page, 'Connect').click();
  await headline(page, 'Not flying').waitFor();
  await page.reload();
  await headline(page, 'Not flying').waitFor();
});

test('a line is drawn on a map with no tiles, and the fleet filled in from the drones heard', async () => {
  const drones = [1, 2, 3].map((sysid) => droneView(sysid, { listed: false, ready: false }));
  const { page, station, problems } = await openOn({ drones });
  await page.locator('.map .drone').first().waitFor();
  await screenshot(page, 'first-sight');
  await button(page, 'Draw on the map').click();
  for (const x of [200, 400, 600, 700]) await page.locator('.map').click({ position: { x, y: 120 } });
  await button(page, 'Undo point').click();
  await screenshot(page, 'drawing');
  await button(page, 'Use this line').click();
  await button(page, 'Fill in from the 3 drones heard').click();
  const { line } = station.state;
  expect(line).toHaveLength(3);
  // At zoom 17 and this latitude, a pixel is 0.81 m.
  expect((line[2].lon - line[0].lon) / (at(1).lon - at(0).lon)).toBeCloseTo(400 * 0.81, -1);

  await page.getByLabel("Every drone's radius").fill('37,5');
  await page.getByLabel("Every drone's height").fill('30');
  await page.getByLabel("Drone 3's height").fill('45');
  await page.getByLabel("Drone 3's name").fill('Kestrel');
  await page.getByRole('checkbox', { name: 'Drone 2' }).uncheck();
  await screenshot(page, 'fleet-editor');
  station.refuses = () => 'Drone 3 is above the ceiling.';
  await button(page, 'Use 2 drones').click();
  await page.getByRole('dialog').getByText('above the ceiling').waitFor();
  station.refuses = () => undefined;
  await button(page, 'Use 2 drones').click();
  await page.getByText('Make a plan').waitFor();
  expect(station.table).toEqual([
    { sysid: 1, radiusM: 37.5, altitudeM: 30 },
    { sysid: 3, name: 'Kestrel', radiusM: 37.5, altitudeM: 45 },
  ]);
  expect(problems).toEqual([]);
});

test('a bad file is explained and changes nothing, and a file of two lines asks which', async () => {
  const { page, station } = await openOn({});
  await headline(page, 'Not flying').waitFor();
  await dropFile(page, 'empty.kml', kml({}));
  await page.getByRole('alert').getByText('empty.kml').waitFor();
  expect(station.calls).toEqual([]);

  await dropFile(page, 'two.kml', kml({ Road: [at(0), at(100)], River: [at(0, 50), at(80, 50), at(90, 90)] }));
  await button(page, /River/).click();
  await eventually(() => station.state.line).toHaveLength(3);
});

test('trouble is named in words, and each order reaches the station', async () => {
  const { page, station, problems } = await openOn(troubled());
  station.emit({ type: 'silent', level: 'alert', sysid: 3, message: 'Drone 3 has been silent for 5 s.' });
  await headline(page, '76 m DARK').waitFor();
  await page.locator('.dark-label', { hasText: 'DARK 76 m' }).waitFor();
  expect(await page.locator('.fleet tr', { hasText: 'Drone 3' }).innerText()).toMatch(/Silent\s+\?\s+\?\s+\?\s+! none/);
  expect(await page.locator('.map .drone').allTextContents()).not.toContain('3');
  await page.locator('.notice.alert').waitFor();
  // The silent one, the one that is not ready, and the one that is low on a weak link.
  await button(page, '! 3 to check').waitFor();
  await screenshot(page, 'trouble');
  station.emit({ type: 'heard-again', sysid: 3, message: 'Drone 3 is heard again.' });
  await page.locator('.notice.alert').waitFor({ state: 'detached' });

  const expectCall = async (...call) => {
    await eventually(() => station.calls).toEqual([call]);
    station.calls.length = 0;
  };
  await press(page, 'Accept');
  await expectCall('decide', 'p1', true);
  await button(page, 'Pause').click();
  await expectCall('pause', undefined);

  await page.locator('.map .drone', { hasText: /^2$/ }).click();
  await page.getByRole('complementary').getByRole('button', { name: 'RTL' }).click();
  await page.getByRole('dialog').getByText('gives up separation').waitFor();
  await screenshot(page, 'one-drone');
  expect(station.calls).toEqual([]);
  await button(page, 'RTL drone 2').click();
  await expectCall('returnToLaunch', 2);

  station.refuses = () => 'The link is down.';
  await button(page, 'Land…').click();
  await button(page, 'Land all here').click();
  await page.getByRole('alert').getByText('The link is down.').waitFor();
  expect(problems).toEqual([]);
});

test('markup in names, reasons, events, links and proposals stays text', async () => {
  const state = troubled();
  Object.assign(state.drones[9], { name: MARKUP, reasons: [MARKUP], mode: MARKUP });
  state.proposals[0].message = MARKUP;
  const { page, station, problems } = await openOn({ ...state, links: [{ name: MARKUP, open: false, error: MARKUP }] });
  station.emit({ level: 'alert', message: MARKUP });
  await page.locator('.fleet tbody tr').last().click();
  for (const place of ['.fleet', '.log', '.drone-card', '.notice.proposal', '.notice.alert']) {
    await page.locator(place, { hasText: MARKUP }).first().waitFor();
  }
  expect(await page.locator('img').count()).toBe(0);
  expect(problems).toEqual([]);
});

test('it says when its data stops, can still pause, and finds a restarted daemon by itself', async () => {
  // A stream that is never paced sends one snapshot and then stalls, with its socket open.
  const stalled = await openOn(holding(4), LAPTOP, { scheduler: new VirtualTimeScheduler() });
  const { page, station, stateDir } = stalled;
  await headline(page, 'NO DATA').waitFor();
  await screenshot(page, 'stale');
  await button(page, 'Pause').click();
  await eventually(() => station.calls).toEqual([['pause', undefined]]);

  await stalled.close();
  await button(page, 'Pause').click();
  await page.getByText('The daemon did not answer').waitFor();

  const server = { port: Number(new URL(stalled.url).port) };
  await serve({ station: fakeStation(holding(5)), stateDir, server, consoleDir: browser.consoleDir });
  await headline(page, '380 m').waitFor();
  await page.locator('.stale').waitFor({ state: 'detached' });
});

test('a line across the antimeridian is drawn the short way', async () => {
  const place = (lon) => ({ lat: -16.8, lon, altitudeM: 0 });
  const drones = [droneView(1, { position: place(179.999) }), droneView(2, { position: place(-179.999) })];
  const { page } = await openOn({ line: [place(179.998), place(-179.998)], lengthM: 426, drones });
  await page.locator('.map .drone').nth(1).waitFor();
  const [west, east] = await Promise.all(
    ['1', '2'].map((hasText) => page.locator('.map .drone', { hasText }).boundingBox()),
  );
  expect(east.x - west.x).toBeGreaterThan(300);
  expect(east.x).toBeLessThan(LAPTOP.viewport.width);
});

test.each([
  ['upright', TABLET],
  ['across', TABLET_ACROSS],
])('on a tablet held %s, everything fits and is large enough to touch', async (name, device) => {
  const { page } = await openOn(troubled(), device);
  await headline(page, 'DARK').waitFor();
  await page.locator('.dark-label').waitFor();
  await screenshot(page, `tablet-${name}`);
  const { small, overflow } = await page.evaluate(() => ({
    small: [...document.querySelectorAll('button')]
      .filter(({ offsetWidth, offsetHeight }) => Math.min(offsetWidth, offsetHeight) < 40)
      .map(({ textContent }) => textContent),
    overflow: [document.documentElement.scrollWidth, document.documentElement.scrollHeight],
  }));
  expect(small).toEqual([]);
  expect(overflow).toEqual([device.viewport.width, device.viewport.height]);
});

test('among 250 drones, the one in trouble keeps its number and is one tap away', async () => {
  const state = holding(250, 20);
  Object.assign(state.drones[176], { phase: 'taken-over', mode: 'LOITER', covers: [] });
  const { page, problems } = await openOn({ ...state, coveredM: 4997, dark: [{ fromM: 3529, toM: 3532 }] });
  await page.locator('.map .drone.alert', { hasText: '177' }).waitFor();
  expect(await page.locator('.fleet tbody tr').count()).toBe(250);
  await button(page, /1 to check/).click();
  expect(await page.locator('.fleet tbody tr').allInnerTexts()).toEqual([expect.stringMatching(/177.*Taken over/s)]);
  await screenshot(page, '250-drones');
  expect(problems).toEqual([]);
});

test('an order that some drones miss says who, and one that moves nobody is not done', async () => {
  const state = { ...holding(3), coveredFraction: 0.876, paused: true };
  const lastPosition = { ...at(0), altitudeM: 0, ageS: 2 };
  Object.assign(state.drones[2], { phase: 'landed', state: 'down', end: 'crashed', lastPosition });
  const { page, station, problems } = await openOn(state);
  await page.locator('.headline.alert', { hasText: 'PAUSED · 1 drone IN TROUBLE' }).waitFor();
  await page.getByText('87% of the hold').waitFor();
  await page.locator('.fleet tr', { hasText: 'Crashed' }).getByText('Last at 47.400000, 8.500000').waitFor();
  expect(problems).toEqual([]);

  station.outcomes = { 2: 'not-heard' };
  await press(page, 'Resume');
  await page.getByRole('alert').getByText('Not done by every drone. Drone 2: not-heard.').waitFor();
  await screenshot(page, 'partly-done');
  station.outcomes[1] = 'left-to-pilot';
  await press(page, 'Pause');
  await page.getByRole('alert').getByText('Not done. The order moved nobody. Drone 1: left-to-pilot.').waitFor();
});
