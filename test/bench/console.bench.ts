// The console with 250 drones all on the move, in headless Chromium with no GPU, while the map is dragged about.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startServer } from '../../src/server/server.js';
import { startBrowser } from '../browser/browser.js';
import { at, fakeStation, holding } from '../server/fake-station.js';
import { target } from './target.js';

const DRONES = 250;
const SECONDS = 15;

const station = fakeStation(holding(DRONES, 60));
const resting = station.state;
let tick = 0;
// Every drone moves and changes its readings in every snapshot, and half of them have a route to draw.
station.snapshot = () => {
  tick++;
  const drones = resting.drones.map((drone, index) => {
    const position = {
      ...at(drone.station.alongM + 20 * Math.sin(tick / 8 + index), 20 * Math.cos(tick / 8)),
      altitudeM: 30 + (tick % 9),
    };
    const flying =
      index % 2 ? { phase: 'outbound', route: [position, at(drone.station.alongM, 60), drone.station] } : {};
    return { ...drone, ...flying, position, timeLeftS: 900 - tick, latencyMs: 20 + ((tick + index) % 30) };
  });
  return { ...resting, drones, dark: [{ fromM: 7000, toM: 7050 + (tick % 20) }] };
};

const stateDir = mkdtempSync(join(tmpdir(), 'hoverline-'));
const browser = await startBrowser();
const settings = { host: '127.0.0.1', port: 0, allowedHosts: [] };
const server = await startServer(station, { server: settings, stateDir, consoleDir: browser.consoleDir });
try {
  const { page, problems } = await browser.open(server.consoleUrl);
  await page
    .locator('.fleet tbody tr')
    .nth(DRONES - 1)
    .waitFor();
  await sleep(2000);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busyS = async () =>
    (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;

  // A page that falls behind skips snapshots, so only those that it draws count. Each sizes the side view again.
  await page.locator('.side-view canvas').evaluate((canvas) => {
    window.drawn = 0;
    new MutationObserver(() => window.drawn++).observe(canvas, { attributeFilter: ['width'] });
  });
  const meter = async () => [await page.evaluate('drawn'), await busyS(), await browser.cpuS()];
  const before = await meter();
  await sleep(SECONDS * 1000);
  const [drawn, ...spentS] = (await meter()).map((reading, index) => reading - before[index]);
  const [costMs, wholeCostMs] = spentS.map((seconds) => (seconds * 1000) / drawn);

  await page.evaluate(
    'window.frameTimes = []; (function note(ms) { frameTimes.push(ms); requestAnimationFrame(note); })()',
  );
  const cpuBeforeDragS = await browser.cpuS();
  await page.mouse.move(850, 150);
  await page.mouse.down();
  for (const startMs = performance.now(); performance.now() - startMs < SECONDS * 1000; await sleep(16)) {
    await page.mouse.move(850 + 200 * Math.sin((performance.now() - startMs) / 500), 150);
  }
  await page.mouse.up();
  const dragCpuS = (await browser.cpuS()) - cpuBeforeDragS;
  const times = (await page.evaluate('frameTimes')).slice(1);
  const gapsMs = times
    .slice(1)
    .map((ms, index) => ms - times[index])
    .sort((a, b) => a - b);

  target("The page's CPU time for one snapshot, of four a second", costMs, { atMost: 50, unit: ' ms' });
  console.log(`       All of Chromium's, with the drawing done in software: ${wholeCostMs.toFixed(0)} ms`);
  target('Frames a second while dragging', (1000 * gapsMs.length) / (times.at(-1) - times[0]), { atLeast: 30 });
  console.log(`       Chromium had ${(dragCpuS / SECONDS).toFixed(2)} cores for them: on a busy machine, run it again`);
  target('Frame time, 95th percentile', gapsMs[Math.floor(gapsMs.length * 0.95)], { atMost: 100, unit: ' ms' });
  target('Script errors', problems.length, { atMost: 0 });
} finally {
  await browser.close();
  await server.close();
  rmSync(stateDir, { recursive: true });
}
