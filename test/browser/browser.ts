import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { build } from 'vite';
import { packagePath } from '../../src/package-path.js';

export const LAPTOP = { viewport: { width: 1366, height: 768 } };
export const TABLET = { viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true };
export const TABLET_ACROSS = { viewport: { width: 1024, height: 768 }, hasTouch: true, isMobile: true };

function findChromium() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const found = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!found) throw new Error('Chromium was not found: put `chromium` on PATH, or its path in CHROMIUM.');
  return found;
}

/** Chromium, and the console built from its source as it is now. */
export async function startBrowser() {
  const executablePath = findChromium();
  const consoleDir = mkdtempSync(join(tmpdir(), 'hoverline-console-'));
  await build({
    root: packagePath('src/console'),
    base: './',
    configFile: false,
    logLevel: 'error',
    build: { outDir: consoleDir, emptyOutDir: true },
  });
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  });

  return {
    consoleDir,

    /** `problems` collects script errors, breaches of the security policy and requests to other origins. */
    async open(url, device = LAPTOP, otherOrigins = []) {
      const context = await browser.newContext({ ...device, locale: 'en-GB' });
      const page = await context.newPage();
      const problems = [];
      const hosts = [url, ...otherOrigins].map((address) => new URL(address).host);
      const check = (address) => {
        if (/^(data|blob):/.test(address) || hosts.includes(new URL(address).host)) return;
        problems.push(`request to ${address}`);
      };
      context.on('request', (request) => check(request.url()));
      page.on('websocket', (socket) => check(socket.url()));
      page.on('pageerror', (error) => problems.push(error.stack));
      page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && problems.push(message.text()));
      page.setDefaultTimeout(30_000);
      await page.goto(url);
      return { page, problems };
    },

    /** Of all its processes so far, drawing included. */
    async cpuS() {
      const devtools = await browser.newBrowserCDPSession();
      const { processInfo } = await devtools.send('SystemInfo.getProcessInfo');
      await devtools.detach();
      return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
    },

    async closePages() {
      for (const context of browser.contexts()) await context.close();
    },

    async close() {
      await browser.close();
      rmSync(consoleDir, { recursive: true, force: true });
    },
  };
}

export const button = (page, name) => page.getByRole('button', { name, exact: typeof name === 'string' });
export const headline = (page, text) => page.locator('.headline', { hasText: text });

/** For a button that stale data disables, which on a busy machine can happen between the aim and the click. */
export async function press(page, name) {
  const element = await button(page, name).elementHandle();
  await element.evaluate((target) => target.addEventListener('click', () => (target.dataset.pressed = 'yes')));
  while (!(await element.evaluate((target) => target.dataset.pressed))) await element.click();
}

/** Drops a file on the map, as from the desktop. */
export async function dropFile(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, content]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], name));
      return transfer;
    },
    [name, content],
  );
  await page.dispatchEvent('.map', 'dragover', { dataTransfer });
  await page.dispatchEvent('.map', 'drop', { dataTransfer });
}

/** Saves a picture, where SCREENSHOTS names a folder for them. */
export async function screenshot(page, name) {
  if (!process.env.SCREENSHOTS) return;
  mkdirSync(process.env.SCREENSHOTS, { recursive: true });
  await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

export function kml(lines) {
  const placemarks = Object.entries(lines).map(([name, points]) => {
    const coordinates = points.map(({ lat, lon }) => `${lon},${lat},0`).join(' ');
    return `<Placemark><name>${name}</name><LineString><coordinates>${coordinates}</coordinates></LineString></Placemark>`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document>${placemarks.join('')}</Document></kml>`;
}
